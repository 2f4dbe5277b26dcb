// Any bytes as a source file: they are read, compiled and run under tight limits. Then the last
// line is reduced once more, and what that prints must read back.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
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
  std::string_view source(reinterpret_cast<const char*>(data), size);
  session.Run(source).IgnoreError();

  if (source.ends_with('\n')) source.remove_suffix(1);
  session.options().mode = lnf::Mode::kNormalForm;
  const absl::StatusOr<std::string> result = session.Show(source.substr(source.rfind('\n') + 1));
  if (!result.ok() || result->size() > 10'000) return 0;
  if (const absl::Status again = session.Reduce(*result).status(); absl::IsInvalidArgument(again)) {
    std::fprintf(stderr, "%s does not read back: %s\n", result->c_str(), again.ToString().c_str());
    std::abort();
  }
  return 0;
}
