// Arithmetic progressions: what [a,b,..] and [a,b,..,z] compile to.
#include "stdlib/core/rules.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kNeedsNumbers = "a range is made of numbers";

// The sum is taken at once, so that a range whose items nobody looks at builds no chain of sums.
Term From(Redex& r) {
  if (!IsNumeric(r[0]) || !IsNumeric(r[1])) return r.Stuck(kNeedsNumbers);
  const Term next = Sum(r, r[0], r[1]);
  return r.Pair(r[0], r.Call(Atom(known::kFbPrime),
                             {next ? next : r.Call(Atom(known::kAdd), {r[0], r[1]}), r[1]}));
}

Term FromTo(Redex& r) {
  if (!IsNumeric(r[0]) || !IsNumeric(r[1]) || !IsNumeric(r[2])) return r.Stuck(kNeedsNumbers);
  const Term zero = Term::Small(0);
  const auto cell = [&] {
    // A float that overflows has passed the limit.
    const Term next = Sum(r, r[0], r[1]);
    return r.Pair(r[0], next ? r.Call(Atom(known::kFbtPrime), {next, r[1], r[2]}) : kNil);
  };
  const auto unless_less = [&](Term a, Term b) {
    return If(r, Less(r, a, b), [] { return kNil; }, cell);
  };
  const auto not_upward = [&] {
    return If(r, Less(r, r[1], zero), [&] { return unless_less(r[0], r[2]); }, cell);
  };
  return If(r, Less(r, zero, r[1]), [&] { return unless_less(r[2], r[0]); }, not_upward);
}

constexpr Functor kFunctors[] = {
    {.name = "FB",
     .rules = "FB n step → [n•FB^ (+ n step) step]",
     .needs = {kReduced, kReduced},
     .fire = From,
     .shapes = "ns>"},
    {.name = "FB^",
     .rules = "FB^ n step → [n•FB^ (+ n step) step]",
     .needs = {kReduced, kReduced},
     .fire = From,
     .shapes = "ns>"},
    {.name = "FBT",
     .rules = "FBT n step limit → [], if n is past the limit in the direction of the step\n"
              "FBT n step limit → [n•FBT^ (+ n step) step limit]",
     .needs = {kReduced, kReduced, kReduced},
     .fire = FromTo,
     .shapes = "nsn>"},
    {.name = "FBT^",
     .rules = "FBT^ n step limit → FBT n step limit",
     .needs = {kReduced, kReduced, kReduced},
     .fire = FromTo,
     .shapes = "nsn>"},
};

}  // namespace

Family RangeFunctors() { return kFunctors; }

}  // namespace lnf
