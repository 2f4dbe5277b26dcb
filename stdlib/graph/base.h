// The unchanging part of a graph: what was read from a file or built in one go. See graph.h for
// the updates that lie over it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "runtime/collections/persistent_map.h"
#include "runtime/memory/foreign.h"

namespace lnf::graph {

enum Direction : uint8_t { kOut, kIn };

constexpr Direction Opposite(Direction direction) { return direction == kOut ? kIn : kOut; }

// What a graph says of a node or an edge. Values may be unreduced.
struct Marks {
  Term value = kNil;       // in UNIVERSE
  PersistentMap spaces{};  // each other space that holds it, and its value there
};

// An edge as one of its ends sees it. Names are canonical.
struct Link {
  Term edge;
  Term node;  // the other end
  Marks marks{};
};

// Which of a node's edges are asked for.
struct LinkQuery {
  Direction direction;
  Term other{};            // unless null, only those that end there
  bool with_marks = true;  // if not, the answer's marks mean nothing
};

// Nodes are numbered from 0, in the standard order of their names.
using NodeId = uint32_t;
inline constexpr NodeId kNoNode = UINT32_MAX;

class Base : public Foreign {
 public:
  virtual NodeId size() const = 0;
  virtual NodeId Find(Heap& heap, Term name) = 0;
  virtual Term Name(Heap& heap, NodeId node) = 0;
  virtual Marks MarksOf(Heap& heap, NodeId node) = 0;
  // Appends the node's edges in the standard order of other end, then name, in time logarithmic
  // in those that are not asked for.
  virtual void Links(Heap& heap, NodeId node, LinkQuery query, std::vector<Link>& links) = 0;
  // Appends the nodes of a space, given the number that Graph::AddSpace was told.
  virtual void Members(Heap& /*heap*/, int64_t /*space*/, std::vector<Term>& /*nodes*/) {}

  // The sizes PAGE and MEMORY of the graph that is about to ask; 0 is unlimited.
  virtual void Bound(int64_t /*page*/, int64_t /*memory*/) {}
  // Empty until a read fails. From then on answers are well formed but mean nothing.
  virtual std::string_view failure() const { return {}; }
};

}  // namespace lnf::graph
