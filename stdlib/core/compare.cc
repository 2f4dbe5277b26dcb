// Equality and the standard order, which reduce no further than the first difference.
#include "runtime/collections/order.h"
#include "runtime/memory/canonical.h"
#include "runtime/memory/view.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

// The parts being compared, and a chain of TUPLE left right rest for those after them. While
// nothing comes after them, the parts are the arguments themselves, so a long list is not kept.
enum Slot : uint8_t { kLeft = 2, kRight, kLater };
constexpr int kPartsAtOnce = 256;

// Zero if the values' arguments decide.
template <bool kOrders>
int Differ(Heap& heap, Term a, Term b) {
  if (a.Is(Kind::kForeign) || b.Is(Kind::kForeign)) return 1;
  if constexpr (kOrders) return CompareHeads(heap, a, b);
  if (IsCanonical(a) && IsCanonical(b) && !a.Is(Kind::kPartial)) return 1;
  return Arguments(a).size() == Arguments(b).size() && SameAtom(Head(a), Head(b)) ? 0 : 1;
}

// Goes on to the first arguments of the two, or to what came after them. False if nothing is left.
bool Advance(Redex& r, Terms left, Terms right) {
  Term later = r[kLater];
  for (size_t i = left.size(); i-- > 1;) {
    later = Construct(r.heap(), known::kTuple, {left[i], right[i], later});
  }
  if (left.empty()) {
    if (later == kNil) return false;
    const Terms next = Arguments(later);
    left = next.first(1), right = next.subspan(1), later = next[2];
  }
  r[later == kNil ? 0 : size_t{kLeft}] = left[0];
  r[later == kNil ? 1 : size_t{kRight}] = right[0];
  r[kLater] = later;
  return true;
}

template <bool kOrders>
Term Compare(Redex& r) {
  for (int part = 0; part < kPartsAtOnce; ++part) {
    const size_t first = r[kLater] == kNil ? 0 : size_t{kLeft};
    const Term a = Follow(r[first]);
    const Term b = Follow(r[first + 1]);
    if (!a.IsReduced()) return Redex::Reduce(first);
    if (!b.IsReduced()) return Redex::Reduce(first + 1);
    if (a.IsHeld() || b.IsHeld()) return r.HeldBy(a.IsHeld() && !b.Is(Kind::kStuck) ? a : b);
    if (a == b) {
      if (!Advance(r, {}, {})) return Boolean(!kOrders);
      continue;
    }
    Term sides[] = {Expose(r.heap(), a), Expose(r.heap(), b)};
    bool replaced = false;
    for (Term& side : sides) {
      if (!side.Is(Kind::kForeign) || (!kOrders && IsCanonical(a) && IsCanonical(b))) continue;
      if (const Term identity = WholeOf(r.heap(), side)->Identity(r.heap())) {
        // APPLIED, which no program can name, keeps a foreign value apart from mere data.
        side = Construct(r.heap(), known::kApplied, {Atom(known::kApplied), identity});
        replaced = true;
      }
    }
    if (const int order = Differ<kOrders>(r.heap(), sides[0], sides[1]); order != 0) {
      return Boolean(kOrders && order < 0);
    }
    // The arguments must keep their meaning, which an identity does not have.
    if (replaced && r[kLater] == kNil) {
      r[kLeft] = a, r[kRight] = b;
      r[kLater] = Construct(r.heap(), known::kTuple, {kNil, kNil, kNil});
    }
    if (!Advance(r, Arguments(sides[0]), Arguments(sides[1]))) return Boolean(!kOrders);
  }
  r.Charge(kPartsAtOnce);
  return Redex::Again();
}

Term Equal(Redex& r) {
  if (r[kLater] == kNil && (!r[0].IsNode() || !r[1].IsNode())) return Boolean(r[0] == r[1]);
  return Compare<false>(r);
}

constexpr Functor kFunctors[] = {
    {.name = "=",
     .rules = "= a b → whether a and b are the same data; it stops at the first difference",
     .needs = {kReduced, kReduced},
     .scratch = 3,
     .fire = Equal},
    {.name = "E<",
     .rules = "E< a b → whether a comes before b in the standard order:\n"
              "numbers, strings, symbols, lists, other constructions",
     .needs = {kReduced, kReduced},
     .scratch = 3,
     .fire = Compare<true>},
};

}  // namespace

Family ComparisonFunctors() { return kFunctors; }

}  // namespace lnf
