// Normal-order reduction of a term as it is written, one step at a time.
#pragma once

#include "shell/origin.h"
#include "shell/top_level.h"

namespace lnf {

// Both take an expression statement of any syntax, and heed the session's limits.

// Writes a line for each step, with its redex in square brackets, and then the normal form.
// Options::item_limit bounds the steps.
absl::Status ShowBetaSteps(TopLevel& top, const Statement& statement, const Origin& origin);

// Writes the same steps as a page, to Options::replay_path.
absl::Status WriteBetaReplay(TopLevel& top, const Statement& statement);

}  // namespace lnf
