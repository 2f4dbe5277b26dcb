// SHORTEST-PATH: Dijkstra's algorithm, and Bellman and Ford's from the first negative weight on.
// It reduces the values of the edges that it meets, so the search is an object that can wait.
#include <algorithm>
#include <cfloat>

#include "runtime/numbers/number.h"
#include "stdlib/graph/operation.h"
#include "stdlib/graph/paths/walker.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

enum Slot : uint8_t { kFrom, kTo, kGraph, kSearch, kWeight };

int Compare(Term a, Term b) {
  if (a.IsSmall() && b.IsSmall()) return (a.small() > b.small()) - (a.small() < b.small());
  if (a.IsFloat() && b.IsFloat()) return (a.real() > b.real()) - (a.real() < b.real());
  return CompareNumbers(a, b);
}

class PathSearch final : public Foreign {
 public:
  PathSearch(const Graph& graph, Term from, Term to)
      : walker_(graph, /*with_values=*/true),
        from_(walker_.Number(from)),
        to_(walker_.Number(to)),
        exhaustive_(graph.may_weigh_negative()) {
    Start();
  }

  Term Run(Operation& op) {
    Touch();
    while (current_.node != kNoNode || Advance()) {
      if (op.Tick()) return {};
      if (const Term request = RelaxAll(op); request || op.failed()) return request;
      // Costs and the values read from a file become garbage. A collection traces the whole search.
      if (op.heap().WantsCollection() && op.heap().MajorIsDue()) return Redex::Again();
    }
    if (!labels_[to_].cost) return kNil;
    Term path = kNil;
    for (NodeId node = to_; node != kNoNode; node = labels_[node].before) {
      path = Pair(op.heap(), walker_.Name(node), path);
    }
    return Pair(op.heap(), labels_[to_].cost, path);
  }

  void Trace(Tracer& tracer) override {
    walker_.Trace(tracer);
    for (Label& label : labels_) tracer.Visit(label.cost);
    for (Entry& entry : queue_) tracer.Visit(entry.key);
  }
  size_t Bytes() const override {
    return sizeof(*this) + walker_.Bytes() + labels_.capacity() * sizeof(Label) +
           queue_.capacity() * sizeof(Entry);
  }

 private:
  // The best path to a node so far.
  struct Label {
    Term cost;  // null if there is none
    uint64_t ticket = 0;
    NodeId before = kNoNode;
    uint32_t hops = 0;
  };
  // Tickets settle ties, so that the path depends on the graph and not on how it is stored.
  struct Entry {
    Term key;
    uint64_t ticket = 0;
    NodeId node = kNoNode;

    bool operator<(const Entry& rival) const {
      const int order = Compare(key, rival.key);
      return order != 0 ? order > 0 : ticket > rival.ticket;
    }
  };

  void Start() {
    labels_.assign(walker_.size(), {});
    labels_[from_].cost = Term::Small(0);
    queue_.assign(1, {Term::Small(0), 0, from_});
    current_ = {};
    labelled_ = 1;
  }

  // Picks the node whose edges come next. False at the end of the search.
  bool Advance() {
    while (!queue_.empty()) {
      const Entry next = queue_.front();
      const bool stale = next.ticket != labels_[next.node].ticket;
      if (!stale) {
        if (next.node == to_ && !exhaustive_) return false;
        successors_ = walker_.Successors(next.node);
        labels_.resize(walker_.size());
        for (const NodeId node : successors_) __builtin_prefetch(&labels_[node]);
      }
      std::pop_heap(queue_.begin(), queue_.end());
      queue_.pop_back();
      if (!queue_.empty()) {
        __builtin_prefetch(&labels_[queue_.front().node]);
        walker_.ExpectLater(queue_.front().node);
      }
      if (stale) continue;
      current_ = {next.node, 0};
      return true;
    }
    return false;
  }

