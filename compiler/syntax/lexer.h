// Text to tokens, one statement at a time.
#pragma once

#include <cstdint>
#include <memory_resource>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lnf {

struct Token {
  enum Kind : uint8_t {
    // These start an operand.
    kSymbol,
    kEquals,
    kVariable,
    kWildcard,
    kNumber,
    kString,
    kQuote,
    kLambda,
    // So do the opening brackets, which are in the order of the closing ones.
    kOpenRound,
    kOpenSquare,
    kOpenCurly,
    kCase,
    kCloseRound,
    kCloseSquare,
    kCloseCurly,
    kEndcase,
    kComma,
    kSemicolon,
    kBar,
    kAmpersand,
    kPairSign,
    kCompose,
    kLeftArrow,  // of a clause, a generator or a step, in any spelling
    kRightArrow,
    kExists,
    kEllipsis,
    kAssign,
    kWhere,
    kWhereStar,
    kWhererec,
    kDefine,
    kForEach,
    kQprog,
    kCommand,  // a whole command, from its colon
    kEnd,
  };

  bool starts_operand() const { return kind <= kCase; }
  bool opens() const { return kind >= kOpenRound && kind <= kCase; }
  bool closes() const { return kind >= kCloseRound && kind <= kEndcase; }
  bool is_where() const { return kind >= kWhere && kind <= kWhererec; }

  Kind kind;
  uint32_t begin;
  uint32_t end;
  uint32_t next = 0;  // The index of the following token; past its partner, for one that opens.
};

// Throws SyntaxError.
class Lexer {
 public:
  // `text` is valid UTF-8 with LF line ends.
  explicit Lexer(std::string_view text, uint32_t begin = 0,
                 std::pmr::memory_resource* memory = std::pmr::new_delete_resource());

  // Moves to the next statement. False at the end of the text.
  bool NextStatement();

  // The statement's tokens, whose brackets match, and then a kEnd.
  std::span<const Token> tokens() const { return tokens_; }
  // The statement nests no deeper than this.
  int nesting_bound() const;
  // After a SyntaxError: whether more text could mend it.
  bool ended_inside_brackets() const { return at_ == text_.size() && !open_.empty(); }

  // The contents of a kString token.
  static std::string Unescape(std::string_view text, const Token& token);

 private:
  void SkipBlanks();
  bool StartsAnotherStatement() const;
  bool AtDefine() const;
  void Add(Token token);

  Token Scan();
  Token ScanString();
  Token ScanCommand();
  Token ScanWord();

  std::string_view text_;
  uint32_t at_;
  bool first_on_line_ = true;
  std::pmr::vector<Token> tokens_;
  std::vector<uint32_t> open_;
  size_t deepest_ = 0;
  size_t prefixes_ = 0;  // quotes and λs, which nest without brackets
};

// The message for passing kMaxNesting.
std::string TooDeep();

}  // namespace lnf
