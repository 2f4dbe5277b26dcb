#include "stdlib/graph/value.h"

#include <bit>

#include "runtime/memory/build.h"
#include "runtime/memory/view.h"
#include "stdlib/graph/describe.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

// The fields of a view.
enum Field : uint8_t { kShared, kEdgeIndex, kUpdates };

struct WholeGraph final : Foreign {
  explicit WholeGraph(Term graph) : view(graph) {}

  void Trace(Tracer& tracer) override { tracer.Visit(view); }
  size_t Bytes() const override { return sizeof(*this); }
  Term Spelling(Heap& heap) override;
  // Inpointing pairs would only say each edge again.
  Term Identity(Heap& heap) override { return LazyDescriptor(heap, view, {.off = 1 << kIP}); }

  Term view;
};

// What an update seldom changes.
struct Shared final : Viewed {
  explicit Shared(const Graph& graph) : base(graph.base()), settings(graph.settings()) {}

  void Trace(Tracer& tracer) override {
    Term kept = base == nullptr ? Term() : base->term();
    tracer.Visit(kept);
  }
  size_t Bytes() const override { return sizeof(*this); }
  Foreign* Whole(Heap& heap, Term view) override { return heap.Make<WholeGraph>(view); }

  Base* base;
  Settings settings;
};

// Null if the term is not a graph.
Node* ViewOf(Term term) {
  if (As<Shared>(term) != nullptr) return term.node();
  const WholeGraph* whole = As<WholeGraph>(term);
  return whole == nullptr ? nullptr : whole->view.node();
}

Shared* SharedBy(Node& view) { return static_cast<Shared*>(Foreign::Of(view[kShared])); }

// Takes off one setting; the printer comes back for the graph that is left.
Term WholeGraph::Spelling(Heap& heap) {
  Graph rest = *AsGraph(heap, view);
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
              {Descriptor(heap, view, {}), Word(heap, "EMPTY-GRAPH")});
}

}  // namespace

bool IsGraph(Term term) { return ViewOf(term) != nullptr; }

std::optional<Graph> AsGraph(Heap& heap, Term term) {
  Node* view = ViewOf(term);
  if (view == nullptr) return std::nullopt;
  const Shared& shared = *SharedBy(*view);
  const auto& sizes = shared.settings.sizes;
  if (shared.base != nullptr) shared.base->Bound(sizes[kPage], sizes[kMemory]);
  return Graph(heap, shared.base, shared.settings, view->span().subspan(kUpdates));
}

Term ToTerm(const Graph& graph, Term earlier) {
  Shared* shared = earlier ? SharedBy(*ViewOf(earlier)) : nullptr;
  if (shared == nullptr || shared->base != graph.base() || shared->settings != graph.settings()) {
    shared = graph.heap().Make<Shared>(graph);
  }
  const auto updates = graph.Updates();
  Node& view = *graph.heap().Allocate(Kind::kForeign, kUpdates + updates.size());
  view[kShared] = shared->term();
  view[kEdgeIndex] = kNil;
  std::ranges::copy(updates, &view[kUpdates]);
  return Term::Value(&view);
}

Term EdgeIndexOf(Term graph) { return (*ViewOf(graph))[kEdgeIndex]; }

void SetEdgeIndex(Heap& heap, Term graph, Term index) {
  heap.Store(ViewOf(graph), kEdgeIndex, index);
}

}  // namespace lnf::graph
