// A session's text on its way to the console: buffered, recorded, and under --json put in lines.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "runtime/system/file_descriptor.h"
#include "runtime/system/stop_check.h"
#include "shell/console.h"
#include "shell/options.h"

namespace lnf {

class Output {
 public:
  explicit Output(const Options& options) : options_(options) {}

  Console& console() { return options_.console != nullptr ? *options_.console : standard_; }

  // Part of the current statement's result.
  void Write(std::string_view text);
  // Output that need not be text, and after which no line is ended. Under --json, what is not UTF-8
  // becomes U+FFFD.
  void WriteByte(char byte);
  void WriteLine(std::string_view text);
  // Ends the result's line, if one has been begun.
  void EndLine();
  void Flush();
  // The console's first failure since Reset(). Text after it is dropped.
  const absl::Status& status() const { return status_; }
  void Reset() { status_ = absl::OkStatus(); }

  void Report(Console::Topic topic, std::string_view text);

  // Under --json, ends the statement's line with these members.
  void EndJsonLine(std::string_view members);

  // Appends all that follows to a file too. An empty path stops that. A wait to open a FIFO ends at
  // `stops_opening`, and a wait to write it at `interrupted` or the time limit.
  absl::Status RecordTo(const std::string& path, const StopCheck& stops_opening = NeverStop,
                        StopCheck interrupted = NeverStop);
  void Record(std::string_view text);

 private:
  void EndCharacter();

  const Options& options_;
  Console standard_;
  std::string pending_;
  std::string character_;  // under --json: the bytes of one that is unfinished
  absl::Status status_;
  bool in_line_ = false;
  bool in_json_result_ = false;
  bool line_break_held_ = false;  // A JSON result leaves out its last line break.
  FileDescriptor record_;
  StopCheck interrupted_ = NeverStop;
};

}  // namespace lnf
