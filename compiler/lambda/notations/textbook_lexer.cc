#include "compiler/lambda/notations/textbook_lexer.h"

#include <utf8proc.h>

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "compiler/syntax/syntax_error.h"
#include "runtime/text.h"

namespace lnf {
namespace {

std::optional<Lexeme::Kind> Sign(char32_t c) {
  switch (c) {
      // clang-format off
    // Text that is copied from a typeset page has the mathematical alphabets' λ.
    case '\\': case U'λ': case U'𝛌': case U'𝜆': case U'𝝀': case U'𝝺': case U'𝞴':
      return Lexeme::kLambda;
    case '(': case '[': return Lexeme::kOpen;
    case ')': case ']': return Lexeme::kClose;
    case '.': case U'→': return Lexeme::kDot;
    case '=': case U'≡': return Lexeme::kEquals;
    case ';': return Lexeme::kSemicolon;
    default: return std::nullopt;
      // clang-format on
  }
}

bool IsLetter(char32_t c) {
  if (c < 0x80) return absl::ascii_isalpha(c) || c == '_';
  const utf8proc_category_t category = utf8proc_category(static_cast<int32_t>(c));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO && !Sign(c);
}

// Digits, primes, subscripts and accents.
bool IsSuffix(char32_t c) {
  if (c < 0x80) return absl::ascii_isdigit(c) || c == '\'';
  const utf8proc_category_t category = utf8proc_category(static_cast<int32_t>(c));
  return (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_NO) || c == U'′' ||
         c == U'’';
}

template <typename Test>
uint32_t SkipWhile(std::string_view text, size_t at, Test test) {
  for (size_t next = at; at < text.size() && test(NextCodePoint(text, &next));) at = next;
  return at;
}

std::string Stray(char32_t c) {
  if (c < ' ' || (c >= 0x7f && c < 0xa0)) {
    return absl::StrFormat("stray control character U+%04X%s", uint32_t{c},
                           c == 0 ? ": this is not a text file" : "");
  }
  std::string text = "`";
  AppendCodePoint(c, &text);
  text += "` has no meaning in a λ-term";
  if (c == '?') text += "; a variable needs no `?` here, and :syntax lnf reads the lnf language";
  if (c == ',') text += "; put spaces between variables and between arguments";
  return text;
}

}  // namespace

bool StartsWithSuffix(std::string_view name) {
  size_t at = 0;
  return IsSuffix(NextCodePoint(name, &at));
}

TextbookLexer::TextbookLexer(std::string_view text, uint32_t begin, Dialect dialect)
    : text_(text), dialect_(dialect), at_(begin), taken_end_(begin) {
  if (text_.size() > begin && text_.ends_with('\x1A')) text_.remove_suffix(1);  // DOS's end of file
  Advance();
}

Lexeme TextbookLexer::Take() {
  const Lexeme taken = next_;
  taken_end_ = taken.end;
  Advance();
  return taken;
}

void TextbookLexer::Advance() {
  SkipBlanks();
  // Files that were joined keep a byte-order mark before the first statement of each.
  const std::string_view before = text_.substr(0, at_);
  next_.in_column_one = before.empty() || before.ends_with('\n') || before.ends_with("\n\uFEFF");
  next_.begin = at_;
  next_.kind = Scan(next_.in_column_one);
  next_.end = at_;
}

void TextbookLexer::SkipBlanks() {
  while (true) {
    at_ = SkipWhile(text_, at_, IsSpace);
    const std::string_view rest = text_.substr(at_);
    if (!rest.starts_with('#') && !rest.starts_with("--") && !rest.starts_with(";;")) return;
    at_ += std::min(rest.find('\n'), rest.size());
  }
}

Lexeme::Kind TextbookLexer::Scan(bool in_column_one) {
  const std::string_view rest = text_.substr(at_);
  if (rest.empty()) return Lexeme::kEnd;
  if (rest.starts_with("->") || rest.starts_with(":=")) {
    at_ += 2;
    return rest[0] == '-' ? Lexeme::kDot : Lexeme::kEquals;
  }
  if (rest[0] == ':' && in_column_one) {
    ScanCommand();
    return Lexeme::kCommand;
  }
  size_t length = 0;
  const char32_t c = NextCodePoint(rest, &length);
  if (const std::optional<Lexeme::Kind> sign = Sign(c)) {
    at_ += length;
    return *sign;
  }
  if (!IsLetter(c) && !IsSuffix(c)) throw SyntaxError{at_, Stray(c)};
  return ScanName();
}

Lexeme::Kind TextbookLexer::ScanName() {
  if (at_ >= word_end_) {
    word_end_ = SkipWhile(text_, at_, [](char32_t c) { return IsLetter(c) || IsSuffix(c); });
    const std::string_view word = text_.substr(at_, word_end_ - at_);
    if (word == "let" || word == "in") {
      at_ = word_end_;
      return word == "let" ? Lexeme::kLet : Lexeme::kIn;
    }
  }
  if (dialect_ != Dialect::kLetters) {
    at_ = word_end_;
    return Lexeme::kName;
  }
  size_t next = at_;
  NextCodePoint(text_, &next);
  at_ = SkipWhile(text_, next, IsSuffix);
  return Lexeme::kName;
}

void TextbookLexer::ScanCommand() {
  const std::string_view rest = text_.substr(at_);
  const std::string_view line = rest.substr(0, rest.find('\n'));
  size_t end = 1;
  bool quoted = false;
  for (; end < line.size(); ++end) {
    quoted ^= line[end] == '"';
    const std::string_view after = line.substr(end);
    if (!quoted && (after.starts_with(" --") || after.starts_with(" #"))) break;
  }
  at_ += end;
}

}  // namespace lnf
