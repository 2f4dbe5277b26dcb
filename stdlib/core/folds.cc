// Folding lists up, and unfolding them.
#include "runtime/primitives.h"
#include "stdlib/core/rules.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

Term Reduce(Redex& r) {
  if (r[1] == kNil) return r.Stuck("the list is empty");
  if (!r[1].IsPair()) return NoList(r, r[1]);
  Question tail(r, 2);
  if (!tail.asked()) return tail.Ask(r[1].tl());
  if (!tail.answer().IsPair()) return AtEnd(r, tail.answer(), r[1].hd());
  return r.Call(r[0], {r[1].hd(), r.Call(r.self(), {r[0], tail.answer()})});
}

Term RightReduce(Redex& r) {
  if (!r[2].IsPair()) return AtEnd(r, r[2], r[1]);
  return r.Call(r[0], {r[2].hd(), r.Call(r.self(), {r[0], r[1], r[2].tl()})});
}

// Takes the first item of r[2] into the accumulator r[1].
Term TakeItem(Redex& r) {
  if (!r[2].IsPair()) return AtEnd(r, r[2], r[1]);
  const Term item = Follow(r[2].hd());
  const bool small_sum = r[0] == Atom(known::kAdd) && r[1].IsSmall() && item.IsSmall();
  return Loop(r, {r[0], small_sum ? Sum(r, r[1], item) : r.Call(r[0], {r[1], item}), r[2].tl()});
}

bool IsArithmetic(Redex& r, Term function) {
  if (!function.IsSymbol()) return false;
  if (const std::optional<Primitive> primitive = PrimitiveOf(function.symbol())) {
    return primitive->arity() == 2 && !primitive->compares();
  }
  const Functor* functor = r.heap().symbols()[function.symbol()].functor;
  return functor != nullptr && (functor->name == "GCD" || functor->name == "EXP");
}

// Arithmetic is sure to need the accumulator, so reducing it early only saves space.
Term LeftReduce(Redex& r) {
  if (r[2].IsPair()) {
    if (!r[0].IsReduced()) return Redex::Reduce(0);
    if (IsArithmetic(r, r[0])) return r.Call(Atom(known::kStrictLreduce), {r[0], r[1], r[2]});
  }
  return TakeItem(r);
}

// The prelude's LENGTH is a fold that counts, and is shown by its name where it is held.
Term SpellCount(Heap& heap, Terms arguments) {
  const Term step = Expose(heap, arguments[0]), count = Follow(arguments[1]);
  const Terms parts = Arguments(step);
  if (Head(step) != Atom(known::kB) || parts.size() != 2 || parts[0] != Atom(known::kK) ||
      parts[1] != Atom(known::kAdd1) || !count.IsSmall()) {
    return {};
  }
  const Term rest = Construct(heap, heap.symbols().Intern("LENGTH"), {arguments[2]});
  return count.small() == 0 ? rest : Call(heap, Atom(known::kAdd), {count, rest});
}

Term Accumulate(Redex& r) {
  if (!r[2].IsPair()) return AtEnd(r, r[2], r.Pair(r[1], kNil));
  return r.Pair(r[1], r.Call(r.self(), {r[0], r.Call(r[0], {r[1], r[2].hd()}), r[2].tl()}));
}

Term Iterate(Redex& r) { return r.Pair(r[1], r.Call(r.self(), {r[0], r.Call(r[0], {r[1]})})); }

Term PrimitiveRecursion(Redex& r) {
  const Term rest = r.Call(r.self(), {r[0], r[1], r[2], r[3], r.Call(r[2], {r[4]})});
  return r.Call(Atom(known::kIf), {r.Call(r[0], {r[4]}), r[3], r.Call(r[1], {r[4], rest})});
}

constexpr Functor kFunctors[] = {
    {.name = "REDUCE",
     .rules = "REDUCE f [x] → x\n"
              "REDUCE f [x,y•ys] → f x (REDUCE f [y•ys])",
     .needs = {kLazy, kReduced},
     .scratch = Question::kSlots,
     .fire = Reduce},
    {.name = "RREDUCE",
     .rules = "RREDUCE f z [] → z\n"
              "RREDUCE f z [x•xs] → f x (RREDUCE f z xs)",
     .needs = {kLazy, kLazy, kReduced},
     .fire = RightReduce,
     .shapes = "_tl>"},
    {.name = "LREDUCE",
     .rules = "LREDUCE f acc [] → acc\n"
              "LREDUCE f acc [x•xs] → LREDUCE f (f acc x) xs; LREDUCE! if f is arithmetic",
     .needs = {kLazy, kLazy, kReduced},
     .fire = LeftReduce,
     .shapes = "f_l"},
    {.name = "LREDUCE!",
     .rules = "LREDUCE! f acc [] → acc\n"
              "LREDUCE! f acc [x•xs] → LREDUCE! f (f acc x) xs, with acc reduced first",
     .needs = {kLazy, kInspected, kReduced},
     .fire = TakeItem,
     .spell = SpellCount,
     .shapes = "__l"},
    {.name = "ACCUMULATE",
     .rules = "ACCUMULATE f acc [] → [acc]\n"
              "ACCUMULATE f acc [x•xs] → [acc•ACCUMULATE f (f acc x) xs]",
     .needs = {kLazy, kLazy, kReduced},
     .fire = Accumulate,
     .shapes = "__l>"},
    {.name = "ITERATE",
     .rules = "ITERATE f x → [x•ITERATE f (f x)]",
     .needs = {kLazy, kLazy},
     .fire = Iterate,
     .shapes = "__>"},
    {.name = "PRIM-REC",
     .rules = "PRIM-REC done op next base x →\n"
              "  IF (done x) base (op x (PRIM-REC done op next base (next x)))",
     .needs = {kLazy, kLazy, kLazy, kLazy, kLazy},
     .fire = PrimitiveRecursion},
};

}  // namespace

Family FoldFunctors() { return kFunctors; }

}  // namespace lnf
