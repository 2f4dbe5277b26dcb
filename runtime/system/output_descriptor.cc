#include "runtime/system/output_descriptor.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>

namespace lnf {

int OpenDevice(const std::string& path, const StopCheck& should_stop, FileDescriptor& device) {
  struct stat status{};
  const bool is_fifo = stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
  while (!should_stop()) {
    const int number = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (number >= 0) {
      device = FileDescriptor(number);
      return 0;
    }
    if (errno != EINTR && !(is_fifo && errno == ENXIO)) return errno;
    poll(nullptr, 0, kStopCheckMilliseconds);
  }
  return ECANCELED;
}

int WriteAll(int descriptor, std::string_view text, const StopCheck& should_stop) {
  struct stat status{};
  if (fstat(descriptor, &status) != 0) return errno;
  const bool may_wait = !S_ISREG(status.st_mode);
  // A descriptor that others share cannot be made non-blocking, but a pipe that is ready takes
  // PIPE_BUF bytes at once.
  const bool may_block = may_wait && (fcntl(descriptor, F_GETFL) & O_NONBLOCK) == 0;
  const size_t piece = may_block ? PIPE_BUF : size_t{1} << 24;
  while (!text.empty()) {
    if (should_stop()) return ECANCELED;
    pollfd ready{.fd = descriptor, .events = POLLOUT, .revents = 0};
    if (may_wait && poll(&ready, 1, kStopCheckMilliseconds) <= 0) continue;
    const ssize_t count = write(descriptor, text.data(), std::min(text.size(), piece));
    if (count < 0 && errno != EINTR && errno != EAGAIN) return errno;
    if (count > 0) text.remove_prefix(count);
  }
  return 0;
}

}  // namespace lnf
