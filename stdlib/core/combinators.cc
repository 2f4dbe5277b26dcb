// The records of the structural combinators. The engines have their rules built in.
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr Functor kFunctors[] = {
    {.name = "S", .rules = "S f g x → f x (g x)", .needs = {kLazy, kLazy, kLazy}},
    {.name = "K", .rules = "K x y → x", .needs = {kLazy, kLazy}},
    {.name = "I", .rules = "I x → x", .needs = {kLazy}},
    {.name = "B", .rules = "B f g x → f (g x)", .needs = {kLazy, kLazy, kLazy}},
    {.name = "C", .rules = "C f g x → f x g", .needs = {kLazy, kLazy, kLazy}},
    {.name = "W", .rules = "W f x → f x x", .needs = {kLazy, kLazy}},
    {.name = "Y", .rules = "Y f → f (Y f), as a cycle", .needs = {kLazy}},
    {.name = "R", .rules = "R x f → f x", .needs = {kLazy, kLazy}},
    {.name = "S^", .rules = "S^ k f g x → k (f x) (g x)", .needs = {kLazy, kLazy, kLazy, kLazy}},
    {.name = "B^", .rules = "B^ k f g x → k f (g x)", .needs = {kLazy, kLazy, kLazy, kLazy}},
    {.name = "NB^", .rules = "NB^ k f g x → k (f (g x))", .needs = {kLazy, kLazy, kLazy, kLazy}},
    {.name = "C^", .rules = "C^ k f g x → k (f x) g", .needs = {kLazy, kLazy, kLazy, kLazy}},
    {.name = "%EQUATIONS",
     .rules = "%EQUATIONS f a… → f a…, by the plain rules and with no memo",
     .needs = {kLazy},
     .spell = [](Heap&, Terms arguments) { return arguments[0]; }},
    // It stands for a name whose definition has been dropped, and prints as that name.
    {.name = "%NAMED",
     .rules = "%NAMED name value → value",
     .needs = {kLazy, kLazy},
     .fire = [](Redex& r) { return r[1]; },
     .spell = [](Heap&, Terms arguments) { return arguments[0]; }},
};

}  // namespace

Family CombinatorFunctors() { return kFunctors; }

}  // namespace lnf
