// The functors on dictionaries. collections.lnf has the rest.
#include <vector>

#include "stdlib/everyday/collections/dictionary.h"
#include "stdlib/everyday/collections/gathering.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

constexpr std::string_view kNeedsDictionary = "a dictionary is needed";

struct DictionaryGathering final : PairGathering {
  using PairGathering::PairGathering;

  Term FromSorted(Machine& machine, std::span<KeyedValue> entries) override {
    return Dictionary::FromSorted(machine, entries).term();
  }
};

// The rule of a functor whose first argument is a key, and whose last is a dictionary. `second` is
// its second argument. Null if the key should have been there.
using KeyRule = Term (*)(Heap& heap, Dictionary dictionary, Term key, Term second);

template <size_t kArity, KeyRule kRule>
Term WithKey(Redex& r) {
  const std::optional<Dictionary> dictionary = Dictionary::Of(r[kArity - 1]);
  if (!dictionary) return r.Stuck(kNeedsDictionary);
  if (const Term step = PrepareKey(r, 0, kArity)) return AwaitKey(r, step);
  const Term result = kRule(r.heap(), *dictionary, r[0], r[1]);
  return result ? result : r.Stuck("the dictionary has no such key");
}

template <size_t kArity, KeyRule kRule>
Term DirectWithKey(Heap& heap, Term key, Term second, Term third, Term /*none*/) {
  const std::optional<Dictionary> dictionary = Dictionary::Of(kArity == 2 ? second : third);
  return dictionary && IsKey(heap, key) ? kRule(heap, *dictionary, key, second) : Term();
}

Term Get(Heap& heap, Dictionary dictionary, Term key, Term otherwise) {
  const Term value = dictionary.Find(heap, key);
  return value ? value : otherwise;
}

Term At(Heap& heap, Dictionary dictionary, Term key, Term /*second*/) {
  return dictionary.Find(heap, key);
}

Term Has(Heap& heap, Dictionary dictionary, Term key, Term /*second*/) {
  return Boolean(static_cast<bool>(dictionary.Find(heap, key)));
}

Term Put(Heap& heap, Dictionary dictionary, Term key, Term value) {
  return dictionary.Put(heap, key, value).term();
}

Term Remove(Heap& heap, Dictionary dictionary, Term key, Term /*second*/) {
  return dictionary.Remove(heap, key).term();
}

Term Size(Redex& r) {
  const std::optional<Dictionary> dictionary = Dictionary::Of(r[0]);
  if (!dictionary) return r.Stuck(kNeedsDictionary);
  return Term::Small(static_cast<int64_t>(dictionary->size()));
}

Term Map(Redex& r) {
  const std::optional<Dictionary> dictionary = Dictionary::Of(r[1]);
  if (!dictionary) return r.Stuck(kNeedsDictionary);
  r.Charge(dictionary->size());
  return dictionary->Map(r.heap(), [&r](Term value) { return r.Call(r[0], {value}); }).term();
}

// The pairs of the dictionary r[0] from a cursor on, which `given` pairs come before.
Term ItemsFrom(Redex& r, Term cursor, int64_t given) {
  if (cursor == kNil) return kNil;
  const auto [keys, values, next] = Dictionary::Advance(r.heap(), cursor);
  Term list = next == kNil ? kNil
                           : r.Call(r.Sibling("%DICT-ITEMS"),
                                    {r[0], next, Term::Small(given + std::ssize(keys))});
  for (size_t i = keys.size(); i-- > 0;) list = r.Pair(r.Pair(keys[i], values[i]), list);
  r.Charge(keys.size());
  return list;
}

Term Items(Redex& r) {
  const std::optional<Dictionary> dictionary = Dictionary::Of(r[0]);
  if (!dictionary) return r.Stuck(kNeedsDictionary);
  return ItemsFrom(r, dictionary->FirstCursor(r.heap()), 0);
}

constexpr Functor kFunctors[] = {
    {.name = "DICT-OF",
     .library = kCollections,
     .rules = "DICT-OF pairs → the dictionary of the pairs [key•value]; of equal keys the last "
              "counts",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r.heap().Make<DictionaryGathering>(r.self())->Start(r, r[0]); }},
    {.name = "DICTP",
     .library = kCollections,
     .rules = "DICTP x → whether x is a dictionary",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(Dictionary::Of(r[0]).has_value()); }},
    {.name = "DICT-GET",
     .library = kCollections,
     .rules = "DICT-GET key default d → the key's value, or default if d has no such key",
     .needs = {kReduced, kBranch, kReduced},
     .scratch = kKeySlots,
     .fire = WithKey<3, Get>,
     .direct = DirectWithKey<3, Get>},
    {.name = "DICT-AT",
     .library = kCollections,
     .rules = "DICT-AT key d → the key's value; stuck if d has no such key",
     .needs = {kReduced, kReduced},
     .scratch = kKeySlots,
     .fire = WithKey<2, At>,
     .direct = DirectWithKey<2, At>},
    {.name = "DICT-HAS",
     .library = kCollections,
     .rules = "DICT-HAS key d → whether d has the key",
     .needs = {kReduced, kReduced},
     .scratch = kKeySlots,
     .fire = WithKey<2, Has>,
     .direct = DirectWithKey<2, Has>},
    {.name = "DICT-PUT",
     .library = kCollections,
     .rules = "DICT-PUT key value d → d with this value for the key; the value is reduced first",
     .needs = {kReduced, kInspected, kReduced},
     .scratch = kKeySlots,
     .fire = WithKey<3, Put>,
     .direct = DirectWithKey<3, Put>},
    {.name = "DICT-REMOVE",
     .library = kCollections,
     .rules = "DICT-REMOVE key d → d without the key, which need not be there",
     .needs = {kReduced, kReduced},
     .scratch = kKeySlots,
     .fire = WithKey<2, Remove>,
     .direct = DirectWithKey<2, Remove>},
    {.name = "DICT-SIZE",
     .library = kCollections,
     .rules = "DICT-SIZE d → the number of keys",
     .needs = {kReduced},
     .fire = Size},
    {.name = "DICT-MAP",
     .library = kCollections,
     .rules = "DICT-MAP f d → d with f applied to each value",
     .needs = {kLazy, kReduced},
     .fire = Map},
    {.name = "DICT-ITEMS",
     .library = kCollections,
     .rules = "DICT-ITEMS d → the pairs [key•value], lazily, in the standard order of the keys",
     .needs = {kReduced},
     .fire = Items},
    {.name = "%DICT-ITEMS",
     .library = kCollections,
     .needs = {kReduced, kReduced, kReduced},
     .fire = [](Redex& r) { return ItemsFrom(r, r[1], r[2].small()); },
     .spell =
         [](Heap& heap, Terms arguments) {
           const Term all = Call(heap, CollectionFunctor(heap, "DICT-ITEMS"), {arguments[0]});
           return Dropped(heap, arguments[2], all);
         }},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family DictionaryFunctors() { return everyday::kFunctors; }
}  // namespace lnf
