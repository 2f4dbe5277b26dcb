// A graph's nodes as small numbers, for the algorithms on paths.
#pragma once

#include <span>
#include <vector>

#include "runtime/memory/canonical.h"
#include "stdlib/graph/compact.h"
#include "stdlib/graph/graph.h"

namespace lnf::graph {

// It reads a compact base in place. In any other graph it numbers nodes as they are met, so a walk
// costs only as much as it sees.
class Walker {
 public:
  explicit Walker(const Graph& graph, bool with_values = false);

  // Before anything else: numbers all the nodes, in the standard order.
  void NumberAll();
  // Above every number given so far.
  size_t size() const { return compact_ != nullptr ? compact_->size() : numbers_.size(); }
  // The graph has the node.
  NodeId Number(Term name);
  Term Name(NodeId node) const;
  void Sort(std::vector<NodeId>& nodes) const;

  // The far end of each outpointing edge, in the standard order. Valid until the next call.
  std::span<const NodeId> Successors(NodeId node);
  // The universal value of the nth of those edges, if it was made `with_values`.
  Term EdgeValue(NodeId node, size_t nth) const {
    return compact_ != nullptr ? compact_->EdgeValue(node, nth) : values_[nth];
  }

  // See CompactBase.
  void ExpectLater(NodeId node) const {
    if (compact_ != nullptr) compact_->ExpectLater(node);
  }
  void ExpectSoon(NodeId node) const {
    if (compact_ != nullptr) compact_->ExpectSoon(node);
  }

  void Trace(Tracer& tracer);
  size_t Bytes() const { return numbers_.Bytes() + values_.Bytes(); }

 private:
  Graph graph_;
  CompactBase* compact_;
  TermIndex numbers_;
  bool with_values_;
  bool complete_ = false;
  std::vector<NodeId> successors_;
  TermVector values_;
};

}  // namespace lnf::graph
