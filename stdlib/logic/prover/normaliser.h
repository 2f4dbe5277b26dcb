// The end of a proof, and the normal forms by which answers and tabled calls are told apart.
#pragma once

#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class Normaliser : ProverPart {
 public:
  Normaliser(Proof& proof, WaitList& waits, Transfer& transfer, Reporter& reporter,
             Evaluator& evaluator)
      : ProverPart(proof),
        waits_(waits),
        transfer_(transfer),
        reporter_(reporter),
        evaluator_(evaluator) {}

  // Whether the word is not yet fit for Freeze. Then `frame` comes after the work, marked settled.
  bool Settles(Word word, Word frame);
  Flow Settle(Word word);
  Flow Canonicalise(Word frame);
  Flow Answer(Word frame);

 private:
  WaitList& waits_;
  Transfer& transfer_;
  Reporter& reporter_;
  Evaluator& evaluator_;
};

// Whether all that is left of the current proof is to normalise its answer.
bool IsAnswering(Store& store);

}  // namespace lnf::logic
