// A graph as a term.
#pragma once

#include <optional>

#include "stdlib/graph/graph.h"

namespace lnf::graph {

// `term` is reduced.
bool IsGraph(Term term);
// Nothing if it is not a graph. Its base is then bound by its sizes.
std::optional<Graph> AsGraph(Heap& heap, Term term);

// It is cheaper with `earlier`, the graph that this one was made from.
Term ToTerm(const Graph& graph, Term earlier = {});

// The index of relations.cc, which a graph gets when it is first needed. [] until then.
Term EdgeIndexOf(Term graph);
void SetEdgeIndex(Heap& heap, Term graph, Term index);

}  // namespace lnf::graph
