// Goals that are terms: whatever the code of a clause does not decide by itself.
#pragma once

#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/generator.h"
#include "stdlib/logic/prover/negation.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/unifier.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class GoalSolver : ProverPart {
 public:
  GoalSolver(Proof& proof, WaitList& waits, Unifier& unifier, Reporter& reporter,
             Evaluator& evaluator, Negation& negation, Generator& generator)
      : ProverPart(proof),
        waits_(waits),
        unifier_(unifier),
        reporter_(reporter),
        evaluator_(evaluator),
        negation_(negation),
        generator_(generator) {}

  Flow Solve(Word goal);

 private:
  Flow SolveValue(Word goal);
  Flow Equate(Word goal);
  Flow Connect(Word goal);
  Flow Exclude(Word goal);

  WaitList& waits_;
  Unifier& unifier_;
  Reporter& reporter_;
  Evaluator& evaluator_;
  Negation& negation_;
  Generator& generator_;
};

}  // namespace lnf::logic
