// Reducing to normal form, and what rests on canonical terms: MKSET and memoising.
#include <algorithm>
#include <vector>

#include "runtime/memory/canonical.h"
#include "runtime/memory/view.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

// A view of a collection, whose Identity() holds its items as they stand.
bool HasLazyItems(Term term) { return term.Is(Kind::kForeign) && term.node()->id() != 0; }

// Both walks write each finished part back into its parent, so a shared node is entered once.
enum Slot : uint8_t { kIndex = 1, kPart };

bool IsAnonymous(Term term) {
  return term.Is(Kind::kPartial) && known::IsStructural(term.node()->id());
}

// Has the functor reduce, in turn, each field that is not `done`. Returns null when all are; else a
// request, or a part that is `fatal`.
template <typename Done, typename Fatal>
Term WalkFields(Redex& r, Done done, Fatal fatal) {
  Node* node = r[0].node();
  size_t index = 0;
  if (r[kIndex] != kNil) {
    if (fatal(r[kPart])) return r[kPart];
    index = static_cast<size_t>(r[kIndex].small());
    r.heap().Store(node, index++, r[kPart]);
  }
  for (; index < node->size(); ++index) {
    const Term field = Follow((*node)[index]);
    if (done(field)) {
      r.heap().Store(node, index, field);
      continue;
    }
    r[kPart] = r.Call(r.self(), {field});
    r[kIndex] = Term::Small(static_cast<int64_t>(index));
    return Redex::Reduce(kPart);
  }
  return {};
}

Term CanonicalForeign(Redex& r) {
  if (r[kIndex] != kNil) {
    return r[kPart].IsHeld() ? r[kPart] : InternForeign(r.heap(), r[0], r[kPart]);
  }
  Foreign* foreign = WholeOf(r.heap(), r[0]);
  r[0] = foreign->term();
  Term identity = foreign->Identity(r.heap());
  if (!identity) identity = Term::Small(std::bit_cast<int64_t>(foreign));
  r[kPart] =
      r.Call(r.self(), {Construct(r.heap(), known::kApplied, {Atom(known::kApplied), identity})});
  r[kIndex] = kTrue;
  return Redex::Reduce(kPart);
}

Term Canonical(Redex& r) {
  const Term value = r[0];
  if (value.IsHeld() || IsCanonical(value)) return value;
  if (value.Is(Kind::kForeign)) return CanonicalForeign(r);
  if (IsAnonymous(value)) {
    // It may be cyclic, so it is not entered.
    if (std::ranges::none_of(value.node()->span(),
                             [](Term part) { return part.IsNode() || part.IsVariable(); })) {
      return Intern(r.heap(), value);
    }
    value.node()->header |= Node::kNormal;
    return value;
  }
  if (value.IsConstruction() || value.Is(Kind::kPartial)) {
    if (const Term step = WalkFields(r, IsCanonical, [](Term part) { return part.IsHeld(); }))
      return step;
  }
  return Intern(r.heap(), value);
}

bool IsNormal(Term term) {
  if (!term.IsReduced() || term.Is(Kind::kStuck)) return false;
  const bool has_parts = term.IsConstruction() || HasLazyItems(term) ||
                         (term.Is(Kind::kPartial) && !IsAnonymous(term));
  return !has_parts || term.node()->Has(Node::kNormal);
}

Term NormaliseItems(Redex& r) {
  if (r[kIndex] == kNil) {
    r[kPart] =
        r.Call(r.self(), {static_cast<Viewed*>(Foreign::Of(r[0]))->LazyParts(r.heap(), r[0])});
    r[kIndex] = kTrue;
    return Redex::Reduce(kPart);
  }
  if (r[kPart].Is(Kind::kStuck)) return r[kPart];
  r[0].node()->header |= Node::kNormal;
  return r[0];
}

Term Normalise(Redex& r) {
  if (IsNormal(r[0]) || r[0].IsHeld()) return r[0];
  if (HasLazyItems(r[0])) return NormaliseItems(r);
  if (const Term step = WalkFields(r, IsNormal, [](Term part) { return part.Is(Kind::kStuck); })) {
    return step;
  }
  if (r[0].IsConstruction()) r[0].node()->header |= Node::kNormal;
  return r[0];
}

struct Table final : Foreign {
  void Trace(Tracer& tracer) override {
    keys.Trace(tracer);
    values.Trace(tracer);
  }
  size_t Bytes() const override { return sizeof(Table) + keys.Bytes() + values.Bytes(); }

