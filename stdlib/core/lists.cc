// Taking lists apart, and making lists from lists.
#include "runtime/numbers/number.h"
#include "stdlib/core/walking.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr Term kOne = Term::Small(1);

Term NoItem(Redex& r, Term list) {
  return list == kNil ? r.Stuck("the list has no such item") : NoList(r, list);
}

Term If(Redex& r, Term test, Term yes, Term no) {
  return r.Call(Atom(known::kIf), {test, yes, no});
}

Term Append(Redex& r) {
  if (!r[0].IsPair()) return AtEnd(r, r[0], r[1]);
  return r.Pair(r[0].hd(), r.Call(r.self(), {r[0].tl(), r[1]}));
}

Term Interleave(Redex& r) {
  if (!r[0].IsPair()) return AtEnd(r, r[0], r[1]);
  return r.Pair(r[0].hd(), r.Call(r.self(), {r[1], r[0].tl()}));
}

// Moves along the pair r[1] by at least one item, counting the integer r[0] down as far as `least`.
Term CountDown(Redex& r, int64_t least) {
  if (!r[0].IsSmall()) {
    r[0] = Subtract(r.heap(), r[0], kOne);
    r[1] = r[1].tl();
    return Redex::Again();
  }
  const int64_t most = std::min<int64_t>(r[0].small() - least, kItemsPerFiring);
  int64_t passed = 0;
  for (; passed < most && r[1].IsPair(); ++passed) r[1] = Follow(r[1].tl());
  r[0] = Term::Small(r[0].small() - passed);
  r.Charge(passed - 1);
  return Redex::Again();
}

Term Nth(Redex& r) {
  if (!IsInteger(r[0]) || Sign(r[0]) <= 0) return r.Stuck("a position is an integer from 1 on");
  if (!r[1].IsPair()) return NoItem(r, r[1]);
  return r[0] == kOne ? r[1].hd() : CountDown(r, 1);
}

Term Drop(Redex& r) {
  if (!IsInteger(r[0])) return r.Stuck("an integer is needed");
  if (Sign(r[0]) <= 0) return r[1];
  if (!r[1].IsReduced()) return Redex::Reduce(1);
  return r[1].IsPair() ? CountDown(r, 0) : AtEnd(r, r[1], kNil);
}

Term Map(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  return r.Pair(r.Call(r[0], {r[1].hd()}), r.Call(r.self(), {r[0], r[1].tl()}));
}

Term Flatmap(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  return r.Call(Atom(known::kInterleave),
                {r.Call(r[0], {r[1].hd()}), r.Call(r.self(), {r[0], r[1].tl()})});
}

Term ZipWith(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  r[2] = Follow(r[2]);
  if (!r[2].IsReduced()) return Redex::Reduce(2);
  if (!r[2].IsPair()) return AtEnd(r, r[2], kNil);
  return r.Pair(r.Call(r[0], {r[1].hd(), r[2].hd()}),
                r.Call(r.self(), {r[0], r[1].tl(), r[2].tl()}));
}

// The IF of the rule is built only if the test does not decide it.
Term Filter(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  Question test(r, 2);
  if (!test.asked()) return test.Ask(r.Call(r[0], {r[1].hd()}));
  if (test.answer() == kFalse) {
    r[1] = r[1].tl();
    test.Forget();
    return Redex::Again();
  }
  const Term rest = r.Call(r.self(), {r[0], r[1].tl()});
  const Term kept = r.Pair(r[1].hd(), rest);
  return test.answer() == kTrue ? kept : If(r, test.answer(), kept, rest);
}

Term DropWhile(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  return If(r, r.Call(r[0], {r[1].hd()}), r.Call(r.self(), {r[0], r[1].tl()}), r[1]);
}

Term Member(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kFalse);
  const Term wanted = Follow(r[0]), item = Follow(r[1].hd());
  if (wanted.IsSmall() && item.IsSmall()) {
    if (wanted == item) return kTrue;
    r[1] = r[1].tl();
    return Redex::Again();
  }
  return r.Call(Atom(known::kOr), {r.Call(Atom(known::kEqual), {wanted, item}),
                                   r.Call(r.self(), {wanted, r[1].tl()})});
}

