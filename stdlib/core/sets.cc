// Sifting one set through another. The second is indexed once; the first streams past it.
#include "runtime/memory/canonical.h"
#include "stdlib/core/walking.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

// Takes the place of the second argument once it is complete, and prints as that list.
class Sieve : public Foreign {
 public:
  void Add(Term item) {
    Touch();
    items_.Insert(item);
  }
  bool Has(Term item) const { return items_.Find(item) != TermIndex::kAbsent; }

  void Trace(Tracer& tracer) override { items_.Trace(tracer); }
  size_t Bytes() const override { return sizeof(*this) + items_.Bytes(); }
  Term Spelling(Heap& heap) override { return List(heap, items_.span()); }

 private:
  TermIndex items_;
};

enum Slot : uint8_t { kFirst, kSecond, kSieve, kUnread, kItem, kEnd = kItem + Question::kSlots };

// Sets `item` to the canonical copy of `term` and returns null, or returns what the functor must.
Term Canonical(Redex& r, Term term, Term& item) {
  Question copy(r, kItem);
  item = copy.asked() ? copy.answer() : Follow(term);
  if (item.IsHeld()) return r.HeldBy(item);
  if (!copy.asked() && !IsCanonical(item)) return copy.Ask(r.Call(Atom(known::kCanonical), {item}));
  copy.Forget();
  return {};
}

Term IndexSecond(Redex& r) {
  if (r[kSieve] == kNil) {
    r[kSieve] = r.heap().Make<Sieve>()->term();
    r[kUnread] = r[kSecond];
  }
  if (!r[kUnread].IsReduced()) return Redex::Reduce(kUnread);
  if (r[kUnread] == kNil) {
    r[kSecond] = r[kSieve];
    return Redex::Again();
  }
  if (!r[kUnread].IsPair()) return NoList(r, r[kUnread]);
  Term item;
  if (const Term request = Canonical(r, r[kUnread].hd(), item)) return request;
  As<Sieve>(r[kSieve])->Add(item);
  r[kUnread] = Follow(r[kUnread].tl());
  return Redex::Again();
}

template <bool kKeepMembers>
Term Sift(Redex& r) {
  if (!r[kFirst].IsPair()) return AtEnd(r, r[kFirst], kNil);
  const Sieve* sieve = As<Sieve>(r[kSecond]);
  if (sieve == nullptr) return IndexSecond(r);
  Term item;
  if (const Term request = Canonical(r, r[kFirst].hd(), item)) return request;
  if (sieve->Has(item) == kKeepMembers) {
    return r.Pair(item, r.Call(r.self(), {r[kFirst].tl(), r[kSecond]}));
  }
  r[kFirst] = r[kFirst].tl();
  return Redex::Again();
}

constexpr Functor kFunctors[] = {
    {.name = "DIFFERENCE",
     .rules = "DIFFERENCE xs ys → the items of xs that are not in the finite set ys",
     .needs = {kReduced, kLazy},
     .scratch = kEnd - kSieve,
     .fire = Sift<false>},
    {.name = "INTERSECT",
     .rules = "INTERSECT xs ys → the items of xs that are in the finite set ys",
     .needs = {kReduced, kLazy},
     .scratch = kEnd - kSieve,
     .fire = Sift<true>},
};

}  // namespace

Family SetFunctors() { return kFunctors; }

}  // namespace lnf
