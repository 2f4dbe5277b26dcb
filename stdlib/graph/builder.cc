#include "stdlib/graph/builder.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "runtime/memory/canonical.h"
#include "stdlib/graph/compact.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

constexpr size_t kMaxCount = UINT32_MAX - 2;
constexpr size_t kCheckEvery = 1 << 14;
// How many edges ahead their scattered memory is asked for.
constexpr size_t kAhead = 32;
// At the peak, in Finish.
constexpr size_t kBytesPerNode = 56, kBytesPerEdge = 20;

template <typename T>
void SetSparse(std::vector<T>& items, size_t index, T item) {
  if (item == T()) return;
  if (index >= items.size()) items.resize(index + 1);
  items[index] = item;
}

template <typename T>
T GetSparse(const std::vector<T>& items, size_t index) {
  return index < items.size() ? items[index] : T();
}

}  // namespace

uint32_t Builder::Names::Number(Term name) {
  if (const auto index = static_cast<size_t>(name.small());
      name.IsSmall() && index < direct.size()) {
    count += direct[index] ? 0 : 1;
    direct[index] = true;
    return index;
  }
  return numbers.Of(name.bits(), [&] {
    if (direct.size() + terms.size() >= kMaxCount) throw OutOfMemory("a graph passed 2^32 nodes");
    terms.push_back(name);
    ++count;
    return static_cast<uint32_t>(direct.size() + terms.size() - 1);
  });
}

std::vector<uint32_t> Builder::Names::Rank(Heap& heap) {
  numbers = {};
  std::vector<std::pair<Term, uint32_t>> order;
  order.reserve(count);
  for (uint32_t i = 0; i < direct.size(); ++i) {
    if (direct[i]) order.emplace_back(Term::Small(i), i);
  }
  for (uint32_t i = 0; i < terms.size(); ++i) order.emplace_back(terms[i], direct.size() + i);
  std::vector<uint32_t> ranks(order.empty() ? 0 : order.back().second + 1);
  if (!terms.empty()) {
    std::sort(order.begin(), order.end(),
              [&](const auto& a, const auto& b) { return Before{heap}(a.first, b.first); });
  }
  terms.resize(order.size());
  for (uint32_t i = 0; i < order.size(); ++i) {
    terms[i] = order[i].first;
    ranks[order[i].second] = i;
  }
  return ranks;
}

void Builder::SetValue(uint32_t node, Term value) {
  if (value != kNil || node < node_values_.size()) SetSparse(node_values_, node, value);
}

void Builder::AddEdge(uint32_t from, uint32_t label, uint32_t to, Term value) {
  const size_t index = edges_.size();
  if (index == kMaxCount) throw OutOfMemory("a graph passed 2^32 edges");
  edges_.push_back({from, to});
  SetSparse(edge_labels_, index, label);
  SetSparse(edge_values_, index, value);
  if (edges_.size() % kCheckEvery != 0) return;
  machine_.heap().Require(
      bytes_held_ + nodes_.count * kBytesPerNode + edges_.size() * kBytesPerEdge +
      2 * edge_labels_.size() * sizeof(uint32_t) + 2 * edge_values_.size() * sizeof(Term));
  stopped_ = machine_.ShouldStop();
}

// A counting sort by first node, and then each row by itself.
bool Builder::FillRows(CompactEdges& edges, const std::vector<uint32_t>& node_ranks) {
  struct Slot {
    uint32_t to, index;
  };
  std::vector<uint32_t> starts(nodes_.count + 2);
  for (Ends& ends : edges_) ends = {node_ranks[ends.from], node_ranks[ends.to]};
  for (const Ends& ends : edges_) ++starts[ends.from + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Slot> slots(edges_.size());
  for (uint32_t i = 0; i < edges_.size(); ++i) {
    if (i + 2 * kAhead < edges_.size()) {
      __builtin_prefetch(&starts[edges_[i + 2 * kAhead].from + 1]);
      __builtin_prefetch(&slots[starts[edges_[i + kAhead].from + 1]]);
    }
    slots[starts[edges_[i].from + 1]++] = {edges_[i].to, i};
  }
  edges_ = std::vector<Ends>();

  const std::vector<uint32_t> label_ranks = labels_.Rank(machine_.heap());
  const auto label = [&](const Slot& slot) {
    return label_ranks[GetSparse(edge_labels_, slot.index)];
  };
  const bool labelled = label_ranks.size() > 1;
  const bool valued = !edge_values_.empty();
  Adjacency& rows = edges.rows;
  rows.starts.reserve(nodes_.count + 1);
  rows.ends.reserve(slots.size());
  edges.labels.reserve(labelled ? slots.size() : 0);
  edges.values.reserve(valued ? slots.size() : 0);
  for (size_t node = 0; node < nodes_.count; ++node) {
    if (node % kCheckEvery == kCheckEvery - 1 && machine_.ShouldStop()) return false;
    rows.starts.push_back(rows.ends.size());
    const auto last = slots.begin() + starts[node + 1];
    auto slot = slots.begin() + starts[node];
    std::sort(slot, last, [&](const Slot& a, const Slot& b) {
      if (a.to != b.to) return a.to < b.to;
      return std::tuple(label(a), a.index) < std::tuple(label(b), b.index);
    });
    while (slot != last) {
      if (valued && slots.end() - slot > ptrdiff_t{kAhead}) {
        __builtin_prefetch(
            &edge_values_[std::min<size_t>(slot[kAhead].index, edge_values_.size() - 1)]);
      }
      const Slot first = *slot;
      Term value;
      for (; slot != last && slot->to == first.to && label(*slot) == label(first); ++slot) {
        const Term next = GetSparse(edge_values_, slot->index);
        if (!next) continue;
        if (value && value.IsReduced() && next.IsReduced() && !SameAtom(value, next)) ++conflicts_;
        value = next;
      }
      rows.ends.push_back(first.to);
      if (labelled) edges.labels.push_back(label(first));
      if (valued) edges.values.push_back(value ? value : kNil);
    }
  }
  rows.starts.push_back(rows.ends.size());
  return true;
}

std::optional<Graph> Builder::Finish() {
  if (stopped_) return std::nullopt;
  Heap& heap = machine_.heap();
  const std::vector<uint32_t> ranks = nodes_.Rank(heap);
  CompactEdges edges;
  if (!FillRows(edges, ranks)) return std::nullopt;
  for (const Term name : labels_.terms) edges.names.push_back(name);
  TermVector values;
  while (!node_values_.empty() && values.size() < nodes_.count) values.push_back(kNil);
  for (size_t node = 0; node < node_values_.size(); ++node) {
    if (node_values_[node]) values.Set(ranks[node], node_values_[node]);
  }
  const bool may_weigh_negative = std::ranges::any_of(edges.values.span(), MayWeighNegative);
  // The heap takes its size now, to tell whether a collection is due.
  Graph graph(heap, heap.Make<CompactBase>(nodes_.terms, std::move(values), std::move(edges)));
  graph.set_may_weigh_negative(may_weigh_negative);
  return graph;
}

}  // namespace lnf::graph
