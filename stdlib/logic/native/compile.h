// Native code for hot predicates.
//
// It works on the same store, frames and registers as the inner loop of prover/prover.cc, and does
// the common cases of that loop. For any other it has the prover carry out one instruction, or
// returns an Exit to it: a Flow, and the instruction or the predicate to go on with.
//
// A predicate is compiled together with those that it calls, so that calls are direct jumps.
// Returning and backtracking find their place by comparisons, which cost less than a jump through a
// pointer.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "stdlib/logic/rules/predicate.h"
#include "stdlib/logic/turns/branch.h"

namespace lnf::logic {

// Carries out an instruction that does not leave its rule. The result is 0 to go on; else kFail,
// kRun to go on without native code, or kLeave if it threw.
using Assistant = uint64_t (*)(Prover* prover, const Instruction* instruction) noexcept;

// What the compiler asks of the prover.
struct ProverServices {
  Assistant assist;
  // The predicate of a call, or null.
  absl::FunctionRef<Predicate*(const Instruction&)> link;
  // AsInstructions for a kApplyOp, from that register on.
  absl::FunctionRef<std::vector<Instruction>(const Instruction&, uint32_t)> unfold;
};

// Sets Instruction::native in the predicate's rules, unless it is null or too large, or the system
// has no native code. `branch` is any branch.
void CompileNatively(Heap& heap, const Branch& branch, Predicate* root,
                     const ProverServices& prover);

}  // namespace lnf::logic
