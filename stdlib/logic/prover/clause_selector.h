// Chooses among many clauses, and matches facts.
#pragma once

#include <cstdint>

#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/unifier.h"

namespace lnf::logic {

class Prover;

class ClauseSelector : ProverPart {
 public:
  ClauseSelector(Proof& proof, Unifier& unifier, Evaluator& evaluator, Prover& prover)
      : ProverPart(proof), unifier_(unifier), evaluator_(evaluator), prover_(prover) {}

  bool Inspect(Word& word, bool must, Key& key);
  // The same for a position inside an argument; its key stays kAnyKey if the call does not show it.
  bool InspectWithin(const Column& column, bool must, Key& key);
  bool MatchFact(uint32_t clause);
  Flow ResolveLater();
  Flow ResolveAmongMany();
  Flow RetryAmongMany();
  // TRUE or FALSE if facts alone decide the call in the registers at once, else kNone.
  Word ConsultFacts();
  Flow Enter(uint32_t clause) {
    const Rule* rule = proof_.predicate->rule(clause);
    if (rule == nullptr) return Succeed(MatchFact(clause));
    proof_.branch.calls += rule->has_goals ? 1 : 0;
    proof_.next_instruction = rule->start();
    return kRun;
  }

 private:
  bool Narrow(Clauses& clauses, bool& is_unsure);
  Flow ChooseAmongMany(Clauses clauses, bool is_unsure, bool has_choice);
  Clauses NarrowByKeys();
  bool ReadKeys();
  Clauses Admitted(Clauses clauses);
  bool Admits(uint32_t clause) const;

  Unifier& unifier_;
  Evaluator& evaluator_;
  Prover& prover_;
};

}  // namespace lnf::logic
