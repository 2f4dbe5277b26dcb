#include "runtime/system/available_memory.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/system/input_file.h"

namespace lnf {
namespace {

std::string SystemFile(const std::string& path) {
  return ReadSource(path, SIZE_MAX, NeverStop).value_or("");
}

// A group is bound by the limits of all groups above it.
size_t LeastLimit(std::string_view root, std::string_view group, std::string_view file) {
  size_t least = SIZE_MAX;
  if (group == "/") group = "";
  while (true) {
    const std::string text = SystemFile(std::string(root).append(group).append(file));
    size_t limit = SIZE_MAX;  // stays so for "max"
    std::from_chars(text.data(), text.data() + text.size(), limit);
    least = std::min(least, limit);
    const size_t slash = group.rfind('/');
    if (slash == group.npos) return least;
    group = group.substr(0, slash);
  }
}

// `heading` opens the line of /proc/self/status that says how much of the resource is taken.
size_t LeftOf(int resource, std::string_view heading) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return SIZE_MAX;
  const std::string status = SystemFile("/proc/self/status");
  size_t kilobytes = 0;
  if (const size_t at = status.find_first_of("0123456789", status.find(heading));
      at != std::string::npos) {
    std::from_chars(&status[at], status.data() + status.size(), kilobytes);
  }
  // Much of what is taken is the allocator's reserve, which is still to be had.
  return limit.rlim_cur - std::min<size_t>(kilobytes << 10, limit.rlim_cur / 4 * 3);
}

}  // namespace

size_t MemoryAllowance(size_t addresses) {
  size_t left = LeftOf(RLIMIT_AS, "VmSize:");
  if (left != SIZE_MAX) left -= std::min(left, addresses);
  return std::min(left, LeftOf(RLIMIT_DATA, "VmData:"));
}

size_t AvailableMemory() {
  size_t least = static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  least = std::min(least, MemoryAllowance());
  const std::string groups = SystemFile("/proc/self/cgroup");
  for (std::string_view rest = groups; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    constexpr std::string_view kVersion1 = ":memory:", kVersion2 = "0::";
    if (line.starts_with(kVersion2)) {
      least = std::min(least,
                       LeastLimit("/sys/fs/cgroup", line.substr(kVersion2.size()), "/memory.max"));
    } else if (const size_t at = line.find(kVersion1); at != line.npos) {
      least =
          std::min(least, LeastLimit("/sys/fs/cgroup/memory", line.substr(at + kVersion1.size()),
                                     "/memory.limit_in_bytes"));
    }
  }
  return least;
}

}  // namespace lnf
