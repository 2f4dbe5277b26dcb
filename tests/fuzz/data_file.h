// For the targets whose input is a file that a program reads.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "shell/session.h"
#include "tests/transcript.h"

namespace lnf {

// Runs the program, in which `path` names a file of these bytes. It may be stuck or reach a limit;
// any other failure, or the result FALSE, aborts.
inline void RunOnDataFile(std::string_view program, const uint8_t* data, size_t size) {
  // One session serves all inputs, since making one takes longer than most of them.
  static const int file = memfd_create("input", 0);
  static const std::string path = "/proc/self/fd/" + std::to_string(file);
  static Transcript transcript;
  static Session session({.console = &transcript,
                          .max_steps = 200'000,
                          .max_memory = 64 << 20,
                          .file_access = false,
                          .readable_files = {path},
                          .fused = false});

  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) != static_cast<ssize_t>(size)) {
    std::abort();
  }
  const absl::Status status = session.Run("path = \"" + path + "\"\n" + std::string(program));
  const std::string results = transcript.TakeResults(), messages = transcript.TakeMessages();
  if (absl::IsResourceExhausted(status)) return;
  const bool orderly = status.ok() || absl::IsFailedPrecondition(status);
  if (!orderly || results == "FALSE\n") {
    std::fputs(messages.c_str(), stderr);
    std::abort();
  }
}

}  // namespace lnf
