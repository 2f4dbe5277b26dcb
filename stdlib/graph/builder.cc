#include "stdlib/graph/builder.h"

#include <algorithm>
#include <cfloat>
#include <numeric>
#include <tuple>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/numbers/number.h"
#include "stdlib/graph/compact.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

constexpr size_t kMaxEdges = UINT32_MAX - 2;
constexpr size_t kCheckEvery = 1 << 13;
// How many edges ahead their scattered memory is asked for.
constexpr size_t kAhead = 32;
// At the peak, in Finish.
constexpr size_t kBytesPerNode = 40, kBytesPerEdge = 8, kBytesPerSlot = 12;

template <typename T>
void SetSparse(std::vector<T>& items, size_t index, T item) {
  if (item == T()) return;
  if (index == items.size()) return items.push_back(item);
  if (index > items.size()) items.resize(index + 1);
  items[index] = item;
}

template <typename T>
T GetSparse(const std::vector<T>& items, size_t index) {
  return index < items.size() ? items[index] : T();
}

// Of two values of one edge, which are reduced unless the rule is kLast. Numbers go before text.
Term Combine(Heap& heap, Parallel rule, Term earlier, Term later) {
  if (rule == Parallel::kLast) return later;
  if (rule == Parallel::kFirst) return earlier;
  if (!earlier.IsNumber() || !later.IsNumber()) return earlier.IsNumber() ? earlier : later;
  if (rule == Parallel::kSum) {
    const Term sum = Add(heap, earlier, later);
    return sum ? sum : Float(heap, Sign(later) * DBL_MAX);
  }
  return (CompareNumbers(later, earlier) < 0) == (rule == Parallel::kLeast) ? later : earlier;
}

}  // namespace

uint32_t GraphBuilder::Number(NameNumbering& names, Term name) {
  const uint32_t number = names.Number(name, edges_.size());
  Tick();
  return number;
}

Term GraphBuilder::Rename(Terms names) {
  CheckRoom(bytes_held_ + nodes_.Bytes());
  NameNumbering renamed;
  for (size_t i = 0; i < names.size(); ++i) {
    if (renamed.Number(names[i], edges_.size()) != i) return names[i];
  }
  nodes_ = std::move(renamed);
  return {};
}

void GraphBuilder::SetValue(uint32_t node, Term value) {
  if (value != kNil || node < node_values_.size()) SetSparse(node_values_, node, value);
}

void GraphBuilder::AddEdge(uint32_t from, uint32_t label, uint32_t to, Term value,
                           bool undirected) {
  const size_t index = edges_.size();
  if (index == kMaxEdges) throw OutOfMemory("a graph passed 2^32 edges");
  edges_.push_back({from, to});
  SetSparse(edge_labels_, index, label);
  SetSparse(edge_values_, index, value);
  SetSparse(undirected_, index, undirected);
  Tick();
}

void GraphBuilder::Tick() {
  if (++ticks_ % kCheckEvery == 0) CheckRoom(bytes_held_);
}

void GraphBuilder::CheckRoom(size_t bytes_held) {
  bytes_held_ = bytes_held;
  const size_t ways = all_undirected_ || !undirected_.empty() ? 2 : 1;
  const size_t labels = parallel_ == Parallel::kAll ? edges_.size() : edge_labels_.size();
  machine_.heap().Require(
      bytes_held_ + nodes_.Bytes() + labels_.Bytes() + nodes().size() * kBytesPerNode +
      edges_.size() * (kBytesPerEdge + ways * kBytesPerSlot) +
      (1 + ways) * (labels * sizeof(uint32_t) + edge_values_.size() * sizeof(Term)) +
      2 * node_values_.size() * sizeof(Term));
  stopped_ = stopped_ || machine_.ShouldStop();
}

