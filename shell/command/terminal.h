// The command's console: standard output and standard error, at their best on a terminal.
#pragma once

#include <string>
#include <string_view>

#include "shell/console.h"

namespace lnf {

// Whether the descriptor is a terminal that understands escape sequences.
bool IsCapableTerminal(int descriptor);
// The same, unless NO_COLOR is set.
bool UsesColour(int descriptor);

class Terminal : public Console {
 public:
  Terminal();

  absl::Status Write(std::string_view text) override;
  void Report(Topic topic, std::string_view text) override;
  void ShowProgress(std::string_view line) override;
  Resume Pause() override;
  absl::Status Edit(std::string_view path, uint32_t line) override;

  // Takes the progress line off the screen.
  void Settle();

 private:
  const bool live_;           // standard error is a capable terminal
  const bool colour_;         // of standard error
  const bool shares_screen_;  // standard output is a terminal too
  bool in_line_ = false;      // the cursor is after part of a result
  bool showing_progress_ = false;
};

}  // namespace lnf
