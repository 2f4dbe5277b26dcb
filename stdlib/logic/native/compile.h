// Native code for hot predicates.
//
// It works on the same store, frames and registers as the inner loop of resolution.cc, and does the
// common cases of that loop. For any other it has the prover carry out one instruction, or returns
// an Exit to it: a Prover::Flow, and the instruction or the predicate to go on with.
//
// A predicate is compiled together with those that it calls, so that calls are direct jumps.
// Returning and backtracking find their place by comparisons, which cost less than a jump through a
// pointer.
#pragma once

#include "absl/functional/function_ref.h"
#include "stdlib/logic/branch.h"
#include "stdlib/logic/predicate.h"

namespace lnf::logic {

// Sets Instruction::native in the predicate's rules, unless it is null or too large, or the system
// has no native code. `branch` is any branch. `link` gives the predicate of a call, or null.
void CompileNatively(Heap& heap, const Branch& branch, Predicate* root,
                     absl::FunctionRef<Predicate*(const Instruction&)> link);

}  // namespace lnf::logic
