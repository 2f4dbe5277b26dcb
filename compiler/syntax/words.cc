#include "compiler/syntax/words.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "compiler/syntax/syntax.h"
#include "runtime/numbers/number.h"

namespace lnf {
namespace {

constexpr std::pair<std::string_view, Token::Kind> kKeywords[] = {
    {"=", Token::kEquals},          {"?", Token::kWildcard},    {"λ", Token::kLambda},
    {"\\", Token::kLambda},         {"lambda", Token::kLambda}, {"ε", Token::kLeftArrow},
    {"<-", Token::kLeftArrow},      {"->", Token::kRightArrow}, {"..", Token::kEllipsis},
    {"exists", Token::kExists},     {"case", Token::kCase},     {"endcase", Token::kEndcase},
    {"where", Token::kWhere},       {"define", Token::kDefine}, {"where*", Token::kWhereStar},
    {"whererec", Token::kWhererec}, {"qprog", Token::kQprog},   {"for-each", Token::kForEach},
};

bool IsNumeral(std::string_view text) { return ClassifyNumeral(text) != Numeral::kNone; }

// The number that `word` was probably meant to be, or "".
std::string MendNumber(std::string_view word) {
  constexpr std::string_view kMinusSign = "−";
  std::string sign;
  if (word.starts_with('-') || word.starts_with(kMinusSign)) {
    sign = "-";
    word.remove_prefix(word.starts_with('-') ? 1 : kMinusSign.size());
  } else if (word.starts_with('+')) {
    word.remove_prefix(1);
  }
  if (word.empty() || !(absl::ascii_isdigit(word[0]) || word[0] == '.')) return "";
  if (std::ranges::none_of(word.substr(0, 2), absl::ascii_isdigit)) return "";

  std::string digits(word);
  std::ranges::replace(digits, '/', '\\');
  if (const size_t bar = digits.find("\\-"); bar != digits.npos) {
    digits.erase(bar + 1, 1);
    sign = sign.empty() ? "-" : "";
  }
  if (const size_t point = digits.find('.'); point != digits.npos) {
    if (!absl::ascii_isdigit(digits[point + 1])) digits.insert(point + 1, "0");
    if (point == 0) digits.insert(0, "0");
  }
  return IsNumeral(digits) ? sign + digits : "";
}

// The range that `word` was probably meant to be, or "".
std::string MendRange(std::string_view word) {
  const size_t dots = word.find("..");
  if (dots == word.npos) return "";
  const std::string first(word.substr(0, dots));
  const std::string limit(word.substr(std::min(word.find_first_not_of('.', dots), word.size())));
  const auto is_bound = [](std::string_view side) {
    return side.starts_with('?') || IsNumeral(side);
  };
  if (!is_bound(first) && !is_bound(limit)) return "";
  return "[" + (first.empty() ? "1" : first) + ",.." + (limit.empty() ? "" : "," + limit) + "]";
}

}  // namespace

std::optional<Token::Kind> Keyword(std::string_view word) {
  for (const auto& [spelling, kind] : kKeywords) {
    if (std::ranges::equal(word, spelling, {}, absl::ascii_tolower)) return kind;
  }
  return std::nullopt;
}

Token::Kind ClassifyWord(std::string_view word, uint32_t offset) {
  const auto error = [&](const std::string& problem) {
    constexpr size_t kLongest = 40;
    const bool shown = word.size() <= kLongest;
    return SyntaxError{offset, (shown ? "`" + std::string(word) + "` " : "this ") + problem};
  };
  switch (ClassifyNumeral(word)) {
    case Numeral::kValid:
      return Token::kNumber;
    case Numeral::kZeroDenominator:
      throw error("is not a number: a ratio, such as 1\\2, cannot have the denominator 0");
    case Numeral::kOutOfRange:
      throw error("is out of range: the largest float is about 1.8e308");
    case Numeral::kNone:
      break;
  }
  if (const std::optional<Token::Kind> keyword = Keyword(word)) return *keyword;
  if (const std::string range = MendRange(word); !range.empty()) {
    throw error("is not a range: write " + range);
  }
  if (const std::string number = MendNumber(word); !number.empty()) {
    throw error("is not a number: write " + number);
  }
  if (word.starts_with("“") || word.starts_with("„") || word.starts_with("”")) {
    throw SyntaxError{offset, "a string stands between straight quotes: write \""};
  }
  return word[0] == '?' ? Token::kVariable : Token::kSymbol;
}

}  // namespace lnf