Term Reverse(Redex& r) {
  Term& rest = r[1];
  Term& reversed = r[2];
  if (reversed == kNil) rest = r[0];
  for (int i = 0; i < kItemsPerFiring && rest.IsPair(); ++i) {
    reversed = r.Pair(rest.hd(), reversed);
    rest = Follow(rest.tl());
    r.Charge(1);
  }
  if (rest.IsPair()) return Redex::Again();
  return rest.IsReduced() ? AtEnd(r, rest, reversed) : Redex::Reduce(1);
}

constexpr Functor kFunctors[] = {
    {.name = "HD",
     .rules = "HD [x•xs] → x",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r[0].IsPair() ? r[0].hd() : NoItem(r, r[0]); }},
    {.name = "TL",
     .rules = "TL [x•xs] → xs",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r[0].IsPair() ? r[0].tl() : NoItem(r, r[0]); }},
    {.name = "NULLP",
     .rules = "NULLP x → whether x is []",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(r[0] == kNil); }},
    {.name = "PAIRP",
     .rules = "PAIRP x → whether x has the form [y•z]",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(r[0].IsPair()); }},
    {.name = "NTH",
     .rules = "NTH 1 [x•xs] → x\n"
              "NTH n [x•xs] → NTH (n-1) xs, if n > 1",
     .needs = {kReduced, kReduced},
     .fire = Nth},
    {.name = "DROP",
     .rules = "DROP n xs → xs, if n < 1\n"
              "DROP n [] → []\n"
              "DROP n [x•xs] → DROP (n-1) xs",
     .needs = {kReduced, kLazy},
     .fire = Drop},
    {.name = "DROP-WHILE",
     .rules = "DROP-WHILE p [] → []\n"
              "DROP-WHILE p [x•xs] → IF (p x) (DROP-WHILE p xs) [x•xs]",
     .needs = {kLazy, kReduced},
     .fire = DropWhile},
    {.name = "MEMBER",
     .rules = "MEMBER x [] → FALSE\n"
              "MEMBER x [y•ys] → OR (= x y) (MEMBER x ys)",
     .needs = {kLazy, kReduced},
     .fire = Member},
    {.name = "APPEND",
     .rules = "APPEND [] ys → ys\n"
              "APPEND [x•xs] ys → [x•APPEND xs ys]",
     .needs = {kReduced, kLazy},
     .fire = Append},
    {.name = "INTERLEAVE",
     .rules = "INTERLEAVE [] ys → ys\n"
              "INTERLEAVE [x•xs] ys → [x•INTERLEAVE ys xs]",
     .needs = {kReduced, kLazy},
     .fire = Interleave},
    {.name = "REVERSE",
     .rules = "REVERSE [x1,…,xn] → [xn,…,x1]",
     .needs = {kReduced},
     .scratch = 2,
     .fire = Reverse},
    {.name = "MAP",
     .rules = "MAP f [] → []\n"
              "MAP f [x•xs] → [f x•MAP f xs]",
     .needs = {kLazy, kReduced},
     .fire = Map},
    {.name = "FILTER",
     .rules = "FILTER p [] → []\n"
              "FILTER p [x•xs] → IF (p x) [x•FILTER p xs] (FILTER p xs)",
     .needs = {kLazy, kReduced},
     .scratch = Question::kSlots,
     .fire = Filter},
    {.name = "FLATMAP",
     .rules = "FLATMAP f [] → []\n"
              "FLATMAP f [x•xs] → INTERLEAVE (f x) (FLATMAP f xs)",
     .needs = {kLazy, kReduced},
     .fire = Flatmap},
    {.name = "ZIP-WITH",
     .rules = "ZIP-WITH f [x•xs] [y•ys] → [f x y•ZIP-WITH f xs ys]\n"
              "ZIP-WITH f xs ys → [], if either is []",
     .needs = {kLazy, kReduced, kLazy},
     .fire = ZipWith},
};

}  // namespace

Family ListFunctors() { return kFunctors; }

}  // namespace lnf
