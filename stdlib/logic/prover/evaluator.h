// Reduces calls over logic variables.
#pragma once

#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/unifier.h"

namespace lnf::logic {

class Evaluator : ProverPart {
 public:
  Evaluator(Proof& proof, Unifier& unifier, Transfer& transfer, Reporter& reporter)
      : ProverPart(proof), unifier_(unifier), transfer_(transfer), reporter_(reporter) {}

  Forced Force(Word word);
  Forced ForceLeaf(Word leaf);
  // Has the machine reduce a term without leaving the branch, if a few steps will do.
  // `is_ahead` says that it may never be needed.
  Term Try(Term term, bool is_ahead = false);
  Word Ready(Word word);
  bool ApplyOperator(Word call);
  Word ReifyGoal(Word goal);
  // Whether a goal, as it stands, has a part that only a proof can decide.
  bool IsRelational(Word goal);
  // Whether proving it may bind a variable.
  bool MayBind(Word goal);

 private:
  template <typename Test>
  bool HasPart(Word goal, bool within_negation, Test test);
  bool IsPredicateApplied(Word goal) const;
  Term Unroll(Term range);
  Word NeededOperand(Word call);
  bool Evaluate(Word call, Forced& forced);
  bool IsStale(Word numbering);
  Word OwnVariable(Term term, Word numbering);
  Word ImportClosed(Term term, Word numbering);
  Word ImportOpen(Term value, Word call, Word numbering);
  Word Reify(Term term, Word numbering, int& budget);
  Word WithNames(Word stuck, Word numbering);

  Unifier& unifier_;
  Transfer& transfer_;
  Reporter& reporter_;
};

}  // namespace lnf::logic
