#include "stdlib/graph/value.h"

#include <bit>

#include "runtime/build.h"
#include "stdlib/graph/describe.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {

const Graph& GraphValue::graph() const {
  const auto& sizes = graph_.settings().sizes;
  if (graph_.base() != nullptr) graph_.base()->Bound(sizes[kPage], sizes[kMemory]);
  return graph_;
}

void GraphValue::Trace(Tracer& tracer) {
  graph_.Trace(tracer);
  tracer.Visit(edge_index_);
}

// Takes off one setting; the printer comes back for the graph that is left.
Term GraphValue::Spelling(Heap& heap) {
  Graph rest = graph_;
  Settings& settings = rest.settings();
  if (settings.switches.off != 0) {
    const Term name = Word(heap, kSwitchNames[std::countr_zero(settings.switches.off)]);
    settings.switches.off &= settings.switches.off - 1;
    return Call(heap, FunctorNamed(heap, "SET-SWITCH"), {name, kFalse, ToTerm(rest)});
  }
  std::vector<Term> sizes;
  for (size_t size = 0; size < kSizeNames.size(); ++size) {
    if (settings.sizes[size] == 0) continue;
    sizes.push_back(Word(heap, kSizeNames[size]));
    sizes.push_back(Term::Small(std::exchange(settings.sizes[size], 0)));
  }
  if (!sizes.empty()) {
    return Call(heap, FunctorNamed(heap, "SET-SIZE"), {List(heap, sizes), ToTerm(rest)});
  }
  if (std::exchange(settings.virtual_universe, false)) {
    return Call(heap, FunctorNamed(heap, "VIRTUALIZE-UNIVERSE"), {ToTerm(rest)});
  }
  return Call(heap, FunctorNamed(heap, "CREATE-GRAPH"),
              {LazyDescriptor(heap, term(), {}), Word(heap, "EMPTY-GRAPH")});
}

// Inpointing pairs would only say each edge again.
Term GraphValue::Identity(Heap& heap) { return LazyDescriptor(heap, term(), {.off = 1 << kIP}); }

}  // namespace lnf::graph
