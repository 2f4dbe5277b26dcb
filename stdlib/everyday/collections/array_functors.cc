// The functors on arrays. collections.lnf has the rest.
#include <algorithm>
#include <string>

#include "runtime/numbers/number.h"
#include "stdlib/everyday/collections/array.h"
#include "stdlib/everyday/collections/gathering.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

constexpr std::string_view kNeedsArray = "an array is needed";
constexpr size_t kItemsAtOnce = 64;

class ArrayGathering final : public Gathering {
 public:
  explicit ArrayGathering(ArrayStore& store) : Gathering(Takes::kItems), store_(store) {}

  void Take(Heap& heap, Term /*key*/, Term item) override { store_.items().Append(heap, item); }
  Term Finish(Redex& r) override { return store_.FirstVersion(r.heap()); }
  Term CallOn(Heap& heap, Term list) override {
    return Call(heap, CollectionFunctor(heap, store_.maker()), {list});
  }
  Term CallGoingOnTo(Heap& heap, Term list) override {
    for (size_t i = store_.size(); i-- > 0;) list = Pair(heap, store_.items()[i], list);
    return CallOn(heap, list);
  }

  void Trace(Tracer& tracer) override {
    Term kept = store_.term();
    tracer.Visit(kept);
  }
  size_t Bytes() const override { return sizeof(*this); }

 private:
  ArrayStore& store_;
};

Term ArrayOf(Redex& r) {
  return r.heap().Make<ArrayGathering>(*r.heap().Make<ArrayStore>())->Start(r, r[0]);
}

template <bool kTabulates>
Term OfSize(Redex& r) {
  if (!IsInteger(r[0]) || Sign(r[0]) < 0) return r.Stuck("the size must be a natural number");
  if (!r[0].IsSmall()) throw OutOfMemory();
  const auto size = static_cast<size_t>(r[0].small());
  ArrayStore& store = *r.heap().Make<ArrayStore>();
  if constexpr (kTabulates) {
    store.Tabulate(r.heap(), size, r[1], r.Sibling("%FILL"));
  } else {
    store.items().Fill(r.heap(), size, r[1]);
  }
  r.Charge(size / kItemsAtOnce);
  return store.FirstVersion(r.heap());
}

bool IsPosition(Term position, const ArrayStore* store) {
  return store != nullptr && position.IsSmall() &&
         static_cast<size_t>(position.small() - 1) < store->size();
}

[[gnu::noinline]] Term AtSlowly(Heap& heap, Term position, Term array) {
  ArrayStore* store = ArrayStore::Of(heap, array).store;
  return IsPosition(position, store) ? store->Demand(heap, position.small() - 1) : Term();
}

Term At(Heap& heap, Term position, Term array, Term /*none*/, Term /*none*/) {
  const ArrayStore* store = ArrayStore::IfCurrent(array).store;
  const Term item = IsPosition(position, store) ? store->ItemIfMade(position.small() - 1) : Term();
  return item ? item : AtSlowly(heap, position, array);
}

[[gnu::noinline]] Term SetSlowly(Heap& heap, Term position, Term item, Term array) {
  const auto [store, version] = ArrayStore::Of(heap, array);
  return IsPosition(position, store) ? store->Set(heap, *version, position.small() - 1, item)
                                     : Term();
}

Term Set(Heap& heap, Term position, Term item, Term array, Term /*none*/) {
  const auto [store, version] = ArrayStore::IfCurrent(array);
  const Term newer = IsPosition(position, store)
                         ? store->SetQuickly(heap, *version, position.small() - 1, item)
                         : Term();
  return newer ? newer : SetSlowly(heap, position, item, array);
}

// The `fire` of AT and ARRAY-SET, whose last argument is the array.
Term AtPosition(Redex& r) {
  const Term array = r.arguments().back();
  if (const Term result = r.functor().direct(r.heap(), r[0], r[1], array, {})) return result;
  Node* version = ViewOf(array, Collection::kArray);
  if (version == nullptr) return r.Stuck(kNeedsArray);
  const size_t size = ArrayStore::SizeOf(*version);
  if (size == 0) return r.Stuck("the array is empty");
  return r.Stuck("the position must be an integer from 1 to " + std::to_string(size));
}

