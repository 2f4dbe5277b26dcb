// What the top level asks of the operating system.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace lnf {

// The bytes of a file, or of standard input for "-". Throws OutOfMemory past `max_bytes`.
absl::StatusOr<std::string> ReadSource(const std::string& path, size_t max_bytes,
                                       const std::function<bool()>& interrupted);

// The same for all spellings of a path; the path itself if there is no such file.
std::string RealPath(const std::string& path);

// Replaces the ~ of a leading ~/ by the home folder.
std::string ExpandHome(std::string_view path);

// The machine's memory, or the least limit of this process's control groups if that is less.
size_t AvailableMemory();

}  // namespace lnf
