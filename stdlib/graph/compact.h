// A base in memory, as arrays: about four bytes an edge for each direction that is asked for.
#pragma once

#include <span>
#include <vector>

#include "runtime/memory/canonical.h"
#include "stdlib/graph/base.h"

namespace lnf::graph {

// The edges of node n in one direction are those from starts[n] up to starts[n + 1].
struct Adjacency {
  std::span<const NodeId> Of(NodeId node) const {
    return {ends.data() + starts[node], ends.data() + starts[node + 1]};
  }

  std::vector<uint32_t> starts;
  std::vector<NodeId> ends;
};

// Outpointing edges. Their labels and values are in the order of `rows`, and empty if there is one
// label or no value.
struct CompactEdges {
  Adjacency rows;
  TermVector names;  // in the standard order
  std::vector<uint32_t> labels;
  TermVector values;
};

// It has no spaces. A GraphBuilder makes it.
class CompactBase final : public Base {
 public:
  // `names` are in the standard order, and `values` is empty if all are [].
  CompactBase(Terms names, TermVector values, CompactEdges edges);

  NodeId size() const override { return static_cast<NodeId>(out_.rows.starts.size() - 1); }
  NodeId Find(Heap& heap, Term name) override;
  Term Name(Heap& /*heap*/, NodeId node) override {
    return first_ ? Term::Small(first_.small() + node) : names_[node];
  }
  Marks MarksOf(Heap& heap, NodeId node) override;
  void Links(Heap& heap, NodeId node, LinkQuery query, std::vector<Link>& links) override;

  // The other end of each of the node's outpointing edges, in order, and the value of the nth.
  std::span<const NodeId> Successors(NodeId node) const { return out_.rows.Of(node); }
  Term EdgeValue(NodeId node, size_t nth) const {
    return out_.values.empty() ? kNil : out_.values[out_.rows.starts[node] + nth];
  }

  // Hints that Successors will be asked for the node: first a while before, and then soon.
  void ExpectLater(NodeId node) const { __builtin_prefetch(&out_.rows.starts[node]); }
  void ExpectSoon(NodeId node) const { __builtin_prefetch(Successors(node).data()); }

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

 private:
  void IndexInpointing(Heap& heap);

  // If the names are consecutive integers, the least of them; and `names_` is then empty.
  Term first_;
  TermIndex names_;
  TermVector node_values_;
  CompactEdges out_;
  Adjacency in_;                         // made when it is first needed
  std::vector<uint32_t> out_positions_;  // of the edges of `in_`, if they have labels or values
};

}  // namespace lnf::graph
