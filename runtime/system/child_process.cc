#include "runtime/system/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <system_error>
#include <utility>

#include "runtime/out_of_memory.h"
#include "runtime/system/output_descriptor.h"

namespace lnf {
namespace {

// As a shell has it.
constexpr int kNoSuchProgram = 127;

void DieWith(pid_t parent) {
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) _exit(1);
}

// The child's life: it sends the result's size, then the result.
[[noreturn]] void Serve(pid_t parent, int pipe, absl::FunctionRef<std::string()> work) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, nullptr);  // The host's handlers are not for this process.
  DieWith(parent);
  try {
    const std::string result = work();
    const uint64_t size = result.size();
    fcntl(pipe, F_SETFL, O_NONBLOCK);
    WriteAll(pipe, {reinterpret_cast<const char*>(&size), sizeof size}, NeverStop);
    WriteAll(pipe, result, NeverStop);
  } catch (const std::bad_alloc&) {
    _exit(1);
  }
  _exit(0);
}

// In a ChildProcess, which is free to choose how SIGCHLD is handled. Gives the exit status, or -1.
int ExecuteAndWait(char* const arguments[], const FileDescriptor (&streams)[3]) {
  signal(SIGCHLD, SIG_DFL);
  const pid_t parent = getpid(), child = fork();
  if (child == 0) {
    DieWith(parent);
    // A stream may have the number of a standard one that the host has closed.
    int copies[3];
    for (int i = 0; i < 3; ++i) copies[i] = fcntl(streams[i].get(), F_DUPFD_CLOEXEC, 3);
    for (int i = 0; i < 3; ++i) dup2(copies[i], i);
    execvp(arguments[0], arguments);
    _exit(errno == ENOENT ? kNoSuchProgram : 1);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child || !WIFEXITED(status)) return -1;
  return WEXITSTATUS(status);
}

size_t SizeOf(const FileDescriptor& file) {
  struct stat status{};
  return fstat(file.get(), &status) == 0 ? status.st_size : 0;
}

std::string Content(const FileDescriptor& file) {
  std::string text(SizeOf(file), '\0');
  text.resize(std::max<ssize_t>(pread(file.get(), text.data(), text.size(), 0), 0));
  return text;
}

absl::Status SystemError(int error) {
  if (error == ECANCELED) return absl::CancelledError("interrupted");
  return absl::UnavailableError(std::generic_category().message(error));
}

}  // namespace

std::unique_ptr<ChildProcess> ChildProcess::Start(absl::FunctionRef<std::string()> work) {
  std::unique_ptr<ChildProcess> process(new ChildProcess());
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) return nullptr;
  process->pipe_ = FileDescriptor(ends[0]);
  const FileDescriptor child_end(ends[1]);
  const pid_t parent = getpid();
  process->child_ = fork();
  if (process->child_ == 0) Serve(parent, child_end.get(), work);
  return process->child_ < 0 ? nullptr : std::move(process);
}

ChildProcess::~ChildProcess() {
  // The host may have reaped it, and then the number may be another's.
  if (child_ < 0 || waitpid(child_, nullptr, WNOHANG) != 0) return;
  kill(child_, SIGKILL);
  while (waitpid(child_, nullptr, 0) < 0 && errno == EINTR) continue;
}

std::optional<std::string> ChildProcess::TakeResult() {
  pollfd ready{.fd = pipe_.get(), .events = POLLIN, .revents = 0};
  if (poll(&ready, 1, kStopCheckMilliseconds) <= 0) return std::nullopt;
  uint64_t size = 0;
  const ssize_t count = sized_ ? read(pipe_.get(), &result_[received_], result_.size() - received_)
                               : read(pipe_.get(), &size, sizeof size);
  failed_ = count <= 0;
  if (failed_) return std::nullopt;
  if (std::exchange(sized_, true)) {
    received_ += count;
  } else {
    result_.resize(size);
  }
  if (received_ < result_.size()) return std::nullopt;
  return std::move(result_);
}

absl::StatusOr<ProgramResult> RunProgram(std::vector<std::string> command, std::string_view input,
                                         size_t max_bytes, const StopCheck& should_stop) {
  // Files in memory, unlike pipes, cannot leave either side waiting for the other.
  FileDescriptor streams[3];
  for (FileDescriptor& stream : streams) {
    stream = FileDescriptor(memfd_create("stream", MFD_CLOEXEC));
    if (stream.get() < 0) return SystemError(errno);
  }
  if (const int error = WriteAll(streams[0].get(), input, should_stop)) return SystemError(error);
  lseek(streams[0].get(), 0, SEEK_SET);
  std::vector<char*> arguments(command.size() + 1);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });

  const std::unique_ptr<ChildProcess> process = ChildProcess::Start(
      [&] { return std::to_string(ExecuteAndWait(arguments.data(), streams)); });
  if (process == nullptr) return SystemError(errno);
  std::optional<std::string> status;
  while (!status && !process->failed()) {
    if (should_stop()) return SystemError(ECANCELED);
    status = process->TakeResult();
    if (SizeOf(streams[1]) + SizeOf(streams[2]) > max_bytes) throw OutOfMemory();
  }
  ProgramResult result = {status == "0", Content(streams[1]), Content(streams[2])};
  if (status == std::to_string(kNoSuchProgram) && result.errors.empty()) {
    return absl::NotFoundError("there is no such program");
  }
  return result;
}

}  // namespace lnf
