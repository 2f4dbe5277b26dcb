// Sets of variables, by their levels, for bulk abstraction.
#pragma once

#include <cstdint>
#include <vector>

#include "compiler/lambda/lambda_term.h"

namespace lnf {

// Each set is a binary trie with counts. A union visits only the nodes that both sets have, and
// frees one of each two, so all the unions of a term take n log n time.
class LevelSets {
 public:
  // An operation uses up the sets that it is given.
  enum class Set : uint32_t { kEmpty };

  // Members that follow each other in a union, and come from the same set or sets.
  struct Stretch {
    enum Side : uint8_t { kLeft, kRight, kBoth };
    Side side;
    uint32_t count;
  };

  // All levels are below `limit`.
  LevelSets(uint32_t limit, Memory memory);

  uint32_t Count(Set set) const { return nodes_[static_cast<uint32_t>(set)].count; }
  Set Single(uint32_t level);
  Set Without(Set set, uint32_t level) { return Without(set, level, height_); }
  // Also gives its stretches, from the highest level down.
  Set Union(Set left, Set right, std::pmr::vector<Stretch>& stretches);

 private:
  struct Node {
    uint32_t count = 0;
    Set halves[2] = {};
  };

  Node& at(Set set) { return nodes_[static_cast<uint32_t>(set)]; }
  Set Add(const Node& node);
  void Free(Set set);
  // These recurse only as deep as a level has bits.
  Set Without(Set set, uint32_t level, int height);
  Set Union(Set left, Set right, int height, std::pmr::vector<Stretch>& stretches);

  const int height_;
  std::pmr::vector<Node> nodes_;
  Set free_ = Set::kEmpty;  // linked by their first halves
};

}  // namespace lnf
