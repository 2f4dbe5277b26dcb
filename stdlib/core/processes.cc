// Functors that start processes and merge what they yield.
#include <utility>

#include "reducer/machine.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

// The steps for which a side of UNION keeps the turn.
constexpr int64_t kTurn = 10000;

Term Par(Redex& r) {
  const Term result = r.Call(r[0], {r[1]});
  r.Spark(r[1]);
  return result;
}

Term NeitherIsAList(Redex& r, Term a, Term b) {
  if (!a.IsHeld() || !b.IsHeld()) return r.Stuck("a list is needed");
  return r.HeldBy(b.Is(Kind::kStuck) ? b : a);
}

Term UnsafeMerge(Redex& r) {
  const Term sides[] = {r.Poll(r[0]), r.Poll(r[1])};
  for (const size_t i : {0, 1}) {
    const Term other = r[1 - i];
    if (sides[i] == kNil) return other;
    if (!sides[i].IsPair()) continue;
    const Term merge = Apply(r.heap(), r.self(), {other});
    return r.Pair(sides[i].hd(), r.Call(Atom(known::kPar), {merge, sides[i].tl()}));
  }
  if (sides[0].IsReduced() && sides[1].IsReduced()) return NeitherIsAList(r, sides[0], sides[1]);
  if (sides[0].IsReduced()) return r.Await({&r[1], 1});
  if (sides[1].IsReduced()) return r.Await({&r[0], 1});
  for (const Term side : r.arguments()) r.Spark(side);
  return r.Await(r.arguments());
}

Term NdMerge(Redex& r) {
  const Term par = Atom(known::kPar);
  return r.Call(par, {r.Call(par, {Atom(known::kUnsafeMerge), r[0]}), r[1]});
}

// %TURNS a b steps: the items of both lists, where `a` has the turn for so many steps more.
Term Turns(Redex& r) {
  // When the wait began, and how many waits in a row ended early because nothing could run.
  enum Slot : uint8_t { kSince = 3, kIdle };
  const auto now = static_cast<int64_t>(r.machine().steps());
  int64_t left = r[2].small();
  if (r[kSince] != kNil) left -= now - r[kSince].small();

  const Term side = r.Poll(r[0]);
  if (side == kNil) return r[1];
  if (side.IsPair()) {
    const Term rest = left > 1 ? r.Call(r.self(), {side.tl(), r[1], Term::Small(left - 1)})
                               : r.Call(r.self(), {r[1], side.tl(), Term::Small(kTurn)});
    return r.Pair(side.hd(), rest);
  }
  const Term other = r.Poll(r[1]);
  const bool other_is_spent = other.IsReduced() && !other.IsPair();
  if (side.IsReduced() && other_is_spent && other != kNil) return NeitherIsAList(r, side, other);
  if (other == kNil) return r[0];
  if (!side.IsReduced() && r[kSince] == kNil) {
    const bool both_idle = r[kIdle] != kNil && r[kIdle].small() >= 2 && !other.IsReduced();
    const Term request = both_idle        ? r.Await({&r[0], 2})
                         : other_is_spent ? r.Await({&r[0], 1})
                                          : r.Await({&r[0], 1}, static_cast<uint64_t>(left));
    r[kSince] = Term::Small(now);
    return request;
  }
  const int64_t idle = r[kIdle] == kNil ? 0 : r[kIdle].small();
  r[kIdle] = Term::Small(left > 0 ? idle + 1 : 0);
  std::swap(r[0], r[1]);
  r[2] = Term::Small(kTurn);
  r[kSince] = kNil;
  return Redex::Again();
}

Term Union(Redex& r) {
  return r.Call(Atom(known::kMkset),
                {r.Call(r.Sibling("%TURNS"), {r[0], r[1], Term::Small(kTurn)})});
}

constexpr Functor kFunctors[] = {
    {.name = "PAR",
     .rules = "PAR f x → f x, while a new process reduces x",
     .needs = {kLazy, kLazy},
     .fire = Par},
    {.name = "UNSAFE-MERGE",
     .rules = "UNSAFE-MERGE [x•xs] ys → [x•PAR (UNSAFE-MERGE ys) xs]\n"
              "UNSAFE-MERGE [] ys → ys\n"
              "and likewise for the second list, whichever is reduced first",
     .needs = {kLazy, kLazy},
     .fire = UnsafeMerge},
    {.name = "ND-MERGE",
     .rules = "ND-MERGE xs ys → PAR (PAR UNSAFE-MERGE xs) ys",
     .needs = {kLazy, kLazy},
     .fire = NdMerge},
    {.name = "UNION",
     .rules = "UNION xs ys → the items of both, each once; the sides take turns of 10,000 steps",
     .needs = {kLazy, kLazy},
     .fire = Union},
    {.name = "%TURNS",
     .needs = {kLazy, kLazy, kLazy},
     .scratch = 2,
     .fire = Turns,
     .spell = [](Heap& heap,
                 Terms arguments) { return Call(heap, Atom(known::kUnion), arguments.first(2)); }},
};

}  // namespace

Family ProcessFunctors() { return kFunctors; }

}  // namespace lnf
