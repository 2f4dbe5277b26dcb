// A console for tests.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "shell/console.h"

namespace lnf {

// Keeps what a session says, up to a megabyte of results.
class Transcript : public Console {
 public:
  absl::Status Write(std::string_view text) override {
    if (results_.size() > 1 << 20) return absl::AbortedError("");
    results_ += text;
    return absl::OkStatus();
  }
  void Report(Topic /*topic*/, std::string_view text) override { messages_.append(text) += '\n'; }

  // Each gives what has been said since it was last called.
  std::string TakeResults() { return std::exchange(results_, {}); }
  std::string TakeMessages() { return std::exchange(messages_, {}); }

 private:
  std::string results_, messages_;
};

}  // namespace lnf
