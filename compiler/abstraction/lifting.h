// The graph by which the machine runs a λ-term.
#pragma once

#include "compiler/lambda/lambda_term.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

// Lambda lifting. A run of λs becomes `WAITn body captures…`, where `body` is a closed graph that
// all equal functions share. No η-step is taken, so the graph has the term's β-normal form. Time
// and size are close to linear in the term. `constants` has the graph of each kName, by its number.
Term LiftLambdas(Heap& heap, const LambdaTerm& term, Terms constants);

// For a term that has only applications and combinators. This does take η-steps.
Term SimplifyCombinators(Heap& heap, const LambdaTerm& term);

}  // namespace lnf
