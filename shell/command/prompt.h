// The read-reduce-print loop.
#pragma once

#include "absl/status/status.h"
#include "shell/command/terminal.h"
#include "shell/session.h"

namespace lnf {

// Runs until `:quit` or the end of input. Fails only if output cannot be written.
absl::Status RunPrompt(Session& session, Terminal& terminal);

}  // namespace lnf
