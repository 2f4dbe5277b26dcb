// Changes to a graph. Every operator that makes one says it as a list of edits, which are carried
// out a few at a time, so that the collector and the limits have their turn during a long change.
#pragma once

#include <span>

#include "stdlib/graph/operation.h"

namespace lnf::graph {

struct Edit {
  enum Verb : uint8_t {
    // These create the thing if need be, and bind it unless `value` is null. They check that the
    // space is real and that it holds an edge's nodes.
    kPutSpace,
    kPutNode,
    kPutEdge,
    // These do nothing where the space does not hold the thing.
    kDropSpace,
    kDropNode,
    kDropEdge,
    // These are for a node and its outpointing edges; the second forms are for one edge.
    kVirtualizeNode,  // takes away what UNIVERSE alone holds
    kVirtualizeEdge,
    kRoundNode,  // applies the size NUMBER to the values
    kRoundEdge,
  };

  Verb verb;
  Term space{};  // null for UNIVERSE
  Term node{};
  Term edge{}, to{};
  Term value{};
};

// The graph of `op` after the edits, or a call that goes on with them. Null if one failed.
Term Perform(Operation& op, std::span<const Edit> edits);

// The value as the graph stores it: with floats cut, lazily, to the size NUMBER.
Term Stored(const Graph& graph, Term value);

}  // namespace lnf::graph
