// Patterns without their sugar.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/syntax/syntax.h"

namespace lnf {

// One node of a pattern. It is followed by the patterns of its `count` arguments.
struct PatternNode {
  enum Kind : uint8_t { kAnything, kAtom, kPair, kNil };

  Kind kind;
  uint32_t count = 0;
  // kAnything: a variable or the wildcard. kAtom: a symbol, a number or a string.
  const Syntax* leaf = nullptr;

  // Whether it is a variable that something uses.
  bool binds() const {
    return kind == kAnything && leaf->kind() == Syntax::kVariable && leaf->uses() != Syntax::kNever;
  }
};

// The nodes of the patterns in pre-order, which is the order of matching.
std::vector<PatternNode> Flatten(std::span<const Syntax> patterns);

}  // namespace lnf
