#include "compiler/syntax/lexer.h"

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "compiler/syntax/syntax.h"
#include "compiler/syntax/words.h"
#include "runtime/text.h"

namespace lnf {
namespace {

// The token of a character that ends a word and stands by itself.
std::optional<Token::Kind> Sign(char32_t c) {
  switch (c) {
      // clang-format off
    case '(': return Token::kOpenRound;
    case ')': return Token::kCloseRound;
    case '[': return Token::kOpenSquare;
    case ']': return Token::kCloseSquare;
    case '{': return Token::kOpenCurly;
    case '}': return Token::kCloseCurly;
    case ',': return Token::kComma;
    case ';': return Token::kSemicolon;
    case '|': return Token::kBar;
    case '&': return Token::kAmpersand;
    case '"': return Token::kString;
    case ':': case U'•': return Token::kPairSign;
    case '@': case U'∘': case U'⊕': return Token::kCompose;
    case U'←': case U'∈': return Token::kLeftArrow;
    case U'→': return Token::kRightArrow;
    case U'∃': return Token::kExists;
    default: return std::nullopt;
      // clang-format on
  }
}

// Old files write `/,` for `,`, and so on.
bool StartsWithEscapedSign(std::string_view text) {
  return text.size() > 1 && text[0] == '/' && std::string_view(",|;&").find(text[1]) != text.npos;
}

bool IsControl(char32_t c) { return c < ' ' || (c >= 0x7F && c < 0xA0); }

size_t WordEnd(std::string_view text, size_t at) {
  while (at < text.size() && !StartsWithEscapedSign(text.substr(at))) {
    size_t after = at;
    const char32_t c = NextCodePoint(text, &after);
    if (IsSpace(c) || Sign(c) || IsControl(c)) break;
    at = after;
  }
  return at;
}

std::string Quoted(std::string_view text, const Token& token) {
  return "`" + std::string(text.substr(token.begin, token.end - token.begin)) + "`";
}

std::string CloserOf(const Token& opener) {
  constexpr const char* kClosers[] = {"`)`", "`]`", "`}`", "`endcase`"};
  return kClosers[opener.kind - Token::kOpenRound];
}

// Reads the `{...}` of a \u escape that starts at `escape`, and moves `*at` to its last character.
char32_t CodePointEscape(std::string_view text, uint32_t escape, uint32_t* at) {
  uint32_t end = escape + 3;
  char32_t code_point = 0;
  for (; end < text.size() && absl::ascii_isxdigit(text[end]) && code_point <= 0x10FFFF; ++end) {
    const char digit = absl::ascii_tolower(text[end]);
    code_point = code_point * 16 + (digit <= '9' ? digit - '0' : digit - 'a' + 10);
  }
  const bool is_character = code_point <= 0x10FFFF && (code_point < 0xD800 || code_point > 0xDFFF);
  if (!is_character) throw SyntaxError{escape, "this escape is not a Unicode character"};
  if (text[escape + 2] != '{' || end == escape + 3 || text[end] != '}') {
    throw SyntaxError{escape, "write a code point in hexadecimal, as in \\u{e9}"};
  }
  *at = end;
  return code_point;
}

}  // namespace

std::string TooDeep() {
  return absl::StrCat("nested too deeply: the limit is ", kMaxNesting, " levels");
}

Lexer::Lexer(std::string_view text, uint32_t begin, std::pmr::memory_resource* memory)
    : text_(text), at_(begin), tokens_(memory) {
  if (text_.ends_with('\x1A')) text_.remove_suffix(1);  // DOS's end of file
  if (begin == 0 && text_.starts_with("#!")) at_ = std::min(text_.find('\n'), text_.size());
}

int Lexer::nesting_bound() const {
  return static_cast<int>(std::min<size_t>(deepest_ + prefixes_, kMaxNesting));
}

bool Lexer::NextStatement() {
  tokens_.clear();
  deepest_ = prefixes_ = 0;
  SkipBlanks();
  if (at_ == text_.size()) return false;
  if (text_[at_] == ':' && WordEnd(text_, at_ + 1) > at_ + 1) {
    Add(ScanCommand());
  } else {
    const bool is_define = AtDefine();
    do {
      Add(Scan());
      first_on_line_ = false;
      SkipBlanks();
    } while (at_ < text_.size() && !(open_.empty() && (is_define || StartsAnotherStatement())));
  }
  if (!open_.empty()) {
    const Token& opener = tokens_[open_.back()];
    throw SyntaxError{opener.begin, "this " + Quoted(text_, opener) +
                                        " is never closed: " + CloserOf(opener) + " is missing"};
  }
  Add({Token::kEnd, tokens_.back().end, tokens_.back().end});
  return true;
}

void Lexer::SkipBlanks() {
  while (at_ < text_.size()) {
    const std::string_view rest = text_.substr(at_);
    if (rest.starts_with(";;") || (rest[0] == ';' && first_on_line_ && open_.empty())) {
      at_ += std::min(rest.find('\n'), rest.size());
      continue;
    }
    size_t length = 0;
    const char32_t c = NextCodePoint(rest, &length);
    if (!IsSpace(c)) return;
    first_on_line_ |= c == '\n';
    at_ += length;
  }
}

bool Lexer::StartsAnotherStatement() const {
  if (tokens_.back().kind == Token::kAmpersand) return false;
  // Files that were joined keep a byte-order mark before the first statement of each.
  const std::string_view before = text_.substr(0, at_);
  return before.ends_with('\n') || before.ends_with("\n\uFEFF") || (first_on_line_ && AtDefine());
}

bool Lexer::AtDefine() const {
  if (text_[at_] != '(') return false;
  Lexer ahead(text_);
  ahead.at_ = at_ + 1;
  ahead.first_on_line_ = false;
  ahead.SkipBlanks();
  return Keyword(text_.substr(ahead.at_, WordEnd(text_, ahead.at_) - ahead.at_)) == Token::kDefine;
}

void Lexer::Add(Token token) {
  const auto index = static_cast<uint32_t>(tokens_.size());
  if (index > kMaxStatementTokens) {
    throw SyntaxError{tokens_[0].begin, absl::StrCat("this statement is too long: the limit is ",
                                                     kMaxStatementTokens, " tokens")};
  }
  token.next = index + 1;
  if (token.opens()) {
    if (open_.size() == kMaxNesting) throw SyntaxError{token.begin, TooDeep()};
    open_.push_back(index);
    deepest_ = std::max(deepest_, open_.size());
  } else if (token.closes()) {
    if (open_.empty()) throw SyntaxError{token.begin, Quoted(text_, token) + " closes nothing"};
    Token& opener = tokens_[open_.back()];
    if (opener.kind - Token::kOpenRound != token.kind - Token::kCloseRound) {
      open_.clear();
      throw SyntaxError{opener.begin, "this " + Quoted(text_, opener) +
                                          " is not closed: " + Quoted(text_, token) +
                                          " comes where " + CloserOf(opener) + " should"};
    }
    opener.next = token.next;
    open_.pop_back();
  } else if (token.kind == Token::kQuote || token.kind == Token::kLambda) {
    ++prefixes_;
  }
  tokens_.push_back(token);
}

Token Lexer::Scan() {
  const uint32_t begin = at_;
  const std::string_view rest = text_.substr(at_);
  const auto take = [&](Token::Kind kind, size_t length) {
    return Token{kind, begin, at_ += length};
  };
  if (rest[0] == '"') return ScanString();
  if (rest[0] == '\'') return take(Token::kQuote, 1);
  if (rest.starts_with("λ?")) return take(Token::kLambda, std::string_view("λ").size());
  if (rest.starts_with(":=") && open_.empty()) return take(Token::kAssign, 2);
  size_t length = StartsWithEscapedSign(rest) ? 1 : 0;
  const char32_t c = NextCodePoint(rest, &length);
  if (const std::optional<Token::Kind> sign = Sign(c)) return take(*sign, length);
  if (IsControl(c)) {
    throw SyntaxError{
        begin,
        absl::StrCat("stray control character U+",
                     absl::AsciiStrToUpper(absl::StrCat(absl::Hex(uint32_t{c}, absl::kZeroPad4))),
                     c == 0 ? ": this is not a text file, or it is UTF-16 "
                              "without a byte-order mark"
                            : "")};
  }
  return ScanWord();
}

Token Lexer::ScanString() {
  const uint32_t begin = at_;
  for (uint32_t end = begin + 1; end < text_.size() && text_[end] != '\n'; ++end) {
    if (text_[end] == '"') return {Token::kString, begin, at_ = end + 1};
    if (text_[end] == '\\' && !text_.substr(end + 1).starts_with('\n')) ++end;
  }
  throw SyntaxError{begin, "this string is not closed on its line; write a line break as \\n"};
}

Token Lexer::ScanCommand() {
  const uint32_t begin = at_;
  uint32_t end = at_;
  bool in_string = false;
  bool escaped = false;
  for (size_t at = begin; at < text_.size() && text_[at] != '\n';) {
    if (!in_string && text_.substr(at).starts_with(";;")) break;
    const char32_t c = NextCodePoint(text_, &at);
    if (c == '"' && !escaped) in_string = !in_string;
    escaped = in_string && c == '\\' && !escaped;
    if (!IsSpace(c)) end = at;
  }
  return {Token::kCommand, begin, at_ = end};
}

Token Lexer::ScanWord() {
  const uint32_t begin = at_;
  const auto end = static_cast<uint32_t>(WordEnd(text_, begin));
  const Token::Kind kind = ClassifyWord(text_.substr(begin, end - begin), begin);
  return {kind, begin, at_ = end};
}

std::string Lexer::Unescape(std::string_view text, const Token& token) {
  constexpr std::string_view kEscapes = "\"\\ntr";
  constexpr std::string_view kMeanings = "\"\\\n\t\r";
  std::string contents;
  for (uint32_t at = token.begin + 1; at + 1 < token.end; ++at) {
    if (text[at] != '\\') {
      contents += text[at];
    } else if (text[at + 1] == 'u') {
      AppendCodePoint(CodePointEscape(text.substr(0, token.end), at, &at), &contents);
    } else if (const size_t which = kEscapes.find(text[++at]); which != kEscapes.npos) {
      contents += kMeanings[which];
    } else {
      throw SyntaxError{at - 1, R"(unknown escape; a string may hold \" \\ \n \t \r and \u{...})"};
    }
  }
  return contents;
}

}  // namespace lnf
