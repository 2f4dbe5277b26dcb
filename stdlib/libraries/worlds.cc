// What steps.lnf and the libraries on it cannot say in the language: worlds, the maps in them, and
// walks over data that visit a shared part once.
#include <optional>
#include <vector>

#include "reducer/machine.h"
#include "runtime/collections/persistent_map.h"
#include "runtime/memory/hash_table.h"
#include "runtime/memory/view.h"
#include "stdlib/libraries/rebuilding.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kLibrary = "steps";

Term EntryList(Heap& heap, const std::vector<PersistentMap::Entry>& entries) {
  std::vector<Term> pairs;
  for (const auto& [key, value] : entries) pairs.push_back(Pair(heap, key, value));
  return List(heap, pairs);
}

// A world as an object of its own, which it needs to be printed or compared.
struct WholeWorld final : Foreign {
  explicit WholeWorld(Term map) : trie(map) {}

  void Trace(Tracer& tracer) override { tracer.Visit(trie); }
  size_t Bytes() const override { return sizeof(*this); }
  Term Spelling(Heap& heap) override {
    const Term entries = EntryList(heap, PersistentMap(trie).SortedEntries(heap));
    return Call(heap, heap.symbols().FindFunctor(kLibrary, "WORLD-OF"), {entries});
  }
  // Comparing the tries skips all that two worlds share.
  Term Identity(Heap& heap) override {
    return Construct(heap, heap.symbols().Intern("WORLD-OF"), {trie});
  }

  Term trie;
};

// Until then a world is a view: the session's one object of this class, and a trie. No program can
// reach into either kind, so the trie is always sound.
struct Worlds final : Viewed {
  size_t Bytes() const override { return sizeof(*this); }
  Foreign* Whole(Heap& heap, Term view) override { return heap.Make<WholeWorld>(TrieOf(view)); }

  static Term TrieOf(Term view) { return (*view.node())[1]; }
};

struct KeptWorlds {
  Root root;
};

std::optional<PersistentMap> ContentsOf(Term world) {
  if (As<Worlds>(world) != nullptr) return PersistentMap(Worlds::TrieOf(world));
  if (const WholeWorld* whole = As<WholeWorld>(world)) return PersistentMap(whole->trie);
  return std::nullopt;
}

Term Seal(Redex& r, PersistentMap map) {
  Root& worlds = r.machine().State<KeptWorlds>().root;
  if (!worlds) worlds = r.heap().Keep(r.heap().Make<Worlds>()->term());
  const Term fields[] = {*worlds, map.term()};
  return Term::Value(MakeNode(r.heap(), Kind::kForeign, 0, fields));
}

// In the language a map is a world, except that the empty one is [].
Term Wrap(Redex& r, PersistentMap map) { return map.empty() ? kNil : Seal(r, map); }

// Fires only if the slot holds a map.
template <size_t kSlot, Term (*kFire)(Redex&, PersistentMap)>
Term OnMap(Redex& r) {
  if (r[kSlot] == kNil) return kFire(r, {});
  const std::optional<PersistentMap> map = ContentsOf(r[kSlot]);
  return map ? kFire(r, *map) : r.Stuck("a map is needed");
}

Term WorldOf(Redex& r) {
  PersistentMap map;
  Term list = r[0];
  for (; list.IsPair() && list.hd().IsPair(); list = list.tl()) {
    map = map.Set(r.heap(), list.hd().hd(), list.hd().tl());
  }
  return list == kNil ? Seal(r, map) : r.Stuck("a list of [key•value] pairs is needed");
}

Term Unseal(Redex& r) {
  const std::optional<PersistentMap> map = ContentsOf(r[0]);
  return map ? Wrap(r, *map) : r.Error("a world is needed");
}

Term Get(Redex& r, PersistentMap map) {
  const Term value = map.Find(r[0]);
  return value ? value : r[1];
}

Term Put(Redex& r, PersistentMap map) { return Wrap(r, map.Set(r.heap(), r[0], r[1])); }

Term Drop(Redex& r, PersistentMap map) { return Wrap(r, map.Erase(r.heap(), r[0])); }

