// Writes terms in another notation, without reducing them.
#pragma once

#include <cstddef>

#include "shell/top_level.h"

namespace lnf {

// Writes an expression statement of any syntax, with all the definitions that it reaches.
absl::Status Emit(TopLevel& top, const Statement& statement, Emission emission);

// The same as combinators, by the session's algorithm, with its names left as they are. If
// `unfolds` and the expression is one defined name, that name's definition is written instead.
absl::Status WriteCompiled(TopLevel& top, const Statement& statement, size_t max_items,
                           bool unfolds);

}  // namespace lnf
