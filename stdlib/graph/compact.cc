#include "stdlib/graph/compact.h"

#include <algorithm>
#include <numeric>

namespace lnf::graph {

CompactBase::CompactBase(Terms names, TermVector values, CompactEdges edges)
    : node_values_(std::move(values)), out_(std::move(edges)) {
  if (!names.empty() && std::ranges::all_of(names, &Term::IsSmall) &&
      names.back().small() - names[0].small() == std::ssize(names) - 1) {
    first_ = names[0];
  } else {
    for (const Term name : names) names_.Insert(name);
  }
}

NodeId CompactBase::Find(Heap& /*heap*/, Term name) {
  if (first_) {
    const auto number = static_cast<uint64_t>(name.small() - first_.small());
    return name.IsSmall() && number < size() ? static_cast<NodeId>(number) : kNoNode;
  }
  const size_t number = names_.Find(name);
  return number == TermIndex::kAbsent ? kNoNode : static_cast<NodeId>(number);
}

Marks CompactBase::MarksOf(Heap& /*heap*/, NodeId node) {
  return {.value = node_values_.empty() ? kNil : node_values_[node]};
}

void CompactBase::Links(Heap& heap, NodeId node, LinkQuery query, std::vector<Link>& links) {
  const auto [direction, other, with_marks] = query;
  const bool valued = with_marks && !out_.values.empty();
  if (direction == kIn && in_.starts.empty()) IndexInpointing(heap);
  const Adjacency& rows = direction == kOut ? out_.rows : in_;
  std::span<const NodeId> ends = rows.Of(node);
  if (other) {
    const auto [first, last] = std::equal_range(ends.begin(), ends.end(), Find(heap, other));
    ends = {first, last};
  }
  links.reserve(links.size() + ends.size());
  for (const NodeId& end : ends) {
    size_t at = &end - rows.ends.data();
    if (direction == kIn && (valued || !out_.labels.empty())) at = out_positions_[at];
    links.push_back({out_.names[out_.labels.empty() ? 0 : out_.labels[at]],
                     Name(heap, end),
                     {.value = valued ? out_.values[at] : kNil}});
  }
}

void CompactBase::IndexInpointing(Heap& heap) {
  const Adjacency& out = out_.rows;
  const size_t count = out.ends.size();
  const bool plain = out_.labels.empty() && out_.values.empty();
  heap.Require((count * (plain ? 1 : 2) + out.starts.size()) * sizeof(uint32_t));
  Adjacency in = {std::vector<uint32_t>(out.starts.size() + 1), std::vector<NodeId>(count)};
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
  in_ = std::move(in);
  out_positions_ = std::move(positions);
  Touch();
}

void CompactBase::Trace(Tracer& tracer) {
  names_.Trace(tracer);
  node_values_.Trace(tracer);
  out_.names.Trace(tracer);
  out_.values.Trace(tracer);
}

size_t CompactBase::Bytes() const {
  size_t numbers = out_.labels.capacity() + out_positions_.capacity();
  for (const Adjacency* rows : {&out_.rows, &in_}) {
    numbers += rows->starts.capacity() + rows->ends.capacity();
  }
  return sizeof(*this) + names_.Bytes() + node_values_.Bytes() + out_.names.Bytes() +
         out_.values.Bytes() + numbers * sizeof(uint32_t);
}

}  // namespace lnf::graph
