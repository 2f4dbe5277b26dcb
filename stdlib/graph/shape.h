// Reduces the lists and the names in a descriptor, and leaves its values alone.
#pragma once

#include "reducer/functor.h"

namespace lnf::graph {

enum class Shape : uint8_t {
  kName,
  kValue,
  kGraph,  // [marks, node...]
  kNode,   // [name, marks, pairs, pairs]
  kPairs,  // [pair...]
  kPair,   // [name, name, marks]
  kMarks,  // names, and a value after each =
  kEdges,  // [edge...]
  kEdge,   // [name, name, name, value]
};

// For a functor with a scratch slot after its arguments. Returns null once that slot holds a copy
// of the first argument with all its cells reduced and its names canonical; until then, what the
// functor is to return. A part that has another shape is only reduced, for the caller to refuse.
Term Prepare(Redex& r, Shape shape);

}  // namespace lnf::graph
