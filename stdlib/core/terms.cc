// Looking at a value as a head applied to arguments.
#include "runtime/memory/canonical.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kNeedsCount = "a number of arguments is an integer from 0 on";

bool IsCount(Term term) { return term.IsSmall() && term.small() >= 0; }

Terms Fields(Redex& r, Term value) { return Arguments(Expose(r.heap(), value)); }

// The arguments that a value lacks before a rule can fire.
int64_t Arity(Redex& r, Term value) {
  value = Expose(r.heap(), value);
  const Term head = Head(value);
  if (!head.IsSymbol() || !r.heap().symbols()[head.symbol()].IsFunction()) return 0;
  return r.heap().symbols()[head.symbol()].arity - std::ssize(Arguments(value));
}

// Whether the exposed `value` is r[0] applied to r[1] arguments.
bool HasShape(Redex& r, Term value) {
  return std::ssize(Arguments(value)) == r[1].small() && SameAtom(Head(value), r[0]);
}

Term ApplyToFields(Redex& r) {
  if (!IsCount(r[1])) return r.Stuck(kNeedsCount);
  const Term value = Expose(r.heap(), r[3]);
  if (!HasShape(r, value)) return r.Stuck("the pattern does not match");
  return r[1].small() == 0 ? r[2] : Call(r.heap(), r[2], Arguments(value));
}

Term TestFields(Redex& r) {
  if (!IsCount(r[1])) return r.Stuck(kNeedsCount);
  return HasShape(r, Expose(r.heap(), r[4])) ? r[2] : r[3];
}

Term Argument(Redex& r) {
  const Terms fields = Fields(r, r[1]);
  if (!r[0].IsSmall() || r[0].small() < 1 || r[0].small() > std::ssize(fields)) {
    return r.Stuck("there is no such argument");
  }
  return fields[r[0].small() - 1];
}

Term ApplyToArguments(Redex& r) {
  if (!IsCount(r[0])) return r.Stuck(kNeedsCount);
  const size_t count = r[0].small();
  if (count == 0) return r[1];
  if (count >= Node::kMaxSize) throw OutOfMemory("a call would have too many arguments");
  r.heap().Require(count * 6 * sizeof(Term));
  std::vector<Term> arguments;
  arguments.reserve(count);
  for (int64_t i = 1; i <= r[0].small(); ++i) {
    arguments.push_back(r.Call(Atom(known::kArg), {Term::Small(i), r[2]}));
  }
  return Call(r.heap(), r[1], arguments);
}

Term Constructor(Redex& r) {
  return Arity(r, r[0]) > 0 ? r.Stuck("a function has no constructor") : Head(r[0]);
}

Term IsUnknown(Redex& r) { return r[0].Is(Kind::kStuck) ? r.HeldBy(r[0]) : Boolean(r[0].IsHeld()); }

constexpr Functor kFunctors[] = {
    {.name = "ATOMP",
     .rules = "ATOMP x → whether x has no arguments",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(Fields(r, r[0]).empty()); }},
    {.name = "COMBINATIONP",
     .rules = "COMBINATIONP x → whether x has arguments",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(!Fields(r, r[0]).empty()); }},
    {.name = "CONSTRUCTIONP",
     .rules = "CONSTRUCTIONP x → whether x is data: a constructor, number or string at its head",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(Arity(r, r[0]) == 0); }},
    {.name = "FUNCTIONP",
     .rules = "FUNCTIONP x → whether x is a function that is short of arguments",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(Arity(r, r[0]) > 0); }},
    {.name = "UNKNOWNP",
     .rules = "UNKNOWNP x → whether x is symbolic: a free variable, or waiting on one",
     .needs = {kInspected},
     .fire = IsUnknown},
    {.name = "CONSTRUCTOR",
     .rules = "CONSTRUCTOR (c x1 … xn) → c",
     .needs = {kReduced},
     .fire = Constructor},
    {.name = "NUM-ARGS",
     .rules = "NUM-ARGS (h x1 … xn) → n",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Term::Small(std::ssize(Fields(r, r[0]))); }},
    {.name = "ARG",
     .rules = "ARG i (h x1 … xn) → xi",
     .needs = {kReduced, kReduced},
     .fire = Argument,
     .direct =
         [](Heap&, Term index, Term value, Term, Term) {
           const Terms fields = Arguments(value);
           const bool fits =
               index.IsSmall() && index.small() >= 1 && index.small() <= std::ssize(fields);
           return fits ? fields[index.small() - 1] : Term();
         }},
    {.name = "ARITY",
     .rules = "ARITY x → how many arguments x is short of; 0 for data",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Term::Small(Arity(r, r[0])); }},
    {.name = "APP-TO-ARGS",
     .rules = "APP-TO-ARGS n f x → f (ARG 1 x) … (ARG n x)",
     .needs = {kReduced, kLazy, kLazy},
     .fire = ApplyToArguments},
    {.name = "A-S",
     .rules = "A-S c n f (c x1 … xn) → f x1 … xn",
     .needs = {kReduced, kReduced, kBranch, kReduced},
     .fire = ApplyToFields},
    {.name = "A-S^",
     .rules = "A-S^ c n f x → A-S c n f x",
     .needs = {kReduced, kReduced, kBranch, kReduced},
     .fire = ApplyToFields},
    {.name = "A-S-E",
     .rules = "A-S-E c n yes no (c x1 … xn) → yes\n"
              "A-S-E c n yes no x → no, for any other value",
     .needs = {kReduced, kReduced, kBranch, kBranch, kReduced},
     .fire = TestFields},
    {.name = "A-S-E^",
     .rules = "A-S-E^ c n yes no x → A-S-E c n yes no x",
     .needs = {kReduced, kReduced, kBranch, kBranch, kReduced},
     .fire = TestFields},
};

}  // namespace

Family TermFunctors() { return kFunctors; }

}  // namespace lnf