Term Entries(Redex& r, PersistentMap map) {
  return EntryList(r.heap(), map.SortedEntries(r.heap()));
}

Term UnsortedEntries(Redex& r, PersistentMap map) { return EntryList(r.heap(), map.Entries()); }

Term Parts(Redex& r) {
  if (!r[0].IsConstruction() && !r[0].Is(Kind::kPartial)) return kNil;
  return r.Pair(Head(r[0]), List(r.heap(), Arguments(r[0])));
}

Term FindAll(Redex& r) {
  std::vector<Term> found;
  const auto note = [&](Term term) {
    for (Term head = r[0]; head.IsPair(); head = head.tl()) {
      if (Head(term) == head.hd()) return found.emplace_back(term);
    }
    return Term();
  };
  RebuildData(r, r[1], note, [](Term head, Terms) { return head; });
  return List(r.heap(), found);
}

Term KeysIn(Redex& r, PersistentMap map) {
  std::vector<Term> found;
  const auto note = [&](Term term) { return map.Find(term) ? found.emplace_back(term) : Term(); };
  RebuildData(r, r[1], note, [](Term head, Terms) { return head; });
  return List(r.heap(), found);
}

Term Replace(Redex& r, PersistentMap replacements) {
  return RebuildData(
      r, r[1], [&](Term term) { return replacements.Find(term); },
      [&](Term head, Terms arguments) { return Apply(r.heap(), head, arguments); });
}

// Each node is looked at once, however many entries share it.
Term EntriesWith(Redex& r, PersistentMap map) {
  HashMap<uint64_t, bool> holds;
  for (Term part = r[0]; part.IsPair(); part = part.tl()) holds[part.hd().bits()] = true;
  std::vector<Term> pending;
  const auto has_part = [&](Term data) {
    for (pending = {data}; !pending.empty();) {
      const Term term = pending.back();
      const size_t waiting = pending.size();
      bool found = false;
      for (const Term field : holds.contains(term.bits()) ? Terms() : Arguments(term)) {
        if (!HasParts(Follow(field))) continue;
        const auto known = holds.find(Follow(field).bits());
        if (known == holds.end()) pending.push_back(Follow(field));
        found |= known != holds.end() && known->second;
      }
      if (pending.size() > waiting) continue;
      holds.try_emplace(term.bits(), found);
      pending.pop_back();
    }
    return holds[data.bits()];
  };
  std::vector<PersistentMap::Entry> entries = map.Entries();
  std::erase_if(entries, [&](const auto& entry) {
    const auto& [key, value] = entry;
    return !has_part(key) && !(HasParts(Follow(value)) && has_part(Follow(value)));
  });
  r.Charge(holds.size());
  return EntryList(r.heap(), entries);
}

Term UnlessStuck(Redex& r) { return r[0].Is(Kind::kStuck) ? Culprit(r[0]) : r.Call(r[1], {r[0]}); }

Term FreeVariable(Redex& r) {
  const Term culprit = r[0].IsHeld() ? Culprit(r[0]) : kNil;
  return culprit.IsVariable() && !culprit.IsNumbered()
             ? r.String(r.heap().symbols()[culprit.symbol()].name)
             : kNil;
}

Term Announce(Redex& r) {
  if (Watcher* watcher = r.machine().watcher()) {
    const Term event[] = {r[1], r.heap().symbols().Constructor("GIVES"), r[2]};
    watcher->OnEvent(r[0], event);
  }
  return r[3];
}

