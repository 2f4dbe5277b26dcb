#pragma once

#include <cstddef>

namespace lnf {

// The least of the machine's memory, the limits of this process's control groups, and what its own
// limits (ulimit -v and -d) leave.
size_t AvailableMemory();

}  // namespace lnf
