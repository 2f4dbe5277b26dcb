// Any bytes as a source file: they are read, compiled and run under tight limits.
#include <cstdint>
#include <string_view>

#include "shell/session.h"
#include "tests/transcript.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lnf::Transcript transcript;
  lnf::Session session({.console = &transcript,
                        .max_steps = 2000,
                        .max_memory = 32 << 20,
                        .timeout_seconds = 0.2,
                        .file_access = false,
                        .fused = size % 2 == 0,
                        .fuse_after = 1});
  session.Run(std::string_view(reinterpret_cast<const char*>(data), size)).IgnoreError();
  return 0;
}