constexpr Functor kFunctors[] = {
    {.name = "WORLD-OF",
     .library = kLibrary,
     .rules = "WORLD-OF [[key•value],…] → the world with these contents; it is how a world prints",
     .needs = {kCanonical},
     .fire = WorldOf},
    {.name = "WORLDP",
     .library = kLibrary,
     .rules = "WORLDP x → whether x is a world",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(ContentsOf(r[0]).has_value()); }},
    {.name = "%STEPS.SEAL",
     .library = kLibrary,
     .rules = "%SEAL map → the world that holds the map; the empty map is []",
     .needs = {kReduced},
     .fire = OnMap<0, Seal>},
    {.name = "%STEPS.UNSEAL",
     .library = kLibrary,
     .rules = "%UNSEAL world → its map",
     .needs = {kReduced},
     .fire = Unseal},
    {.name = "%STEPS.GET",
     .library = kLibrary,
     .rules = "%GET key default map → the key's value, or the default",
     .needs = {kCanonical, kBranch, kReduced},
     .fire = OnMap<2, Get>},
    {.name = "%STEPS.PUT",
     .library = kLibrary,
     .rules = "%PUT key value map → the map in which the key has the value",
     .needs = {kCanonical, kReduced, kReduced},
     .fire = OnMap<2, Put>},
    {.name = "%STEPS.DROP",
     .library = kLibrary,
     .rules = "%DROP key map → the map without the key",
     .needs = {kCanonical, kReduced},
     .fire = OnMap<1, Drop>},
    {.name = "%STEPS.ENTRIES",
     .library = kLibrary,
     .rules = "%ENTRIES map → [[key•value],…], in the standard order",
     .needs = {kReduced},
     .fire = OnMap<0, Entries>},
    {.name = "%STEPS.UNSORTED-ENTRIES",
     .library = kLibrary,
     .rules = "%UNSORTED-ENTRIES map → the same, in an order that no result should show",
     .needs = {kReduced},
     .fire = OnMap<0, UnsortedEntries>},
    {.name = "%STEPS.PARTS",
     .library = kLibrary,
     .rules = "%PARTS (head a…) → [head,a,…]\n"
              "%PARTS atom → []",
     .needs = {kReduced},
     .fire = Parts},
    {.name = "%STEPS.FIND-ALL",
     .library = kLibrary,
     .rules = "%FIND-ALL heads data → the distinct, outermost parts that have one of the heads",
     .needs = {kCanonical, kCanonical},
     .fire = FindAll},
    {.name = "%STEPS.KEYS-IN",
     .library = kLibrary,
     .rules = "%KEYS-IN map data → the distinct, outermost parts of the data that are keys",
     .needs = {kReduced, kCanonical},
     .fire = OnMap<0, KeysIn>},
    {.name = "%STEPS.REPLACE",
     .library = kLibrary,
     .rules = "%REPLACE map data → the data, each part that is a key replaced by its value",
     .needs = {kReduced, kCanonical},
     .fire = OnMap<0, Replace>},
    {.name = "%STEPS.ENTRIES-WITH",
     .library = kLibrary,
     .rules = "%ENTRIES-WITH parts map → the unsorted entries that hold one of these constructions",
     .needs = {kCanonical, kReduced},
     .fire = OnMap<1, EntriesWith>},
    {.name = "%STEPS.STUCKP",
     .library = kLibrary,
     .rules = "%STUCKP x → whether x is stuck",
     .needs = {kInspected},
     .fire = [](Redex& r) { return Boolean(r[0].Is(Kind::kStuck)); }},
    {.name = "%STEPS.UNLESS-STUCK",
     .library = kLibrary,
     .rules = "%UNLESS-STUCK x f → the innermost stuck call if x is stuck, else f x",
     .needs = {kInspected, kLazy},
     .fire = UnlessStuck},
    {.name = "%STEPS.FREE-VARIABLE",
     .library = kLibrary,
     .rules = "%FREE-VARIABLE x → the name of the variable that holds x up, or []",
     .needs = {kInspected},
     .fire = FreeVariable},
    {.name = "%STEPS.CANONICAL",
     .library = kLibrary,
     .rules = "%CANONICAL x → the one copy of the normal form of x",
     .needs = {kCanonical},
     .fire = [](Redex& r) { return r[0]; }},
    {.name = "%STEPS.ANNOUNCE",
     .library = kLibrary,
     .rules = "%ANNOUNCE f argument value next → next; a trace of f shows the value",
     .needs = {kReduced, kLazy, kLazy, kLazy},
     .fire = Announce},
};

}  // namespace

Family WorldFunctors() { return kFunctors; }

}  // namespace lnf
