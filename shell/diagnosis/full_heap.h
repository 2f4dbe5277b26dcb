// What has filled the heap, when a statement has reached the memory limit.
#pragma once

#include <string>

#include "absl/functional/function_ref.h"
#include "compiler/syntax/syntax.h"
#include "shell/top_level.h"

namespace lnf {

// Lines to add to the message of `status`, each after a line break; there may be none. It frees
// memory as TopLevel::RecoverFrom does. `compile` gives the statement's graph again.
std::string AccountForMemory(TopLevel& top, const Statement& statement, const absl::Status& status,
                             absl::FunctionRef<Term()> compile);

}  // namespace lnf
