// The left sides of one function's equations, for finding those that repeat or hide each other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include "compiler/syntax/syntax.h"
#include "runtime/memory/hash_table.h"
#include "runtime/memory/heap.h"

namespace lnf {

// A trie over patterns in pre-order, so an equation is compared only with those that could match.
class LeftSides {
 public:
  static constexpr size_t kNone = SIZE_MAX;

  // Earlier equations, by their numbers.
  struct Relatives {
    size_t twin = kNone;   // the same left side, up to renaming
    size_t hider = kNone;  // the first other one that matches all that this one does
  };

  // Records the equation under `number`, unless it has a twin.
  Relatives Add(Heap& heap, const Syntax& equation, size_t number);

 private:
  uint32_t Child(uint32_t node, const std::string& label) const;

  // The root is node 0, which is no node's child. The label of a variable is "".
  HashMap<std::pair<uint32_t, std::string>, uint32_t> children_;
  HashMap<uint32_t, size_t> equation_at_;
};

}  // namespace lnf
