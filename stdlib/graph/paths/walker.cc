#include "stdlib/graph/paths/walker.h"

#include <algorithm>

#include "stdlib/graph/names.h"

namespace lnf::graph {

Walker::Walker(const Graph& graph, bool with_values)
    : graph_(graph),
      compact_(graph.IsAllBase() ? dynamic_cast<CompactBase*>(graph.base()) : nullptr),
      with_values_(with_values) {}

void Walker::NumberAll() {
  if (compact_ != nullptr) return;
  for (const Term name : graph_.Nodes()) numbers_.Insert(name);
  complete_ = true;
}

NodeId Walker::Number(Term name) {
  return compact_ != nullptr ? compact_->Find(graph_.heap(), name) : numbers_.Insert(name);
}

Term Walker::Name(NodeId node) const {
  return compact_ != nullptr ? compact_->Name(graph_.heap(), node) : numbers_[node];
}

void Walker::Sort(std::vector<NodeId>& nodes) const {
  if (compact_ != nullptr) return std::sort(nodes.begin(), nodes.end());
  std::sort(nodes.begin(), nodes.end(),
            [&](NodeId a, NodeId b) { return Before{graph_.heap()}(numbers_[a], numbers_[b]); });
}

std::span<const NodeId> Walker::Successors(NodeId node) {
  if (compact_ != nullptr) return compact_->Successors(node);
  successors_.clear();
  values_.resize(0);
  for (const Link& link : graph_.Links(numbers_[node], {kOut, {}, with_values_})) {
    const size_t number = complete_ ? numbers_.Find(link.node) : numbers_.Insert(link.node);
    if (number == TermIndex::kAbsent) continue;  // Only a damaged file has such an edge.
    successors_.push_back(static_cast<NodeId>(number));
    if (with_values_) values_.push_back(link.marks.value);
  }
  return successors_;
}

void Walker::Trace(Tracer& tracer) {
  graph_.Trace(tracer);
  numbers_.Trace(tracer);
  values_.Trace(tracer);
}

}  // namespace lnf::graph
