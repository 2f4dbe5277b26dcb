// Where a session's text goes.
#pragma once

#include <cstdint>
#include <string_view>

#include "absl/status/status.h"

namespace lnf {

// This class itself writes to standard output and standard error. Its methods are called on the
// thread that uses the session, and must not call the session, but for Interrupt().
class Console {
 public:
  enum class Topic : uint8_t { kError, kWarning, kHint, kStatistics, kWatch };
  enum class Resume : uint8_t { kStep, kContinue, kStop };

  virtual ~Console() = default;

  // A piece of a result. A failure ends the run, and kAborted does so without a message.
  virtual absl::Status Write(std::string_view text);

  // One or more lines, without the last line break.
  virtual void Report(Topic topic, std::string_view text);

  // Called a few times a second during a long reduction.
  virtual void ShowProgress(std::string_view /*line*/) {}

  // Called after each report of the monitor. After kContinue it is not called for that statement.
  virtual Resume Pause() { return Resume::kContinue; }

  // For `:edit`: returns when the user has finished with the file.
  virtual absl::Status Edit(std::string_view /*path*/, uint32_t /*line*/) {
    return absl::UnavailableError("there is no terminal for an editor");
  }
};

}  // namespace lnf
