// The words and signs of the textbook notations.
#pragma once

#include <cstdint>
#include <string_view>

namespace lnf {

enum class Dialect : uint8_t {
  kWords,     // λf x.f (f x)
  kLetters,   // λfx.f(fx)
  kDeBruijn,  // λλ2 (2 1)
};

struct Lexeme {
  enum Kind : uint8_t {
    // These start a term.
    kName,
    kLambda,
    kOpen,
    kLet,
    // These do not.
    kClose,
    kDot,  // or an arrow
    kIn,
    kEquals,
    kSemicolon,
    kCommand,  // a whole line, from its colon
    kEnd,
  };

  bool starts_term() const { return kind <= kLet; }

  Kind kind;
  bool in_column_one;
  uint32_t begin, end;
};

// Cheap to copy, which is how to look ahead. Throws SyntaxError.
class TextbookLexer {
 public:
  // `text` is valid UTF-8 with LF line ends.
  TextbookLexer(std::string_view text, uint32_t begin, Dialect dialect);

  const Lexeme& peek() const { return next_; }
  Lexeme Take();
  // Where the last lexeme that was taken ends.
  uint32_t taken_end() const { return taken_end_; }
  std::string_view Spelling(const Lexeme& lexeme) const {
    return text_.substr(lexeme.begin, lexeme.end - lexeme.begin);
  }

 private:
  void SkipBlanks();
  Lexeme::Kind Scan(bool in_column_one);
  Lexeme::Kind ScanName();
  void ScanCommand();
  void Advance();

  std::string_view text_;
  Dialect dialect_;
  uint32_t at_;
  uint32_t taken_end_;
  uint32_t word_end_ = 0;  // of the run of letters that is being taken apart
  Lexeme next_{};
};

// Whether the name starts with a digit, a prime or the like, which would join a letter before it.
bool StartsWithSuffix(std::string_view name);

}  // namespace lnf
