// Writes the lazy list that a λ-calculus program gives.
#pragma once

#include "shell/reduction.h"

namespace lnf {

// It keeps nothing that it has written. Output that does not fit the convention is a failure.
absl::Status WriteProgramOutput(Reduction& reduction, Term list, Convention convention);

}  // namespace lnf
