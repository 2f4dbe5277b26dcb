#include "stdlib/files/graphviz.h"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "runtime/system/file_descriptor.h"

namespace lnf {
namespace {

// Graphviz refuses a string of 16,384 bytes, but joins pieces.
constexpr size_t kLongestPiece = 8000;

std::string Content(const graph::FileDescriptor& file) {
  std::string text(std::max<off_t>(lseek(file.get(), 0, SEEK_END), 0), '\0');
  text.resize(std::max<ssize_t>(pread(file.get(), text.data(), text.size(), 0), 0));
  return text;
}

absl::Status CannotRun(int error) {
  return absl::UnavailableError(
      error == ENOENT ? "SVG needs the program dot; install the package graphviz, or write .dot"
                      : "cannot run dot: " + std::generic_category().message(error));
}

}  // namespace

std::string DotString(std::string_view text) {
  std::string quoted = "\"";
  size_t piece = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (quoted.size() - piece > kLongestPiece && (byte & 0xC0) != 0x80) {
      quoted += "\" + \"";
      piece = quoted.size();
    }
    if (c == '"' || c == '\\') {
      quoted += {'\\', c};
    } else if (c == '\n') {
      quoted += "\\n";
    } else if (c == '&') {
      quoted += "&amp;";
    } else if (byte < ' ') {
      // SVG cannot hold a control character, but Unicode has a picture of each.
      quoted += {'\xE2', '\x90', static_cast<char>(0x80 + byte)};
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

absl::StatusOr<std::string> DotToSvg(Machine& machine, std::string_view dot) {
  // Files in memory, unlike pipes, cannot leave either side waiting for the other.
  graph::FileDescriptor streams[3];
  for (graph::FileDescriptor& stream : streams) {
    stream = graph::FileDescriptor(memfd_create("dot", MFD_CLOEXEC));
    if (stream.get() < 0) return CannotRun(errno);
  }
  if (pwrite(streams[0].get(), dot.data(), dot.size(), 0) != std::ssize(dot)) {
    return CannotRun(ENOSPC);
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, streams[i].get(), i);
  char program[] = "dot", format[] = "-Tsvg";
  char* const arguments[] = {program, format, nullptr};
  pid_t child = 0;
  const int error = posix_spawnp(&child, program, &actions, nullptr, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return CannotRun(error);

  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (machine.ShouldStop()) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      return absl::CancelledError("dot was stopped");
    }
    usleep(2000);
  }
  if (status == 0) return Content(streams[1]);
  const std::string complaint = Content(streams[2]);
  return absl::UnavailableError("dot failed: " + complaint.substr(0, complaint.find('\n')));
}

}  // namespace lnf
