// Taking lists apart, and making lists from lists.
#include "stdlib/core/rules.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr Term kZero = Term::Small(0), kOne = Term::Small(1), kMinusOne = Term::Small(-1);

Term NoItem(Redex& r, Term list) {
  return list == kNil ? r.Stuck("the list has no such item") : NoList(r, list);
}

Term Append(Redex& r) {
  if (!r[0].IsPair()) return AtEnd(r, r[0], r[1]);
  return r.Pair(r[0].hd(), r.Call(r.self(), {r[0].tl(), r[1]}));
}

Term Interleave(Redex& r) {
  if (!r[0].IsPair()) return AtEnd(r, r[0], r[1]);
  return r.Pair(r[0].hd(), r.Call(r.self(), {r[1], r[0].tl()}));
}

Term Nth(Redex& r) {
  const auto misplaced = [&] { return r.Stuck("a position is an integer from 1 on"); };
  if (!IsIntegral(r[0])) return misplaced();
  const auto later = [&] {
    return r[1].IsPair() ? Loop(r, {Sum(r, r[0], kMinusOne), r[1].tl()}) : NoItem(r, r[1]);
  };
  const auto first = [&] { return r[1].IsPair() ? r[1].hd() : NoItem(r, r[1]); };
  return If(r, Less(r, kOne, r[0]), later,
            [&] { return If(r, Less(r, kZero, r[0]), first, misplaced); });
}

// The count is an integer by now, and the list is sure to be needed.
Term DropSome(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  return If(
      r, Less(r, kOne, r[0]), [&] { return Loop(r, {Sum(r, r[0], kMinusOne), r[1].tl()}); },
      [&] { return r[1].tl(); });
}

Term Drop(Redex& r) {
  if (!IsIntegral(r[0])) return r.Stuck("an integer is needed");
  return If(
      r, Less(r, kZero, r[0]), [&] { return r.Call(r.Sibling("%DROP"), {r[0], r[1]}); },
      [&] { return r[1]; });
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

// The plain engine has the test reduced first, and so builds one branch alone.
Term Filter(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  Question question(r, 2);
  const Term test = question.asked() ? question.answer() : r.Call(r[0], {r[1].hd()});
  if (!question.asked() && !r.learning()) return question.Ask(test);
  if (test == kFalse) return question.Forget(), Loop(r, {r[0], r[1].tl()});
  const Term rest = Self(r, {r[0], r[1].tl()});
  return If(r, test, [&] { return r.Pair(r[1].hd(), rest); }, [&] { return rest; });
}

Term DropWhile(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kNil);
  return If(
      r, r.Call(r[0], {r[1].hd()}), [&] { return Self(r, {r[0], r[1].tl()}); },
      [&] { return r[1]; });
}

Term Member(Redex& r) {
  if (!r[1].IsPair()) return AtEnd(r, r[1], kFalse);
  const Term wanted = Follow(r[0]), item = Follow(r[1].hd());
  if (wanted.IsSmall() && item.IsSmall())
    return wanted == item ? kTrue : Loop(r, {wanted, r[1].tl()});
  return r.Call(Atom(known::kOr),
                {r.Call(Atom(known::kEqual), {wanted, item}), Self(r, {wanted, r[1].tl()})});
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
     .fire = Along<Nth, 1>,
     .shapes = "il"},
    {.name = "DROP",
     .rules = "DROP n xs → xs, if n < 1\n"
              "DROP n [] → []\n"
              "DROP n [x•xs] → DROP (n-1) xs",
     .needs = {kReduced, kLazy},
     .fire = Drop,
     .shapes = "i_"},
    {.name = "%DROP",
     .rules = "%DROP n xs → DROP n xs, for an integer n from 1 on",
     .needs = {kReduced, kReduced},
     .fire = Along<DropSome, 1>,
     .spell = [](Heap& heap, Terms arguments) { return Call(heap, Atom(known::kDrop), arguments); },
     .shapes = "il"},
    {.name = "DROP-WHILE",
     .rules = "DROP-WHILE p [] → []\n"
              "DROP-WHILE p [x•xs] → IF (p x) (DROP-WHILE p xs) [x•xs]",
     .needs = {kLazy, kReduced},
     .fire = DropWhile,
     .shapes = "_l"},
    {.name = "MEMBER",
     .rules = "MEMBER x [] → FALSE\n"
              "MEMBER x [y•ys] → OR (= x y) (MEMBER x ys)",
     .needs = {kLazy, kReduced},
     .fire = Along<Member, 1>,
     .shapes = "_l"},
    {.name = "APPEND",
     .rules = "APPEND [] ys → ys\n"
              "APPEND [x•xs] ys → [x•APPEND xs ys]",
     .needs = {kReduced, kLazy},
     .fire = Append,
     .shapes = "lt>"},
    {.name = "INTERLEAVE",
     .rules = "INTERLEAVE [] ys → ys\n"
              "INTERLEAVE [x•xs] ys → [x•INTERLEAVE ys xs]",
     .needs = {kReduced, kLazy},
     .fire = Interleave,
     .shapes = "l_"},
    {.name = "REVERSE",
     .rules = "REVERSE [x1,…,xn] → [xn,…,x1]",
     .needs = {kReduced},
     .scratch = 2,
     .fire = Reverse},
    {.name = "MAP",
     .rules = "MAP f [] → []\n"
              "MAP f [x•xs] → [f x•MAP f xs]",
     .needs = {kLazy, kReduced},
     .fire = Map,
     .shapes = "_l>"},
    {.name = "FILTER",
     .rules = "FILTER p [] → []\n"
              "FILTER p [x•xs] → IF (p x) [x•FILTER p xs] (FILTER p xs)",
     .needs = {kLazy, kReduced},
     .scratch = Question::kSlots,
     .fire = Filter,
     .shapes = "_l>"},
    {.name = "FLATMAP",
     .rules = "FLATMAP f [] → []\n"
              "FLATMAP f [x•xs] → INTERLEAVE (f x) (FLATMAP f xs)",
     .needs = {kLazy, kReduced},
     .fire = Flatmap,
     .shapes = "_l"},
    {.name = "ZIP-WITH",
     .rules = "ZIP-WITH f [x•xs] [y•ys] → [f x y•ZIP-WITH f xs ys]\n"
              "ZIP-WITH f xs ys → [], if either is []",
     .needs = {kLazy, kReduced, kLazy},
     .fire = ZipWith,
     .shapes = "_ll>"},
};

}  // namespace

Family ListFunctors() { return kFunctors; }

}  // namespace lnf
