// Reachability, order and components.
#include <algorithm>
#include <numeric>
#include <queue>

#include "stdlib/graph/operation.h"
#include "stdlib/graph/paths/walker.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

Term NamesOf(Heap& heap, const Walker& walker, std::span<const NodeId> nodes) {
  Term list = kNil;
  for (size_t i = nodes.size(); i-- > 0;) list = Pair(heap, walker.Name(nodes[i]), list);
  return list;
}

// A breadth-first search from the first argument.
Term Spread(Operation& op, bool with_hops) {
  if (!op.RequireNode(op[0], SpaceView())) return {};
  Walker walker(op.graph());
  std::vector<NodeId> found = {walker.Number(op[0])};
  std::vector<uint32_t> hops(walker.size(), kNoNode);
  hops[found[0]] = 0;
  for (size_t next = 0; next < found.size(); ++next) {
    if (op.Tick()) return {};
    if (next + 16 < found.size()) {
      walker.ExpectLater(found[next + 16]);
      walker.ExpectSoon(found[next + 8]);
    }
    const std::span<const NodeId> successors = walker.Successors(found[next]);
    hops.resize(walker.size(), kNoNode);
    const uint32_t further = hops[found[next]] + 1;
    for (const NodeId node : successors) {
      if (hops[node] != kNoNode) continue;
      hops[node] = further;
      found.push_back(node);
    }
  }
  walker.Sort(found);
  Heap& heap = op.heap();
  if (!with_hops) return NamesOf(heap, walker, found);
  Term list = kNil;
  for (size_t i = found.size(); i-- > 0;) {
    list = Pair(heap, Pair(heap, walker.Name(found[i]), Term::Small(hops[found[i]])), list);
  }
  return list;
}

Term Reachable(Operation& op) { return Spread(op, false); }
Term Distances(Operation& op) { return Spread(op, true); }

// Each node that is still `waiting` has an edge from another such, so going back finds a cycle.
Term NameCycle(Operation& op, Walker& walker, const std::vector<uint32_t>& waiting) {
  std::vector<NodeId> before(waiting.size());
  NodeId at = 0;
  for (auto node = static_cast<NodeId>(waiting.size()); node-- > 0;) {
    if (waiting[node] == 0) continue;
    if (op.Tick()) return {};
    at = node;
    for (const NodeId next : walker.Successors(node)) before[next] = node;
  }
  for (size_t i = 0; i < waiting.size(); ++i) at = before[at];
  std::vector<NodeId> cycle = {at};
  while (before[cycle.back()] != at) cycle.push_back(before[cycle.back()]);
  std::ranges::reverse(cycle);
  std::ranges::rotate(cycle, std::ranges::min_element(cycle));
  cycle.push_back(cycle[0]);
  return op.Fail({"the graph has the cycle ", NamesOf(op.heap(), walker, cycle)});
}

Term TopologicalOrder(Operation& op) {
  Walker walker(op.graph());
  walker.NumberAll();
  std::vector<uint32_t> waiting(walker.size());
  for (NodeId node = 0; node < waiting.size(); ++node) {
    if (op.Tick()) return {};
    for (const NodeId next : walker.Successors(node)) ++waiting[next];
  }
  std::priority_queue<NodeId, std::vector<NodeId>, std::greater<>> ready;
  for (NodeId node = 0; node < waiting.size(); ++node) {
    if (waiting[node] == 0) ready.push(node);
  }
  std::vector<NodeId> order;
  while (!ready.empty()) {
    if (op.Tick()) return {};
    order.push_back(ready.top());
    ready.pop();
    for (const NodeId next : walker.Successors(order.back())) {
      if (--waiting[next] == 0) ready.push(next);
    }
  }
  if (order.size() == waiting.size()) return NamesOf(op.heap(), walker, order);
  return op.graph().failure().empty() ? NameCycle(op, walker, waiting) : Term();
}

// The sets of nodes that have the same leader, which is one of them.
Term Partition(Heap& heap, const Walker& walker, const std::vector<NodeId>& leaders) {
  std::vector<Term> sets(leaders.size(), kNil);
  std::vector<NodeId> least(leaders.size());
  for (auto node = static_cast<NodeId>(leaders.size()); node-- > 0;) {
    sets[leaders[node]] = Pair(heap, walker.Name(node), sets[leaders[node]]);
    least[leaders[node]] = node;
  }
  Term list = kNil;
  for (auto node = static_cast<NodeId>(leaders.size()); node-- > 0;) {
    if (least[leaders[node]] == node) list = Pair(heap, sets[leaders[node]], list);
  }
  return list;
}

