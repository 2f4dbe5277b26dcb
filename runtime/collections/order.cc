#include "runtime/collections/order.h"

#include <algorithm>

#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"

namespace lnf {
namespace {

enum class Rank : uint8_t { kNumber, kString, kSymbol, kEmptyList, kList, kOther };

Rank RankOf(Term term) {
  if (term.IsSymbol()) return term == kNil ? Rank::kEmptyList : Rank::kSymbol;
  if (term.IsPair()) return Rank::kList;
  if (term.IsString()) return Rank::kString;
  return term.IsNumber() ? Rank::kNumber : Rank::kOther;
}

template <typename T>
int Compare(T a, T b) {
  return a < b ? -1 : static_cast<int>(b < a);
}

// What a canonical term is ordered by: a foreign value's identity, a closure's graph.
Term Comparable(Heap& heap, Term term) {
  if (term.Is(Kind::kForeign)) return (*term.node())[1];
  return Expose(heap, term);
}

}  // namespace

int CompareHeads(Heap& heap, Term a, Term b) {
  const Rank rank = RankOf(a);
  if (rank != RankOf(b)) return Compare(rank, RankOf(b));
  switch (rank) {
    case Rank::kNumber: {
      const int order = CompareNumbers(a, b);
      return order != 0 ? order : Compare(a.IsFloat(), b.IsFloat());
    }
    case Rank::kString:
      return a.string().compare(b.string());
    case Rank::kSymbol: {
      const int order = heap.symbols()[a.symbol()].name.compare(heap.symbols()[b.symbol()].name);
      return order != 0 ? order : Compare(a.symbol(), b.symbol());
    }
    case Rank::kOther: {
      if (Head(a) == a || Head(b) == b) return Compare(Head(a) == a, Head(b) == b);
      const int order = CompareHeads(heap, Head(a), Head(b));
      return order != 0 ? order : Compare(Arguments(a).size(), Arguments(b).size());
    }
    default:
      return 0;
  }
}

// Canonical terms that are not identical differ, so only the first unlike arguments are entered.
int CompareCanonical(Heap& heap, Term a, Term b) {
  while (a != b) {
    if (a.IsSmall() && b.IsSmall()) return Compare(a.small(), b.small());
    const bool opaque = (a.IsNode() && !a.node()->Has(Node::kCanonical)) ||
                        (b.IsNode() && !b.node()->Has(Node::kCanonical));
    a = Comparable(heap, a);
    b = Comparable(heap, b);
    // An anonymous function may be cyclic or unreduced within, so its head alone orders it.
    if (const int order = CompareHeads(heap, a, b); order != 0 || opaque) return order;
    const auto [left, right] = std::ranges::mismatch(Arguments(a), Arguments(b));
    if (left == Arguments(a).end()) return 0;
    a = *left;
    b = *right;
  }
  return 0;
}

}  // namespace lnf
