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
  kEdge,   // [name, name, name, value]
};

// For a functor with two scratch slots. Returns null once the first holds a copy of `list` with all
// its cells reduced and its names canonical; until then, what the functor is to return. A part that
// has another shape is only reduced, for the caller to refuse.
Term Prepare(Redex& r, Term list, Shape shape);

}  // namespace lnf::graph
