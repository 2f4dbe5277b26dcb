#include "runtime/system/input_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "runtime/out_of_memory.h"

namespace lnf {
namespace {

absl::Status SystemError(int error) {
  return absl::NotFoundError(std::generic_category().message(error));
}

}  // namespace

absl::StatusOr<InputFile> InputFile::Open(const std::string& path) {
  if (path.find('\0') != std::string::npos) return SystemError(EINVAL);
  InputFile file(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                             : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY));
  struct stat status{};
  if (file.descriptor_.get() < 0 || fstat(file.descriptor_.get(), &status) != 0) {
    return SystemError(errno);
  }
  if (S_ISDIR(status.st_mode)) return SystemError(EISDIR);
  if (S_ISREG(status.st_mode) && path != "-") file.size_ = status.st_size;
  return file;
}

absl::StatusOr<size_t> InputFile::Read(std::span<char> buffer, const StopCheck& should_stop) {
  while (!should_stop()) {
    // A FIFO that has had no writer yet reads as empty, but is not ready.
    pollfd ready{.fd = descriptor_.get(), .events = POLLIN, .revents = 0};
    if (!size_ && poll(&ready, 1, kStopCheckMilliseconds) <= 0) continue;
    const ssize_t count = read(descriptor_.get(), buffer.data(), buffer.size());
    if (count >= 0) return count;
    if (errno != EINTR && errno != EAGAIN) return SystemError(errno);
  }
  return absl::CancelledError("interrupted");
}

absl::StatusOr<std::string> ReadSource(const std::string& path, size_t max_bytes,
                                       const StopCheck& should_stop) {
  const auto failure = [&](const absl::Status& status) {
    if (absl::IsCancelled(status)) return status;
    return absl::NotFoundError(absl::StrCat("cannot read \"", path, "\": ", status.message()));
  };
  absl::StatusOr<InputFile> file = InputFile::Open(path);
  if (!file.ok()) return failure(file.status());
  std::string bytes;
  char chunk[1 << 14];
  while (true) {
    const absl::StatusOr<size_t> count = file->Read(chunk, should_stop);
    if (!count.ok()) return failure(count.status());
    if (*count == 0) return bytes;
    if (bytes.size() + *count > max_bytes) throw OutOfMemory();
    bytes.append(chunk, *count);
  }
}

}  // namespace lnf
