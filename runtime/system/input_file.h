// Reading that can be stopped, however long a pipe or a terminal keeps silent.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "runtime/system/file_descriptor.h"
#include "runtime/system/stop_check.h"

namespace lnf {

// Its errors are kNotFound, and hold the system's words for the cause, without the path.
class InputFile {
 public:
  // "-" is standard input. It does not wait for the writer of a FIFO.
  static absl::StatusOr<InputFile> Open(const std::string& path);

  // Waits for at least one byte, and gives the count; 0 at the end. After kCancelled nothing is
  // lost, and it may be called again.
  absl::StatusOr<size_t> Read(std::span<char> buffer, const StopCheck& should_stop);

  // Of a regular file that was opened by name, and so can be opened again.
  std::optional<size_t> size() const { return size_; }
  FileDescriptor Release() && { return std::move(descriptor_); }

 private:
  explicit InputFile(int descriptor) : descriptor_(descriptor) {}

  FileDescriptor descriptor_;
  std::optional<size_t> size_;
};

// All the bytes of a file. Errors name the path. Throws OutOfMemory past `max_bytes`.
absl::StatusOr<std::string> ReadSource(const std::string& path, size_t max_bytes,
                                       const StopCheck& should_stop);

}  // namespace lnf
