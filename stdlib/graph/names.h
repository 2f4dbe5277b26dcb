// Names of nodes, edges and spaces, and the words that the graph operators know.
#pragma once

#include <initializer_list>
#include <string_view>
#include <vector>

#include "runtime/collections/order.h"
#include "runtime/memory/heap.h"

namespace lnf::graph {

inline constexpr std::string_view kLibrary = "graphs";
inline constexpr std::string_view kUniverse = "UNIVERSE";
inline constexpr std::string_view kVirtualSpace = "VIRTUAL-SPACE";
// The name of an edge that a file gives no label.
inline constexpr std::string_view kUnlabelled = "EDGE";

inline Term Word(Heap& heap, std::string_view word) { return heap.symbols().Constructor(word); }
inline bool IsWord(Heap& heap, Term term, std::string_view word) {
  return term.IsSymbol() && heap.symbols()[term.symbol()].name == word;
}
inline bool IsVirtualSpace(Heap& heap, Term term) {
  return term.IsConstruction() && term.node()->size() == 1 &&
         heap.symbols()[term.node()->id()].name == kVirtualSpace;
}
inline Term FunctorNamed(Heap& heap, std::string_view name) {
  return heap.symbols().FindFunctor(kLibrary, name);
}

// The standard order on canonical terms, as a comparator.
struct Before {
  bool operator()(Term a, Term b) const {
    if (a.IsSmall() && b.IsSmall()) return a.small() < b.small();
    return a != b && CompareCanonical(heap, a, b) < 0;
  }

  Heap& heap;
};

// Unlike Intern(String()), it leaves no garbage, which one long step could not collect.
Term CanonicalString(Heap& heap, std::string_view text);

// Of canonical items.
Term CanonicalList(Heap& heap, std::initializer_list<Term> items);

// Puts canonical terms in the standard order, and drops repeats.
void SortSet(Heap& heap, std::vector<Term>& names);

// Appends the items of a list whose cells are all reduced. False if it does not end in [].
bool ListItems(Term list, std::vector<Term>& items);

}  // namespace lnf::graph
