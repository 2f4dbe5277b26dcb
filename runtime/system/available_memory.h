#pragma once

#include <cstddef>

namespace lnf {

// What this process's own limits (ulimit -v and -d) leave beyond what it has mapped now, but at
// least a quarter of them; SIZE_MAX if there are none. `addresses` are still to be set aside, which
// only the first limit counts.
size_t MemoryAllowance(size_t addresses = 0);

// The least of that, the machine's memory, and the limits of this process's control groups.
size_t AvailableMemory();

}  // namespace lnf
