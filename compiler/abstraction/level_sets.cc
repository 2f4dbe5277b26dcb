#include "compiler/abstraction/level_sets.h"

#include <bit>
#include <utility>

#include "runtime/out_of_memory.h"

namespace lnf {

LevelSets::LevelSets(uint32_t limit, Memory memory)
    : height_(std::bit_width(limit)), nodes_(1, memory) {}

LevelSets::Set LevelSets::Add(const Node& node) {
  if (free_ == Set::kEmpty) {
    if (nodes_.size() == UINT32_MAX) throw OutOfMemory("the λ-term is too large");
    nodes_.push_back(node);
    return static_cast<Set>(nodes_.size() - 1);
  }
  const Set set = std::exchange(free_, at(free_).halves[0]);
  at(set) = node;
  return set;
}

void LevelSets::Free(Set set) { at(set).halves[0] = std::exchange(free_, set); }

LevelSets::Set LevelSets::Single(uint32_t level) {
  Set set = Add({.count = 1});
  for (int bit = 0; bit < height_; ++bit) {
    Node parent{.count = 1};
    parent.halves[level >> bit & 1] = set;
    set = Add(parent);
  }
  return set;
}

LevelSets::Set LevelSets::Without(Set set, uint32_t level, int height) {
  if (set == Set::kEmpty) return set;
  if (height > 0) {
    Node& node = at(set);
    Set& half = node.halves[level >> (height - 1) & 1];
    half = Without(half, level, height - 1);
    node.count = Count(node.halves[0]) + Count(node.halves[1]);
    if (node.count > 0) return set;
  }
  Free(set);
  return Set::kEmpty;
}

LevelSets::Set LevelSets::Union(Set left, Set right, std::pmr::vector<Stretch>& stretches) {
  stretches.clear();
  return Union(left, right, height_, stretches);
}

LevelSets::Set LevelSets::Union(Set left, Set right, int height,
                                std::pmr::vector<Stretch>& stretches) {
  const auto note = [&](Stretch::Side side, Set set) {
    if (set == Set::kEmpty) return set;
    if (stretches.empty() || stretches.back().side != side) stretches.push_back({side, 0});
    stretches.back().count += Count(set);
    return set;
  };
  if (left == Set::kEmpty) return note(Stretch::kRight, right);
  if (right == Set::kEmpty) return note(Stretch::kLeft, left);
  const Node other = at(right);
  Free(right);
  if (height == 0) return note(Stretch::kBoth, left);
  Node& node = at(left);
  for (const int half : {1, 0}) {
    node.halves[half] = Union(node.halves[half], other.halves[half], height - 1, stretches);
  }
  node.count = Count(node.halves[0]) + Count(node.halves[1]);
  return left;
}

}  // namespace lnf
