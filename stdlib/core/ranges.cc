// Arithmetic progressions: what [a,b,..] and [a,b,..,z] compile to.
#include "runtime/numbers/number.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kNeedsNumbers = "a range is made of numbers";

// The sum is taken at once, so that a range whose items nobody looks at builds no chain of sums.
Term Next(Redex& r) {
  if (r[0].IsSmall() && r[1].IsSmall()) return Integer(r.heap(), r[0].small() + r[1].small());
  const Term sum = Add(r.heap(), r[0], r[1]);
  return sum ? sum : r.Call(Atom(known::kAdd), {r[0], r[1]});
}

Term From(Redex& r) {
  if (!r[0].IsNumber() || !r[1].IsNumber()) return r.Stuck(kNeedsNumbers);
  return r.Pair(r[0], r.Call(Atom(known::kFbPrime), {Next(r), r[1]}));
}

Term FromTo(Redex& r) {
  if (r[0].IsSmall() && r[1] == Term::Small(1) && r[2].IsSmall()) {
    if (r[0].small() > r[2].small()) return kNil;
  } else {
    if (!r[0].IsNumber() || !r[1].IsNumber() || !r[2].IsNumber()) return r.Stuck(kNeedsNumbers);
    if (CompareNumbers(r[0], r[2]) * Sign(r[1]) > 0) return kNil;
  }
  const Term next = Next(r);
  // A float that overflows has passed the limit.
  return r.Pair(r[0], next.IsReduced() ? r.Call(Atom(known::kFbtPrime), {next, r[1], r[2]}) : kNil);
}

constexpr Functor kFunctors[] = {
    {.name = "FB",
     .rules = "FB n step → [n•FB^ (+ n step) step]",
     .needs = {kReduced, kReduced},
     .fire = From},
    {.name = "FB^",
     .rules = "FB^ n step → [n•FB^ (+ n step) step]",
     .needs = {kReduced, kReduced},
     .fire = From},
    {.name = "FBT",
     .rules = "FBT n step limit → [], if n is past the limit in the direction of the step\n"
              "FBT n step limit → [n•FBT^ (+ n step) step limit]",
     .needs = {kReduced, kReduced, kReduced},
     .fire = FromTo},
    {.name = "FBT^",
     .rules = "FBT^ n step limit → FBT n step limit",
     .needs = {kReduced, kReduced, kReduced},
     .fire = FromTo},
};

}  // namespace

Family RangeFunctors() { return kFunctors; }

}  // namespace lnf
