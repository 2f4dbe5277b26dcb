// A base in memory, as arrays: about four bytes an edge for each direction that is asked for.
#pragma once

#include <span>
#include <vector>

#include "runtime/canonical.h"
#include "stdlib/graph/base.h"

namespace lnf::graph {

// It has no spaces. A Builder makes it.
class CompactBase final : public Base {
 public:
  NodeId size() const override { return static_cast<NodeId>(names_.size()); }
  NodeId Find(Heap& heap, Term name) override;
  Term Name(Heap& /*heap*/, NodeId node) override { return names_[node]; }
  Marks MarksOf(Heap& heap, NodeId node) override;
  void Links(Heap& heap, NodeId node, Direction direction, Term other,
             std::vector<Link>& links) override;

  // The other end of each of the node's outpointing edges, in order, and the value of the nth.
  std::span<const NodeId> Successors(NodeId node) const { return rows_[kOut].Of(node); }
  Term EdgeValue(NodeId node, size_t nth) const {
    return edge_values_.empty() ? kNil : edge_values_[rows_[kOut].starts[node] + nth];
  }

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

 private:
  friend class Builder;

  // The edges of node n in one direction are those from starts[n] up to starts[n + 1].
  struct Rows {
    std::span<const NodeId> Of(NodeId node) const {
      return {ends.data() + starts[node], ends.data() + starts[node + 1]};
    }

    std::vector<uint32_t> starts;
    std::vector<NodeId> ends;
  };

  void IndexInpointing(Heap& heap);

  TermIndex names_;
  TermVector node_values_;  // empty if all are []
  TermVector labels_;       // in the standard order
  Rows rows_[2];            // by Direction; the second is made when it is first needed
  // These two are in the order of rows_[kOut], and empty if there is one label or no value.
  std::vector<uint32_t> edge_labels_;
  TermVector edge_values_;
  std::vector<uint32_t> out_positions_;  // of the edges of rows_[kIn], if either is not empty
};

}  // namespace lnf::graph
