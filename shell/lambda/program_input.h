// Standard input as the lazy list that a λ-calculus program is applied to.
#pragma once

#include "shell/lambda/lambda_statement.h"
#include "shell/top_level.h"

namespace lnf {

// The list reads nothing until it is reduced, and flushes the output before it waits. It must not
// outlive the statement.
absl::StatusOr<Term> ProgramInput(TopLevel& top, Convention convention,
                                  const LeadingInput& leading);

}  // namespace lnf
