// Work in a copy of this process, where it can be ended at any moment.
#pragma once

#include <sys/types.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "runtime/system/file_descriptor.h"
#include "runtime/system/stop_check.h"

namespace lnf {

// The result comes through a pipe, and the exit status is never needed: the host may ignore
// SIGCHLD, or reap every child itself.
class ChildProcess {
 public:
  // Null, with errno set, where there can be no other process.
  static std::unique_ptr<ChildProcess> Start(absl::FunctionRef<std::string()> work);

  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  // Ends the work if it is still going on.
  ~ChildProcess();

  // Waits for some milliseconds at most. Gives the result once all of it has come.
  std::optional<std::string> TakeResult();
  // Whether TakeResult() has found that there will be none: the child was killed, or out of memory.
  bool failed() const { return failed_; }

 private:
  ChildProcess() = default;

  pid_t child_ = -1;
  FileDescriptor pipe_;
  std::string result_;
  size_t received_ = 0;
  bool sized_ = false;
  bool failed_ = false;
};

struct ProgramResult {
  bool succeeded = false;
  std::string output, errors;
};

// Runs a program from the PATH on this standard input. kNotFound if there is no such program.
// Throws OutOfMemory if it writes more than `max_bytes`.
absl::StatusOr<ProgramResult> RunProgram(std::vector<std::string> command, std::string_view input,
                                         size_t max_bytes, const StopCheck& should_stop);

}  // namespace lnf
