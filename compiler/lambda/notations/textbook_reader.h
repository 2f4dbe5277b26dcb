// Textbook λ-terms, with `let`, definitions and commands. docs/lambda.md gives the grammar.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "compiler/lambda/lambda_term.h"
#include "compiler/lambda/notations/textbook_lexer.h"

namespace lnf {

struct TextbookStatement {
  uint32_t begin = 0, end = 0;
  // Nothing for a command.
  std::optional<LambdaTerm> term{};
  // Empty unless it is a definition.
  std::string name{};
  // The free names that spell bound one-letter variables, as `yx` does in λxy.yx.
  std::vector<std::string> run_together{};
};

class TextbookReader {
 public:
  // Reads from `begin` to the end of `text`. Like Next(), it throws SyntaxError, whose offset is
  // text.size() or that of an opening that the text leaves unfinished.
  TextbookReader(std::string_view text, uint32_t begin, Dialect dialect, Memory memory)
      : lexer_(text, begin, dialect), dialect_(dialect), memory_(memory) {}

  // Nothing at the end of the text.
  std::optional<TextbookStatement> Next();
  // After a SyntaxError: whether more text could mend it.
  bool ran_out() const { return ran_out_; }

 private:
  class StatementReader;

  TextbookLexer lexer_;
  Dialect dialect_;
  Memory memory_;
  bool ran_out_ = false;
};

}  // namespace lnf
