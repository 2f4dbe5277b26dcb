#include "stdlib/everyday/collections/gathering.h"

#include <algorithm>
#include <vector>

#include "stdlib/core/walking.h"
#include "stdlib/everyday/collections/view.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

// kItem and kKey are those of the first cell of kList, as far as kStage says.
enum Slot : uint8_t { kState, kList, kStage, kItem, kKey, kKeyScratch };
constexpr Term kHasItem = Term::Small(1), kHasKey = Term::Small(2);

Gathering& GatheringOf(Term state) { return *static_cast<Gathering*>(Foreign::Of(state)); }

// The message shows the public call on the part of the list that is at fault.
Term Refuse(Redex& r, std::string_view reason) {
  const Term call = GatheringOf(r[kState]).CallOn(r.heap(), r[kList]);
  return r.HeldBy(Stuck(r.heap(), Head(call), Arguments(call), reason));
}

// Returns null once the first item is taken, else a request or the held call.
Term TakeFirst(Redex& r, Gathering& gathering) {
  const bool pairs = gathering.takes() == Gathering::Takes::kPairs;
  if (r[kStage] == kNil) {
    r[kItem] = Follow(r[kList].hd());
    r[kStage] = kHasItem;
  }
  if (r[kStage] == kHasItem) {
    if (pairs && !r[kItem].IsPair()) {
      if (!r[kItem].IsReduced()) return Redex::Reduce(kItem);
      return r[kItem].IsHeld() ? r.HeldBy(r[kItem]) : Refuse(r, "each item must be a pair [a•b]");
    }
    r[kKey] = Follow(pairs ? r[kItem].hd() : gathering.KeyOf(r.heap(), r[kItem]));
    r[kStage] = kHasKey;
  }
  if (!r[kKey].IsReduced()) return Redex::Reduce(kKey);
  if (const Term step = PrepareKey(r, kKey, kKeyScratch)) return AwaitKey(r, step);
  gathering.Take(r.heap(), r[kKey], Follow(pairs ? r[kItem].tl() : r[kItem]));
  r[kStage] = kNil;
  return {};
}

Term Gather(Redex& r) {
  Gathering& gathering = GatheringOf(r[kState]);
  gathering.Touch();
  for (int i = 0; i < kItemsPerFiring && r[kList].IsPair(); ++i) {
    if (gathering.takes() == Gathering::Takes::kItems) {
      gathering.Take(r.heap(), {}, Follow(r[kList].hd()));
    } else if (const Term step = TakeFirst(r, gathering)) {
      return step;
    }
    r[kList] = Follow(r[kList].tl());
    r.Charge(1);
  }
  if (!r[kList].IsReduced()) return Redex::Reduce(kList);
  if (r[kList].IsPair() || r[kList].IsHeld()) return Redex::Again();
  return r[kList] == kNil ? gathering.Finish(r) : Refuse(r, "a list is needed");
}

constexpr Functor kFunctors[] = {
    {.name = "%GATHER",
     .library = kCollections,
     .needs = {kLazy, kReduced},
     .scratch = 3 + kKeySlots,
     .fire = Gather,
     .spell =
         [](Heap& heap, Terms arguments) {
           return GatheringOf(arguments[kState]).CallGoingOnTo(heap, arguments[kList]);
         }},
};

}  // namespace

Term Gathering::Start(Redex& r, Term list) { return r.Call(r.Sibling("%GATHER"), {term(), list}); }

void Reserve(Heap& heap, TermVector& terms, size_t more) {
  if ((terms.size() + more) * sizeof(Term) <= terms.Bytes()) return;
  const size_t capacity = std::max<size_t>(8, 2 * terms.size() + more);
  heap.Require(capacity * sizeof(Term));
  terms.reserve(capacity);
}

void PairGathering::Take(Heap& heap, Term key, Term value) {
  Reserve(heap, sides_, 2);
  sides_.push_back(key);
  sides_.push_back(value);
}

Term PairGathering::Finish(Redex& r) {
  r.heap().Require(2 * sides_.size() * sizeof(Term));
  std::vector<KeyedValue> entries(sides_.size() / 2);
  for (size_t i = 0; i < entries.size(); ++i) entries[i] = {sides_[2 * i], sides_[2 * i + 1]};
  return SortByKey(r.machine(), entries) ? FromSorted(r.machine(), entries) : Redex::Again();
}

Term PairGathering::CallGoingOnTo(Heap& heap, Term list) {
  for (size_t i = sides_.size(); i > 0; i -= 2) {
    list = Pair(heap, Pair(heap, sides_[i - 2], sides_[i - 1]), list);
  }
  return CallOn(heap, list);
}

}  // namespace lnf::everyday

namespace lnf {
Family GatheringFunctors() { return everyday::kFunctors; }
}  // namespace lnf
