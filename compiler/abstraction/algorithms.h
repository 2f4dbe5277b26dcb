// Bracket abstraction for people to read: λ-terms as terms of combinators. These may take η-steps.
#pragma once

#include "compiler/lambda/lambda_term.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

// Each gives a graph, in which a kName is the one of `constants` that has its number.

// S, K and I, by the three rules of the textbook.
Term AbstractPlainly(Heap& heap, const LambdaTerm& term, Terms constants);
// As the lnf syntax is compiled.
Term AbstractByTurner(Heap& heap, const LambdaTerm& term, Terms constants);
// With Kiselyov's bulk combinators, which pass n arguments at once:
//   Bn f g x… → f (g x…)    Cn f g x… → f x… g    Sn f g x… → f x… (g x…)
// The machine has no rules for them, so each is a constructor with a name such as B2.
Term AbstractByKiselyov(Heap& heap, const LambdaTerm& term, Terms constants);

}  // namespace lnf
