// Graphviz: its language's strings, and its program `dot`.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "reducer/machine.h"

namespace lnf {

// A quoted string that, as a label, shows exactly this text.
std::string DotString(std::string_view text);

// Runs `dot`, found on the PATH. kCancelled if the machine has to stop meanwhile.
absl::StatusOr<std::string> DotToSvg(Machine& machine, std::string_view dot);

}  // namespace lnf
