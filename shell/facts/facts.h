// The command `:facts`.
#pragma once

#include <string_view>

#include "shell/statements.h"

namespace lnf {

// Defines a predicate afresh, with a fact for each row of a table. `argument` is its name, the path
// in double quotes, and perhaps a list of options as for READ-TABLE-WITH.
absl::Status DefineFacts(TopLevel& top, std::string_view argument, const Origin& origin);

}  // namespace lnf
