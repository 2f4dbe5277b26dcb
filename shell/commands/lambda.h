// The commands for the λ-calculus.
#pragma once

#include <optional>

#include "shell/commands/commands.h"

namespace lnf {

// `:compile`, where the notation or the algorithm is not the usual one. Otherwise nothing.
std::optional<absl::Status> CompileIfLambda(const Invocation& call);

}  // namespace lnf
