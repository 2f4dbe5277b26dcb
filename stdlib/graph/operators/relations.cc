// The candidates for the predicates NODE-IN and EDGE-IN of graphs.lnf. An argument is [name] if it
// is bound, and [] if it is not.
#include "runtime/memory/canonical.h"
#include "stdlib/graph/operation.h"
#include "stdlib/graph/value.h"
#include "stdlib/stdlib.h"

namespace lnf::graph {
namespace {

Term Bound(Term argument) { return argument.IsPair() ? argument.hd() : Term(); }

// For each name of an edge, the list of the nodes that such an edge leaves.
struct EdgeIndex final : Foreign {
  void Trace(Tracer& tracer) override {
    edges.Trace(tracer);
    sources.Trace(tracer);
  }
  size_t Bytes() const override { return sizeof(*this) + edges.Bytes() + sources.Bytes(); }

  TermIndex edges;
  TermVector sources;
};

Term Sources(Operation& op, Term edge) {
  if (EdgeIndexOf(op.graph_term()) == kNil) {
    EdgeIndex& index = *op.heap().Make<EdgeIndex>();
    const std::vector<Term> nodes = op.graph().Nodes();
    for (size_t i = nodes.size(); i-- > 0;) {
      if (op.Tick()) return kNil;
      for (const Link& link :
           op.graph().Links(nodes[i], {.direction = kOut, .with_marks = false})) {
        const size_t number = index.edges.Insert(link.edge);
        if (number == index.sources.size()) index.sources.push_back(kNil);
        const Term list = index.sources[number];
        if (list != kNil && list.hd() == nodes[i]) continue;
        index.sources.Set(number, Pair(op.heap(), nodes[i], list));
      }
    }
    index.Touch();
    SetEdgeIndex(op.heap(), op.graph_term(), index.term());
  }
  const EdgeIndex& index = *As<EdgeIndex>(EdgeIndexOf(op.graph_term()));
  const size_t number = index.edges.Find(edge);
  return number == TermIndex::kAbsent ? kNil : index.sources[number];
}

// [from,edge,to] for the edges of one node, before `rest`.
Term Triples(Operation& op, Term node, Direction direction, Term edge, Term other, Term rest) {
  const std::vector<Link> links = op.graph().Links(node, {direction, other, false});
  for (size_t i = links.size(); i-- > 0;) {
    if (edge && links[i].edge != edge) continue;
    Term triple[] = {node, links[i].edge, links[i].node};
    if (direction == kIn) std::swap(triple[0], triple[2]);
    rest = Pair(op.heap(), List(op.heap(), triple), rest);
  }
  return rest;
}

Term LazyEdges(Operation& op, Term nodes, Term edge) {
  if (nodes == kNil) return kNil;
  return Call(op.heap(), FunctorNamed(op.heap(), "%EDGES-FROM"), {nodes, edge, op.graph_term()});
}

Term EdgesFrom(Operation& op) {
  return Triples(op, op[0].hd(), kOut, Bound(op[1]), {}, LazyEdges(op, op[0].tl(), op[1]));
}

Term EdgesMatching(Operation& op) {
  const Term from = Bound(op[0]), edge = Bound(op[1]), to = Bound(op[2]);
  if (from) return Triples(op, from, kOut, edge, to, kNil);
  if (to) return Triples(op, to, kIn, edge, {}, kNil);
  return LazyEdges(op, edge ? Sources(op, edge) : List(op.heap(), op.graph().Nodes()), op[1]);
}

Term NodesMatching(Operation& op) {
  if (op[0] == kNil) return List(op.heap(), op.graph().Nodes());
  return op.graph().FindNode(op[0].hd()) ? op[0] : kNil;
}

constexpr Functor kFunctors[] = {
    {.name = "%NODES-MATCHING",
     .library = kLibrary,
     .rules = "%NODES-MATCHING node g → the nodes that it can be",
     .needs = {kCanonical, kReduced},
     .fire = [](Redex& r) { return FireAs(r, "NODE-IN", NodesMatching); }},
    {.name = "%EDGES-MATCHING",
     .library = kLibrary,
     .rules = "%EDGES-MATCHING from edge to g → each [from,edge,to] that they can be",
     .needs = {kCanonical, kCanonical, kCanonical, kReduced},
     .fire = [](Redex& r) { return FireAs(r, "EDGE-IN", EdgesMatching); }},
    {.name = "%EDGES-FROM",
     .library = kLibrary,
     .rules = "%EDGES-FROM nodes edge g → each [from,edge,to] that starts at one of the nodes",
     .needs = {kReduced, kReduced, kReduced},
     .fire = [](Redex& r) { return FireAs(r, "EDGE-IN", EdgesFrom); }},
};

}  // namespace
}  // namespace lnf::graph

namespace lnf {
Family GraphRelationFunctors() { return graph::kFunctors; }
}  // namespace lnf
