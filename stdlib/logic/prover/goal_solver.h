// Goals that are terms: whatever the code of a clause does not decide by itself.
#pragma once

#include "stdlib/logic/prover/clause_selector.h"
#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/unifier.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class Prover;

class GoalSolver : ProverPart {
 public:
  GoalSolver(Proof& proof, WaitList& waits, Unifier& unifier, Transfer& transfer,
             Reporter& reporter, Evaluator& evaluator, ClauseSelector& selector, Prover& prover)
      : ProverPart(proof),
        waits_(waits),
        unifier_(unifier),
        transfer_(transfer),
        reporter_(reporter),
        evaluator_(evaluator),
        selector_(selector),
        prover_(prover) {}

  Flow Solve(Word goal);

 private:
  Flow SolveValue(Word goal);
  Flow Equate(Word goal);
  Flow Negate(Word goal);
  Flow Generate(Word goal);
  // Deals with any status but kValue and kOpaque on behalf of the goal.
  Flow Suspend(Word goal, Forced forced);

  WaitList& waits_;
  Unifier& unifier_;
  Transfer& transfer_;
  Reporter& reporter_;
  Evaluator& evaluator_;
  ClauseSelector& selector_;
  Prover& prover_;
};

}  // namespace lnf::logic
