// The normal forms by which answers and tabled calls are told apart.
#pragma once

#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"

namespace lnf::logic {

class Normaliser : ProverPart {
 public:
  Normaliser(Proof& proof, Reporter& reporter, Evaluator& evaluator)
      : ProverPart(proof),

        reporter_(reporter),
        evaluator_(evaluator) {}

  // Whether the word is not yet fit for Freeze. Then `frame` comes after the work, marked settled.
  bool Settles(Word word, Word frame);
  Flow Settle(Word word);
  Flow Canonicalise(Word frame);
  // The canonical term of a viewed word that is an immediate or a small reduced leaf; else null.
  Term CanonicalAtOnce(Word word) {
    return IsImmediate(word) ? TermOf(word) : IsLeaf(word) ? InternLeaf(word) : Term();
  }

 private:
  Term InternLeaf(Word leaf);

  Reporter& reporter_;
  Evaluator& evaluator_;
};

}  // namespace lnf::logic
