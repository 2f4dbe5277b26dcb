// The names of files.
#pragma once

#include <string>
#include <string_view>

namespace lnf {

// The same for all spellings of a path; the path itself if there is no such file.
std::string RealPath(const std::string& path);

// Replaces the ~ of a leading ~/ by the home folder.
std::string ExpandHome(std::string_view path);

// With its final slash; empty for the working directory.
inline std::string FolderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

struct LinkTarget {
  std::string path;
  int descriptor = -1;  // of this process, if the links lead to one, as /dev/stdout does
};
// Unlike RealPath, this also follows a link to a file that does not exist yet.
LinkTarget FollowLinks(std::string path);

}  // namespace lnf
