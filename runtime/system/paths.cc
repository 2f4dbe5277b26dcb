#include "runtime/system/paths.h"

#include <unistd.h>

#include <climits>
#include <cstdlib>
#include <utility>

#include "absl/strings/numbers.h"

namespace lnf {
namespace {

constexpr int kMaxLinks = 40;

// The descriptor of this process that the path itself names, or -1.
int DescriptorAt(const std::string& path) {
  const std::string folder = FolderOf(path);
  int number = -1;
  if (!absl::SimpleAtoi(path.substr(folder.size()), &number)) return -1;
  const std::string real = RealPath(folder + ".");
  for (const char* own : {"/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"}) {
    if (real == RealPath(own)) return number;
  }
  return -1;
}

}  // namespace

std::string RealPath(const std::string& path) {
  char real[PATH_MAX];
  return realpath(path.c_str(), real) != nullptr ? real : path;
}

std::string ExpandHome(std::string_view path) {
  const char* home = std::getenv("HOME");
  return home != nullptr && path.starts_with("~/") ? home + std::string(path.substr(1))
                                                   : std::string(path);
}

LinkTarget FollowLinks(std::string path) {
  char text[PATH_MAX];
  for (int i = 0; i < kMaxLinks; ++i) {
    if (const int descriptor = DescriptorAt(path); descriptor >= 0) return {path, descriptor};
    const ssize_t size = readlink(path.c_str(), text, sizeof text);
    if (size <= 0) break;
    path = (text[0] == '/' ? "" : FolderOf(path)) + std::string(text, size);
  }
  return {std::move(path)};
}

}  // namespace lnf
