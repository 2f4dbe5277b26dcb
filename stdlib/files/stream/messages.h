// The pieces of what the readers and writers of files report.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace lnf {

// "path:line: ", or "path: " for line 0.
inline std::string PlaceInFile(const std::string& path, size_t line) {
  return path + (line == 0 ? "" : ":" + std::to_string(line)) + ": ";
}

// "1 edge", "2 edges".
inline std::string CountOf(size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

// How often something happened, and on which line first.
struct LineTally {
  void Add(size_t at) {
    if (count++ == 0) line = at;
  }

  size_t count = 0, line = 0;
};

}  // namespace lnf
