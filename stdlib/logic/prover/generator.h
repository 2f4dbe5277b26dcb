// The goal `term ε list`.
#pragma once

#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/unifier.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class Generator : ProverPart {
 public:
  Generator(Proof& proof, WaitList& waits, Unifier& unifier, Reporter& reporter,
            Evaluator& evaluator)
      : ProverPart(proof),
        waits_(waits),
        unifier_(unifier),
        reporter_(reporter),
        evaluator_(evaluator) {}

  // `goal` is a structure of Workspace::each.
  Flow Start(Word goal);
  // The store is at the moment of its newest choice point, a kItems or a kRange.
  Flow NextItem();
  Flow NextInteger();

 private:
  void LeaveRest(Word term, Term list);
  Flow Yield(Word term, Word item);

  WaitList& waits_;
  Unifier& unifier_;
  Reporter& reporter_;
  Evaluator& evaluator_;
};

}  // namespace lnf::logic
