#include "compiler/lowering/components.h"

#include <cstddef>

namespace lnf {

// The path-based algorithm: `open` holds the vertices whose component is not complete, and `roots`
// the positions in it at which a component may start.
std::vector<std::vector<uint32_t>> StrongComponents(
    const std::vector<std::vector<uint32_t>>& needs) {
  constexpr size_t kUnseen = SIZE_MAX;
  constexpr size_t kDone = SIZE_MAX - 1;
  struct Visit {
    uint32_t vertex;
    size_t next_need;
  };
  std::vector<std::vector<uint32_t>> components;
  std::vector<size_t> position(needs.size(), kUnseen);
  std::vector<uint32_t> open;
  std::vector<size_t> roots;
  std::vector<Visit> path;
  const auto reach = [&](uint32_t vertex) {
    if (position[vertex] == kUnseen) {
      roots.push_back(position[vertex] = open.size());
      open.push_back(vertex);
      path.push_back({vertex, 0});
    } else if (position[vertex] != kDone) {
      while (roots.back() > position[vertex]) roots.pop_back();
    }
  };
  for (uint32_t start = 0; start < needs.size(); ++start) {
    for (reach(start); !path.empty();) {
      const uint32_t vertex = path.back().vertex;
      if (path.back().next_need < needs[vertex].size()) {
        reach(needs[vertex][path.back().next_need++]);
        continue;
      }
      path.pop_back();
      if (roots.back() != position[vertex]) continue;
      components.emplace_back(open.begin() + static_cast<ptrdiff_t>(roots.back()), open.end());
      open.resize(roots.back());
      roots.pop_back();
      for (const uint32_t member : components.back()) position[member] = kDone;
    }
  }
  return components;
}

}  // namespace lnf
