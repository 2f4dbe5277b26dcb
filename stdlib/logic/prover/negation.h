// The goals NOT and HOLDS.
#pragma once

#include "stdlib/logic/prover/clause_selector.h"
#include "stdlib/logic/prover/disequality.h"
#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/tabled_calls.h"
#include "stdlib/logic/prover/unifier.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class Prover;

class Negation : ProverPart {
 public:
  Negation(Proof& proof, WaitList& waits, Unifier& unifier, Reporter& reporter,
           Evaluator& evaluator, Disequality& disequality, ClauseSelector& selector,
           TabledCalls& tabled, Prover& prover)
      : ProverPart(proof),
        waits_(waits),
        unifier_(unifier),
        reporter_(reporter),
        evaluator_(evaluator),
        disequality_(disequality),
        selector_(selector),
        tabled_(tabled),
        prover_(prover) {}

  // `goal` is a call of either.
  Flow Solve(Word goal);

 private:
  Flow Decide(Word goal, Word inner, Word wildcards, bool wanted);
  Word FindVariableBut(Word term, Word wildcards);
  Predicate& Ordered();

  WaitList& waits_;
  Unifier& unifier_;
  Reporter& reporter_;
  Evaluator& evaluator_;
  Disequality& disequality_;
  ClauseSelector& selector_;
  TabledCalls& tabled_;
  Prover& prover_;
};

}  // namespace lnf::logic
