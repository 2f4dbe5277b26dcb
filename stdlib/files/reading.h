// What the readers of graph files share.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "reducer/machine.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/graph/graph.h"

namespace lnf::graph {

class Builder;

using namespace table;

// Canonical: an integer if it is written as one in the ordinary way, else a string.
Term NameFromText(Heap& heap, std::string_view text);

// One reading of one file. A reader that gives no graph has set `error`, unless the machine has to
// stop.
struct Reading {
  // "path:line: ", or "path: " for line 0.
  std::string Place(size_t line) const {
    return path + (line == 0 ? "" : ":" + std::to_string(line)) + ": ";
  }
  std::nullopt_t Fail(size_t line, const std::string& cause) {
    error = Place(line) + cause;
    return std::nullopt;
  }
  void Warn(size_t line, const std::string& message) { warnings.push_back(Place(line) + message); }
  // Of what only the finished builder shows: repeated edges, and names that look alike.
  void WarnOfContent(const Builder& builder);
  void WarnOfLookalikes(Terms names, std::string_view noun);

  Machine& machine;
  std::string path;
  std::string error{};
  std::vector<std::string> warnings{};
};

// "1 edge", "2 edges".
std::string Count(size_t count, std::string_view noun);
// A piece of a file for a message: in quotes, on one line, and cut short.
std::string Quote(Heap& heap, std::string_view text);

// `text` is decoded.
std::optional<Graph> ReadGraphMl(Reading& reading, std::string_view text);

}  // namespace lnf::graph
