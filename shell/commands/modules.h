// The commands that bring other files' and libraries' names into a scope.
#pragma once

#include <string>

#include "shell/commands/commands.h"

namespace lnf {

absl::Status ImportCommand(const Invocation& call);
absl::Status ExportCommand(const Invocation& call);
absl::Status UseCommand(const Invocation& call);

// The commands that open and import what the user's scope has, for a file at `path`.
std::string ImportsText(const Environment& environment, const std::string& path);

}  // namespace lnf