  TermIndex keys;
  TermVector values;
};

// %MEMO f (TUPLE a…)
Term Memo(Redex& r) {
  constexpr size_t kKey = 2;
  if (r[kKey] == kNil) {
    r[kKey] = r.Call(Atom(known::kCanonical), {r[1]});
    return Redex::Reduce(kKey);
  }
  std::vector<Term> call = {r[0]};
  const Terms arguments = Arguments(r[1]);
  call.insert(call.end(), arguments.begin(), arguments.end());
  const Term result = Call(r.heap(), Atom(known::kEquations), call);
  if (r[kKey].IsHeld()) return result;

  Root& root = r.heap().symbols()[r[0].symbol()].definition->memo_table;
  if (!root) root = r.heap().Keep(r.heap().Make<Table>()->term());
  Table& table = *As<Table>(*root);
  if (const size_t index = table.keys.Find(r[kKey]); index != TermIndex::kAbsent) {
    return table.values[index];
  }
  table.Touch();
  table.values.resize(table.keys.size() + 1);
  table.values.Set(table.keys.Insert(r[kKey]), result);
  return result;
}

// %MKSET list table count: the list's items, each once, but for the table's first `count`. The
// count keeps that true of a call that is reduced after the table has grown.
Term RestOfSet(Redex& r) {
  constexpr size_t kItem = 3;
  if (r[0] == kNil) return kNil;
  if (!r[0].IsPair()) return r.Stuck("a list is needed");
  Term item = Follow(r[0].hd());
  if (!IsCanonical(item)) {
    if (r[kItem] == kNil) {
      r[kItem] = r.Call(Atom(known::kCanonical), {item});
      return Redex::Reduce(kItem);
    }
    item = r[kItem];
  }
  if (item.IsHeld()) return r.HeldBy(item);
  const auto count = static_cast<size_t>(r[2].small());
  Table* table = As<Table>(r[1]);
  if (table != nullptr && table->keys.Find(item) < count) {
    r[0] = r[0].tl();
    r[kItem] = kNil;
    return Redex::Again();
  }
  if (table == nullptr || table->keys.size() != count) {
    const Table* shared = std::exchange(table, r.heap().Make<Table>());
    for (size_t i = 0; i < count; ++i) table->keys.Insert(shared->keys[i]);
  }
  const Term rest = r.Call(r.self(), {r[0].tl(), table->term(), Term::Small(r[2].small() + 1)});
  const Term result = r.Pair(item, rest);
  table->Touch();
  table->keys.Insert(item);
  return result;
}

Term SpellRestOfSet(Heap& heap, Terms arguments) {
  const Term set = Call(heap, Atom(known::kMkset), {arguments[0]});
  const Table* table = As<Table>(arguments[1]);
  if (table == nullptr) return set;
  const Terms seen = table->keys.span().first(static_cast<size_t>(arguments[2].small()));
  return Call(heap, Atom(known::kDifference), {set, List(heap, seen)});
}

constexpr Functor kFunctors[] = {
    {.name = "%CANONICAL",
     .rules = "%CANONICAL x → the canonical copy of x, or its first held part",
     .needs = {kInspected},
     .scratch = 2,
     .fire = Canonical,
     .spell = [](Heap&, Terms arguments) { return arguments[0]; }},
    {.name = "%NORMALISE",
     .rules = "%NORMALISE x → x in normal form, or its first stuck part",
     .needs = {kInspected},
     .scratch = 2,
     .fire = Normalise,
     .spell = [](Heap&, Terms arguments) { return arguments[0]; }},
    {.name = "%MEMO",
     .rules = "%MEMO f (TUPLE a…) → f a…, reduced once for equal arguments",
     .needs = {kLazy, kLazy},
     .scratch = 1,
     .fire = Memo,
     .spell = [](Heap& heap,
                 Terms arguments) { return Call(heap, arguments[0], Arguments(arguments[1])); }},
    {.name = "MKSET",
     .rules = "MKSET list → the list without repeats, lazily; first occurrences stay",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r.Call(r.Sibling("%MKSET"), {r[0], kNil, Term::Small(0)}); }},
    {.name = "%MKSET",
     .needs = {kReduced, kLazy, kLazy},
     .scratch = 1,
     .fire = RestOfSet,
     .spell = SpellRestOfSet},
};

}  // namespace

Family NormalFormFunctors() { return kFunctors; }

}  // namespace lnf
