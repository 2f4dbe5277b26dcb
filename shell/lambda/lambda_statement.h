// What a Statement holds if it is not in the lnf syntax.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/lambda/lambda_term.h"
#include "compiler/lambda/notations/textbook_writer.h"
#include "shell/options.h"

namespace lnf {

// What follows the term of a binary program, and so comes before standard input.
struct LeadingInput {
  std::string bytes{};
  // After a term in the characters 0 and 1, one line end is no input.
  bool after_text = false;
  // Whether the bytes are the start of standard input, as opposed to the end of a file.
  bool goes_on = false;
};

struct LambdaStatement {
  Notation notation;
  // Nothing for a command.
  std::optional<LambdaTerm> term{};
  // Of a definition.
  std::string name{};
  // As in TextbookStatement.
  std::vector<std::string> run_together{};
  LeadingInput input{};
};

// The dialect in which the notation is read or, if it is no textbook's, in which its terms are
// shown.
inline Dialect DialectOf(Notation notation) {
  if (notation == Notation::kLetters) return Dialect::kLetters;
  return notation == Notation::kDeBruijn ? Dialect::kDeBruijn : Dialect::kWords;
}

inline bool IsBinary(Notation notation) {
  return notation == Notation::kBlc || notation == Notation::kBlc8 || notation == Notation::kUlamb;
}

// Such a source is one term.
inline bool IsMachineMade(Notation notation) {
  return IsBinary(notation) || notation == Notation::kLazyK;
}

}  // namespace lnf
