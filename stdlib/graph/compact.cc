#include "stdlib/graph/compact.h"

#include <algorithm>
#include <numeric>

namespace lnf::graph {

NodeId CompactBase::Find(Heap& /*heap*/, Term name) {
  const size_t number = names_.Find(name);
  return number == TermIndex::kAbsent ? kNoNode : static_cast<NodeId>(number);
}

Marks CompactBase::MarksOf(Heap& /*heap*/, NodeId node) {
  return {.value = node_values_.empty() ? kNil : node_values_[node]};
}

void CompactBase::Links(Heap& heap, NodeId node, Direction direction, Term other,
                        std::vector<Link>& links) {
  if (rows_[direction].starts.empty()) IndexInpointing(heap);
  const Rows& rows = rows_[direction];
  std::span<const NodeId> ends = rows.Of(node);
  if (other) {
    const auto [first, last] = std::equal_range(ends.begin(), ends.end(), Find(heap, other));
    ends = {first, last};
  }
  links.reserve(links.size() + ends.size());
  for (const NodeId& end : ends) {
    size_t at = &end - rows.ends.data();
    if (direction == kIn && !out_positions_.empty()) at = out_positions_[at];
    links.push_back({labels_[edge_labels_.empty() ? 0 : edge_labels_[at]],
                     names_[end],
                     {.value = edge_values_.empty() ? kNil : edge_values_[at]}});
  }
}

void CompactBase::IndexInpointing(Heap& heap) {
  const Rows& out = rows_[kOut];
  const size_t count = out.ends.size();
  const bool plain = edge_labels_.empty() && edge_values_.empty();
  heap.Require((count * (plain ? 1 : 2) + out.starts.size()) * sizeof(uint32_t));
  Rows in = {std::vector<uint32_t>(out.starts.size() + 1), std::vector<NodeId>(count)};
  std::vector<uint32_t> positions(plain ? 0 : count);
  // Each start is kept one place late, so that filling the rows moves it to its own.
  for (const NodeId end : out.ends) ++in.starts[end + 2];
  std::partial_sum(in.starts.begin(), in.starts.end(), in.starts.begin());
  for (NodeId node = 0; node < size(); ++node) {
    for (uint32_t at = out.starts[node]; at < out.starts[node + 1]; ++at) {
      const uint32_t slot = in.starts[out.ends[at] + 1]++;
      in.ends[slot] = node;
      if (!plain) positions[slot] = at;
    }
  }
  rows_[kIn] = std::move(in);
  out_positions_ = std::move(positions);
  Touch();
}

void CompactBase::Trace(Tracer& tracer) {
  names_.Trace(tracer);
  node_values_.Trace(tracer);
  labels_.Trace(tracer);
  edge_values_.Trace(tracer);
}

size_t CompactBase::Bytes() const {
  size_t numbers = edge_labels_.capacity() + out_positions_.capacity();
  for (const Rows& rows : rows_) numbers += rows.starts.capacity() + rows.ends.capacity();
  return sizeof(*this) + names_.Bytes() + node_values_.Bytes() + labels_.Bytes() +
         edge_values_.Bytes() + numbers * sizeof(uint32_t);
}

}  // namespace lnf::graph