  // Null once the current node is done with, else a request or a held call.
  Term RelaxAll(Operation& op) {
    Redex& r = op.redex();
    for (; current_.edge < successors_.size(); ++current_.edge, current_.asked = false) {
      Term weight =
          current_.asked ? r[kWeight] : Follow(walker_.EdgeValue(current_.node, current_.edge));
      if (!weight.IsReduced()) {
        current_.asked = true;
        r[kWeight] = weight;
        return Redex::Reduce(kWeight);
      }
      if (weight.IsHeld()) return r.HeldBy(weight);
      if (!weight.IsNumber()) weight = Term::Small(1);
      if (exhaustive_ && !in_rounds_ && Sign(weight) < 0) {
        Start();
        in_rounds_ = true;
        return {};
      }
      Relax(op, successors_[current_.edge], weight);
      if (op.failed()) return {};
    }
    current_ = {};
    return {};
  }

  void Relax(Operation& op, NodeId node, Term weight) {
    const Label& here = labels_[current_.node];
    Label& there = labels_[node];
    // A float that is no better is not worth allocating.
    if (there.cost.IsReduced() && there.cost.IsFloat() && here.cost.IsFloat() && weight.IsFloat() &&
        here.cost.real() + weight.real() >= there.cost.real()) {
      return;
    }
    Term cost = Add(op.heap(), here.cost, weight);
    // The largest float is what a file's infinity is read as.
    for (const Term part : {here.cost, weight}) {
      if (!cost && part.IsFloat() && part.real() == DBL_MAX) cost = part;
    }
    if (!cost) {
      op.Fail({"the cost of a path to ", walker_.Name(node), " is too large for a float"});
      return;
    }
    if (there.cost && Compare(cost, there.cost) >= 0) return;
    // Without a negative weight, only the rounding of a float could improve on a finished node.
    if (!in_rounds_ && there.cost && Compare(there.cost, here.cost) <= 0) return;
    const uint32_t hops = here.hops + 1;
    queue_.push_back({in_rounds_ ? Term::Small(hops) : cost, ++tickets_, node});
    std::push_heap(queue_.begin(), queue_.end());
    if (!there.cost) ++labelled_;
    there = {cost, tickets_, current_.node, hops};
    if (in_rounds_ && (hops >= labelled_ || (tickets_ % labels_.size() == 0 && Loops(node)))) {
      op.Fail({"a cycle of negative weight can be reached from ", op[kFrom]});
    }
  }

  // Whether the way back from the node never ends, which shows a negative cycle early.
  bool Loops(NodeId node) const {
    for (size_t steps = 0; node != kNoNode; node = labels_[node].before) {
      if (++steps > labelled_) return true;
    }
    return false;
  }

  Walker walker_;
  const NodeId from_, to_;
  const bool exhaustive_;   // an edge beyond the goal may yet lower its cost
  bool in_rounds_ = false;  // nodes come in order of hops, not cost, and may come again
  std::vector<Label> labels_;
  size_t labelled_ = 0;
  std::vector<Entry> queue_;
  uint64_t tickets_ = 0;
  std::span<const NodeId> successors_;
  struct Position {
    NodeId node = kNoNode;
    size_t edge = 0;
    bool asked = false;  // for the value of that edge
  } current_;
};

Term ShortestPath(Operation& op) {
  Redex& r = op.redex();
  if (r[kSearch] == kNil) {
    if (!op.RequireNode(r[kFrom], SpaceView()) || !op.RequireNode(r[kTo], SpaceView())) return {};
    r[kSearch] = op.heap().Make<PathSearch>(op.graph(), r[kFrom], r[kTo])->term();
  }
  return As<PathSearch>(r[kSearch])->Run(op);
}

constexpr Functor kFunctors[] = {
    {.name = "SHORTEST-PATH",
     .library = kLibrary,
     .rules = "SHORTEST-PATH from to g → [cost•nodes] of a cheapest path, or [] if there is none; "
              "an edge costs its value if that is a number, else 1",
     .needs = {kCanonical, kCanonical, kReduced},
     .scratch = 2,
     .fire = Fire<ShortestPath>},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphShortestPathFunctors() { return graph::kFunctors; }
}  // namespace lnf