Term Fill(Heap& heap, Term store, Term index, Term value, Term /*none*/) {
  static_cast<ArrayStore*>(Foreign::Of(store))->Settle(heap, index.small(), value);
  return value;
}

Term Size(Redex& r) {
  Node* version = ViewOf(r[0], Collection::kArray);
  if (version == nullptr) return r.Stuck(kNeedsArray);
  return Term::Small(static_cast<int64_t>(ArrayStore::SizeOf(*version)));
}

Term ItemsFrom(Redex& r, size_t first) {
  ArrayStore* store = ArrayStore::Of(r.heap(), r[0]).store;
  if (store == nullptr) return r.Stuck(kNeedsArray);
  const size_t end = std::min(first + kItemsAtOnce, store->size());
  Term list = end == store->size() ? kNil
                                   : r.Call(r.Sibling("%ARRAY-ITEMS"),
                                            {r[0], Term::Small(static_cast<int64_t>(end))});
  for (size_t i = end; i-- > first;) list = r.Pair(store->Item(r.heap(), i), list);
  r.Charge(end - first);
  return list;
}

constexpr Functor kFunctors[] = {
    {.name = "ARRAY-OF",
     .library = kCollections,
     .rules = "ARRAY-OF xs → the array of the items, none of which is reduced",
     .needs = {kReduced},
     .fire = ArrayOf},
    {.name = "ARRAY-FILL",
     .library = kCollections,
     .rules = "ARRAY-FILL n x → the array of n items that are all x, which is reduced first",
     .needs = {kReduced, kInspected},
     .fire = OfSize<false>},
    {.name = "TABULATE",
     .library = kCollections,
     .rules =
         "TABULATE n f → the array of f 1 to f n. Each is reduced when it is first needed, so\n"
         "the items may refer to each other",
     .needs = {kReduced, kLazy},
     .fire = OfSize<true>},
    {.name = "%FILL",
     .library = kCollections,
     .needs = {kReduced, kReduced, kInspected},
     .fire = [](Redex& r) { return Fill(r.heap(), r[0], r[1], r[2], {}); },
     .spell = [](Heap&, Terms arguments) { return arguments[2]; },
     .direct = Fill},
    {.name = "ARRAYP",
     .library = kCollections,
     .rules = "ARRAYP x → whether x is an array",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(ViewOf(r[0], Collection::kArray) != nullptr); }},
    {.name = "AT",
     .library = kCollections,
     .rules = "AT i a → item i of the array, counting from 1",
     .needs = {kReduced, kReduced},
     .fire = AtPosition,
     .direct = At},
    {.name = "ARRAY-SET",
     .library = kCollections,
     .rules = "ARRAY-SET i x a → the array with x, which is reduced first, as item i; a stays as "
              "it is",
     .needs = {kReduced, kInspected, kReduced},
     .fire = AtPosition,
     .direct = Set},
    {.name = "ARRAY-SIZE",
     .library = kCollections,
     .rules = "ARRAY-SIZE a → the number of items",
     .needs = {kReduced},
     .fire = Size},
    {.name = "ARRAY-ITEMS",
     .library = kCollections,
     .rules = "ARRAY-ITEMS a → the list of the items",
     .needs = {kReduced},
     .fire = [](Redex& r) { return ItemsFrom(r, 0); }},
    {.name = "%ARRAY-ITEMS",
     .library = kCollections,
     .needs = {kReduced, kReduced},
     .fire = [](Redex& r) { return ItemsFrom(r, r[1].small()); },
     .spell =
         [](Heap& heap, Terms arguments) {
           const Term all = Call(heap, CollectionFunctor(heap, "ARRAY-ITEMS"), {arguments[0]});
           return Dropped(heap, arguments[1], all);
         }},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family ArrayFunctors() { return everyday::kFunctors; }
}  // namespace lnf