Term Components(Operation& op) {
  Walker walker(op.graph());
  walker.NumberAll();
  std::vector<NodeId> leaders(walker.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto find = [&](NodeId node) {
    while (leaders[node] != node) node = leaders[node] = leaders[leaders[node]];
    return node;
  };
  for (NodeId node = 0; node < leaders.size(); ++node) {
    if (op.Tick()) return {};
    for (const NodeId next : walker.Successors(node)) {
      const NodeId a = find(node), b = find(next);
      leaders[std::max(a, b)] = std::min(a, b);
    }
  }
  for (NodeId& leader : leaders) leader = leaders[leader];
  return Partition(op.heap(), walker, leaders);
}

// Tarjan's algorithm, with stacks of its own.
Term StrongComponents(Operation& op) {
  struct Visit {
    NodeId node;
    uint32_t low;
    size_t first_successor;  // in `untried`
  };
  constexpr uint32_t kUnseen = 0, kAssigned = UINT32_MAX;
  Walker walker(op.graph());
  walker.NumberAll();
  std::vector<uint32_t> order(walker.size(), kUnseen);
  std::vector<NodeId> leaders(walker.size()), open, untried;
  std::vector<Visit> visits;
  uint32_t clock = 0;
  const auto enter = [&](NodeId node) {
    Visit visit = {node, order[node] = ++clock, untried.size()};
    const std::span<const NodeId> successors = walker.Successors(node);
    for (const NodeId next : successors) {
      __builtin_prefetch(&order[next]);
      walker.ExpectLater(next);
    }
    for (const NodeId next : successors) {
      if (order[next] == kUnseen) {
        untried.push_back(next);
      } else {
        visit.low = std::min(visit.low, order[next]);
      }
    }
    open.push_back(node);
    visits.push_back(visit);
  };
  for (NodeId root = 0; root < order.size(); ++root) {
    if (order[root] == kUnseen) enter(root);
    while (!visits.empty()) {
      const Visit visit = visits.back();
      if (untried.size() > visit.first_successor) {
        // One that was seen since is a descendant, which has passed up its `low` already.
        const NodeId next = untried.back();
        untried.pop_back();
        if (order[next] == kUnseen) enter(next);
        continue;
      }
      if (op.Tick()) return {};
      visits.pop_back();
      if (visit.low < order[visit.node]) {
        visits.back().low = std::min(visits.back().low, visit.low);
        continue;
      }
      for (; order[visit.node] != kAssigned; open.pop_back()) {
        leaders[open.back()] = visit.node;
        order[open.back()] = kAssigned;
      }
    }
  }
  return Partition(op.heap(), walker, leaders);
}

constexpr Functor kFunctors[] = {
    {.name = "REACHABLE",
     .library = kLibrary,
     .rules = "REACHABLE node g → the nodes that paths from it reach, itself included",
     .needs = {kCanonical, kReduced},
     .fire = Fire<Reachable>},
    {.name = "DISTANCES",
     .library = kLibrary,
     .rules = "DISTANCES node g → [other•fewest edges to it] for each node that it reaches",
     .needs = {kCanonical, kReduced},
     .fire = Fire<Distances>},
    {.name = "TOPOLOGICAL-ORDER",
     .library = kLibrary,
     .rules = "TOPOLOGICAL-ORDER g → the nodes, each after all that point to it, least first",
     .needs = {kReduced},
     .fire = Fire<TopologicalOrder>},
    {.name = "COMPONENTS",
     .library = kLibrary,
     .rules = "COMPONENTS g → the sets of nodes that edges join, whatever their direction",
     .needs = {kReduced},
     .fire = Fire<Components>},
    {.name = "STRONG-COMPONENTS",
     .library = kLibrary,
     .rules = "STRONG-COMPONENTS g → the sets of nodes that all reach each other",
     .needs = {kReduced},
     .fire = Fire<StrongComponents>},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphPathFunctors() { return graph::kFunctors; }
}  // namespace lnf
