// Truth values and control.
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

Term Choose(Redex& r, Term if_true, Term if_false) {
  if (r[0] == kTrue) return if_true;
  if (r[0] == kFalse) return if_false;
  return r.Stuck("TRUE or FALSE is needed");
}

Term Error(Redex& r) { return r.Stuck(r[0].IsString() ? r[0].string() : "the program gave up"); }

constexpr Functor kFunctors[] = {
    {.name = "IF",
     .rules = "IF TRUE a b → a\n"
              "IF FALSE a b → b",
     .needs = {kReduced, kBranch, kBranch},
     .fire = [](Redex& r) { return Choose(r, r[1], r[2]); }},
    {.name = "AND",
     .rules = "AND TRUE b → b\n"
              "AND FALSE b → FALSE",
     .needs = {kReduced, kBranch},
     .fire = [](Redex& r) { return Choose(r, r[1], kFalse); }},
    {.name = "OR",
     .rules = "OR TRUE b → TRUE\n"
              "OR FALSE b → b",
     .needs = {kReduced, kBranch},
     .fire = [](Redex& r) { return Choose(r, kTrue, r[1]); }},
    {.name = "NOT",
     .rules = "NOT TRUE → FALSE\n"
              "NOT FALSE → TRUE",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Choose(r, kFalse, kTrue); }},
    {.name = "BOOLEANP",
     .rules = "BOOLEANP x → whether x is TRUE or FALSE",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(r[0] == kTrue || r[0] == kFalse); }},
    {.name = "SEQ",
     .rules = "SEQ a b → b, once a is in lazy normal form",
     .needs = {kReduced, kBranch},
     .fire = [](Redex& r) { return r[1]; }},
    {.name = "ERROR",
     .rules = "ERROR message is stuck, with the message as the reason",
     .needs = {kInspected},
     .fire = Error},
};

}  // namespace

Family ControlFunctors() { return kFunctors; }

}  // namespace lnf
