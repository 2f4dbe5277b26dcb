// Why a statement is stuck: the call in the user's terms, where it was made and who needed it.
#pragma once

#include <string>

#include "compiler/syntax/syntax.h"
#include "shell/top_level.h"

namespace lnf {

struct Explanation {
  std::string place;  // "file:line: " of the call, or empty if it is not known
  std::string message;
};

// `status` is the StuckStatus that the expression or assignment has just ended with. This also
// tells the checker's findings that bear on it.
Explanation ExplainStuck(TopLevel& top, const Statement& statement, const absl::Status& status);

}  // namespace lnf
