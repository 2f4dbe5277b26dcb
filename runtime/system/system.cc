#include "runtime/system/system.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdint>
#include <cstdlib>
#include <system_error>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "runtime/out_of_memory.h"

namespace lnf {
namespace {

constexpr int kPollMilliseconds = 50;

std::string SystemFile(const std::string& path) {
  return ReadSource(path, SIZE_MAX, [] { return false; }).value_or("");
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

}  // namespace

absl::StatusOr<std::string> ReadSource(const std::string& path, size_t max_bytes,
                                       const std::function<bool()>& interrupted) {
  const auto failure = [&](int error) {
    return absl::NotFoundError(
        absl::StrCat("cannot read \"", path, "\": ", std::generic_category().message(error)));
  };
  if (path.find('\0') != std::string::npos) return failure(EINVAL);
  // Without O_NONBLOCK, opening a pipe would wait for its writer through any interrupt.
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return failure(errno);
  const absl::Cleanup closer = [descriptor] { close(descriptor); };
  std::string bytes;
  char chunk[1 << 14];
  while (!interrupted()) {
    pollfd ready{.fd = descriptor, .events = POLLIN, .revents = 0};
    if (poll(&ready, 1, kPollMilliseconds) <= 0) continue;
    const ssize_t count = read(descriptor, chunk, sizeof chunk);
    if (count == 0) return bytes;
    if (count < 0 && errno != EINTR && errno != EAGAIN) return failure(errno);
    if (count > 0) bytes.append(chunk, count);
    if (bytes.size() > max_bytes) throw OutOfMemory();
  }
  return absl::CancelledError("interrupted");
}

std::string RealPath(const std::string& path) {
  char real[PATH_MAX];
  return realpath(path.c_str(), real) != nullptr ? real : path;
}

std::string ExpandHome(std::string_view path) {
  const char* home = std::getenv("HOME");
  return home != nullptr && path.starts_with("~/") ? home + std::string(path.substr(1))
                                                   : std::string(path);
}

size_t AvailableMemory() {
  size_t least = static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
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
