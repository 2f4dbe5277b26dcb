// The βη-normal form of a term as a λ-term.
#pragma once

#include <string>
#include <vector>

#include "shell/reduction.h"

namespace lnf {

struct LambdaForm {
  // For the printer alone: see kLambdaHead.
  Term term;
  std::vector<std::string> bound_names;
  // About the first stuck part, if there is one.
  absl::Status stuck;
};

// Whether a lazy normal form waits for more arguments.
bool IsFunction(Heap& heap, Term value);

// Applies each function that it meets to a fresh variable, and reads back what that reduces to.
absl::StatusOr<LambdaForm> FindLambdaForm(Reduction& reduction, Term term);

}  // namespace lnf
