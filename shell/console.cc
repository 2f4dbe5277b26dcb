#include "shell/console.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>

namespace lnf {
namespace {

// Zero, or the error.
int WriteTo(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = write(descriptor, text.data(), text.size());
    if (count >= 0) {
      text.remove_prefix(count);
    } else if (errno == EAGAIN) {
      pollfd ready{.fd = descriptor, .events = POLLOUT, .revents = 0};
      poll(&ready, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

}  // namespace

absl::Status Console::Write(std::string_view text) {
  const int error = WriteTo(STDOUT_FILENO, text);
  if (error == 0) return absl::OkStatus();
  if (error == EPIPE) return absl::AbortedError("standard output was closed");
  return absl::DataLossError("cannot write standard output: " +
                             std::generic_category().message(error));
}

void Console::Report(Topic /*topic*/, std::string_view text) {
  WriteTo(STDERR_FILENO, std::string(text) + '\n');
}

}  // namespace lnf
