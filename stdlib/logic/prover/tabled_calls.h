// Calls of tabled predicates: finding their tables, and reading and recording answers.
#pragma once

#include "stdlib/logic/prover/normaliser.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/unifier.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class TabledCalls : ProverPart {
 public:
  TabledCalls(Proof& proof, WaitList& waits, Unifier& unifier, Transfer& transfer,
              Normaliser& normaliser)
      : ProverPart(proof),
        waits_(waits),
        unifier_(unifier),
        transfer_(transfer),
        normaliser_(normaliser) {}

  Flow CallTabled();
  Flow LookUp(Word frame);
  Flow StartTable();
  Flow Consume();
  Flow Record(Word frame);

 private:
  Word WithConditions(Word variables);
  Word AssumeConditions(Word provided);

  WaitList& waits_;
  Unifier& unifier_;
  Transfer& transfer_;
  Normaliser& normaliser_;
};

}  // namespace lnf::logic
