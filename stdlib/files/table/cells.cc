#include "stdlib/files/table/cells.h"

#include <algorithm>
#include <charconv>
#include <limits>

#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "stdlib/core/show.h"

namespace lnf::table {
namespace {

bool IsDigit(char c) { return c >= '0' && c <= '9'; }

bool Consume(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view TakeDigits(std::string_view& text) {
  const size_t count = std::ranges::find_if_not(text, IsDigit) - text.begin();
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

bool ConsumeGroupMark(std::string_view& text, char decimal_mark) {
  for (const char* mark : {decimal_mark == '.' ? "," : ".", " ", "\u00A0", "\u202F", "'", "’"}) {
    if (Consume(text, mark)) return true;
  }
  return false;
}

bool NeedsQuotes(std::string_view text) {
  const auto pads = [&](std::string_view pad) {
    return text.starts_with(pad) || text.ends_with(pad);
  };
  return text.find_first_of(",;\t\"\r\n") != text.npos || text.starts_with('#') || pads(" ") ||
         pads("\u00A0");
}

}  // namespace

bool IsOrdinaryInteger(std::string_view text) {
  if (text == "0") return true;
  Consume(text, "-");
  return !text.empty() && text[0] != '0' && std::ranges::all_of(text, IsDigit);
}

Term ShortInteger(std::string_view text) {
  const bool negative = Consume(text, "-");
  if (text.empty() || text.size() > 18) return {};
  if (text[0] == '0' && (negative || text.size() > 1)) return {};
  int64_t number = 0;
  for (const char c : text) {
    if (!IsDigit(c)) return {};
    number = number * 10 + (c - '0');
  }
  return Term::Small(negative ? -number : number);
}

std::string QuotedText(Heap& heap, std::string_view text) {
  constexpr size_t kShown = 60;
  size_t size = std::min(text.size(), 8 * kShown);
  while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;
  return ShowTerm(heap, String(heap, text.substr(0, size)), kShown);
}

std::string TextOf(Heap& heap, Term term) {
  if (term.IsSmall()) return std::to_string(term.small());
  if (term.IsString()) return std::string(term.string());
  if (term.IsSymbol()) return std::string(heap.symbols()[term.symbol()].name);
  return term.IsNumber() ? FormatNumber(heap, term) : ShowTerm(heap, term, SIZE_MAX);
}

std::optional<std::string> PlainNumeral(std::string_view text, char decimal_mark) {
  std::string numeral;
  if (Consume(text, "-") || Consume(text, "−")) {
    numeral = "-";
  } else {
    Consume(text, "+");
  }
  const std::string_view whole = TakeDigits(text);
  numeral += whole.empty() ? "0" : whole;
  if (!whole.empty() && whole.size() <= 3 && whole[0] != '0') {
    while (ConsumeGroupMark(text, decimal_mark)) {
      const std::string_view group = TakeDigits(text);
      if (group.size() != 3) return std::nullopt;
      numeral += group;
    }
  }
  std::string_view fraction;
  if (Consume(text, {&decimal_mark, 1})) {
    fraction = TakeDigits(text);
    numeral += '.';
    numeral += fraction.empty() ? "0" : fraction;
  }
  if (whole.empty() && fraction.empty()) return std::nullopt;
  // What is left can only be an exponent, or the denominator of a ratio.
  if (text.empty()) return numeral;
  numeral += text;
  const bool goes_on = text[0] == 'e' || text[0] == 'E' || text[0] == '\\';
  if (!goes_on || ClassifyNumeral(numeral) != Numeral::kValid) return std::nullopt;
  return numeral;
}

std::optional<double> PlainDecimal(std::string_view text) {
  std::string_view rest = text;
  const bool negative = Consume(rest, "-");
  const std::string_view whole = TakeDigits(rest);
  if (whole.empty() || !Consume(rest, ".")) return std::nullopt;
  const std::string_view fraction = TakeDigits(rest);
  if (fraction.empty() || !rest.empty()) return std::nullopt;
  double value = 0;
  if (whole.size() + fraction.size() > std::numeric_limits<double>::digits10) {
    if (std::from_chars(text.begin(), text.end(), value).ec != std::errc()) return std::nullopt;
    return value;
  }
  // Both integers are exact as floats, so their quotient is rounded once.
  int64_t digits = 0, scale = 1;
  for (const char c : whole) digits = digits * 10 + (c - '0');
  for (const char c : fraction) {
    digits = digits * 10 + (c - '0');
    scale *= 10;
  }
  return static_cast<double>(negative ? -digits : digits) / static_cast<double>(scale);
}

bool LooksNumeric(std::string_view text) {
  return PlainNumeral(text, '.') || PlainNumeral(text, ',');
}

std::string FormatCell(Heap& heap, Term term, bool is_name) {
  std::string text = TextOf(heap, term);
  if (term.IsNumber()) return text;
  if (NeedsApostrophe(text, is_name)) text.insert(0, "'");
  if (!NeedsQuotes(text)) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

bool NeedsApostrophe(std::string_view text, bool is_name) {
  text.remove_prefix(std::min(text.find_first_not_of('\''), text.size()));
  const size_t first = text.find_first_not_of(" \n");
  if (text.empty() ||
      (first != text.npos && std::string_view("=+-@\t\r").find(text[first]) != text.npos)) {
    return true;
  }
  return is_name ? IsOrdinaryInteger(text) : LooksNumeric(text);
}

}  // namespace lnf::table