// A counting sort, which keeps the edges of a row in the order in which they came.
std::vector<GraphBuilder::Slot> GraphBuilder::SortByFirstNode(const std::vector<uint32_t>& ranks,
                                                              std::vector<uint32_t>& starts) {
  // Each start is kept one place late, so that filling the rows moves it to its own.
  starts.assign(ranks.size() + 2, 0);
  const auto has_mirror = [&](size_t i) { return IsMirrored(i) && edges_[i].from != edges_[i].to; };
  size_t count = edges_.size();
  for (Ends& ends : edges_) ends = {ranks[ends.from], ranks[ends.to]};
  for (size_t i = 0; i < edges_.size(); ++i) {
    ++starts[edges_[i].from + 2];
    if (!has_mirror(i)) continue;
    ++starts[edges_[i].to + 2];
    if (++count > kMaxEdges) throw OutOfMemory("a graph passed 2^32 edges");
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Slot> slots(count);
  for (uint32_t i = 0; i < edges_.size(); ++i) {
    if (i + 2 * kAhead < edges_.size()) {
      __builtin_prefetch(&starts[edges_[i + 2 * kAhead].from + 1]);
      __builtin_prefetch(slots.data() + starts[edges_[i + kAhead].from + 1]);
    }
    slots[starts[edges_[i].from + 1]++] = {edges_[i].to, i};
    if (has_mirror(i)) slots[starts[edges_[i].to + 1]++] = {edges_[i].from, i};
  }
  edges_ = std::vector<Ends>();
  return slots;
}

Term GraphBuilder::Merge(std::span<const Slot> parallels, bool is_loop) {
  Term merged, previous;
  for (const Slot& slot : parallels) {
    const size_t halves = IsMirrored(slot.index) && !is_loop ? 1 : 2;
    if (&slot != parallels.data()) half_repeats_ += halves;
    Term value = GetSparse(edge_values_, slot.index);
    if (!value && parallel_ == Parallel::kSum) value = Term::Small(1);
    if (!value) continue;
    if (previous && previous.IsReduced() && value.IsReduced() && !SameAtom(previous, value)) {
      half_conflicts_ += halves;
    }
    previous = value;
    merged = merged ? Combine(machine_.heap(), parallel_, merged, value) : value;
  }
  return merged;
}

uint32_t GraphBuilder::NthLabel(uint32_t label, uint32_t nth) {
  if (nth == 1) return label;
  return nth_labels_.Of(uint64_t{label} << 32 | nth, [&] {
    return Label(CanonicalList(machine_.heap(), {labels()[label], Term::Small(nth)}));
  });
}

// Until RankLabels, the labels are numbers in order of first mention.
bool GraphBuilder::FillRows(CompactEdges& edges, const std::vector<uint32_t>& node_ranks) {
  std::vector<uint32_t> starts;
  std::vector<Slot> slots = SortByFirstNode(node_ranks, starts);
  const auto label = [&](const Slot& slot) { return GetSparse(edge_labels_, slot.index); };
  const bool labelled = labels().size() > 1 || parallel_ == Parallel::kAll;
  const bool valued = !edge_values_.empty() || parallel_ == Parallel::kSum;
  Adjacency& rows = edges.rows;
  rows.starts.reserve(node_ranks.size() + 1);
  rows.ends.reserve(slots.size());
  edges.labels.reserve(labelled ? slots.size() : 0);
  edges.values.reserve(valued ? slots.size() : 0);
  const auto add = [&](uint32_t to, uint32_t number, Term value) {
    rows.ends.push_back(to);
    if (labelled) edges.labels.push_back(number);
    if (valued) edges.values.push_back(value ? value : kNil);
  };
  for (size_t node = 0; node < node_ranks.size(); ++node) {
    if (node % kCheckEvery == kCheckEvery - 1 && machine_.ShouldStop()) return false;
    rows.starts.push_back(rows.ends.size());
    const auto last = slots.begin() + starts[node + 1];
    auto slot = slots.begin() + starts[node];
    std::sort(slot, last, [&](const Slot& a, const Slot& b) {
      if (a.to != b.to) return a.to < b.to;
      return std::tuple(label(a), a.index) < std::tuple(label(b), b.index);
    });
    while (slot != last) {
      if (!edge_values_.empty() && slots.end() - slot > ptrdiff_t{kAhead}) {
        __builtin_prefetch(
            &edge_values_[std::min<size_t>(slot[kAhead].index, edge_values_.size() - 1)]);
      }
      const auto first = slot++;
      while (slot != last && slot->to == first->to && label(*slot) == label(*first)) ++slot;
      if (slot - first > 1 && parallel_ != Parallel::kAll) {
        add(first->to, label(*first), Merge({first, slot}, first->to == node));
        continue;
      }
      for (auto each = first; each != slot; ++each) {
        add(each->to, NthLabel(label(*each), each - first + 1),
            GetSparse(edge_values_, each->index));
      }
    }
  }
  rows.starts.push_back(rows.ends.size());
  return !stopped_;
}

// Puts the edges between each two nodes in the order of their labels.
void GraphBuilder::RankLabels(CompactEdges& edges) {
  const std::vector<uint32_t> ranks = labels_.Rank(machine_.heap());
  for (const Term name : labels()) edges.names.push_back(name);
  if (ranks.size() < 2) edges.labels = std::vector<uint32_t>();
  if (edges.labels.empty()) return;
  for (uint32_t& label : edges.labels) label = ranks[label];
  const Adjacency& rows = edges.rows;
  std::vector<std::pair<uint32_t, Term>> run;
  for (size_t node = 0; node + 1 < rows.starts.size(); ++node) {
    for (size_t first = rows.starts[node], last = first; first < rows.starts[node + 1];
         first = last) {
      while (last < rows.starts[node + 1] && rows.ends[last] == rows.ends[first]) ++last;
      if (last - first == 1) continue;
      run.clear();
      for (size_t at = first; at < last; ++at) {
        run.emplace_back(edges.labels[at], edges.values.empty() ? kNil : edges.values[at]);
      }
      std::ranges::sort(run, {}, &std::pair<uint32_t, Term>::first);
      for (size_t at = first; at < last; ++at) {
        edges.labels[at] = run[at - first].first;
        if (!edges.values.empty()) edges.values.Set(at, run[at - first].second);
      }
    }
  }
}

std::optional<Graph> GraphBuilder::Finish() {
  if (ticks_ >= kCheckEvery) CheckRoom(0);
  if (stopped_) return std::nullopt;
  Heap& heap = machine_.heap();
  const std::vector<uint32_t> ranks = nodes_.Rank(heap);
  CompactEdges edges;
  if (!FillRows(edges, ranks)) return std::nullopt;
  RankLabels(edges);
  TermVector values;
  while (!node_values_.empty() && values.size() < ranks.size()) values.push_back(kNil);
  for (size_t node = 0; node < node_values_.size(); ++node) {
    if (node_values_[node]) values.Set(ranks[node], node_values_[node]);
  }
  const bool may_weigh_negative = std::ranges::any_of(edges.values.span(), MayWeighNegative);
  // The heap takes its size now, to tell whether a collection is due.
  Graph graph(heap, heap.Make<CompactBase>(nodes(), std::move(values), std::move(edges)));
  graph.set_may_weigh_negative(may_weigh_negative);
  return graph;
}

}  // namespace lnf::graph
