// The end of a proof: its answer goes to the search, or into the branch's table.
#pragma once

#include <span>
#include <vector>

#include "stdlib/logic/prover/disequality.h"
#include "stdlib/logic/prover/normaliser.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class Recorder : ProverPart {
 public:
  Recorder(Proof& proof, WaitList& waits, Transfer& transfer, Reporter& reporter,
           Normaliser& normaliser, Disequality& disequality)
      : ProverPart(proof),
        waits_(waits),
        transfer_(transfer),
        reporter_(reporter),
        normaliser_(normaliser),
        disequality_(disequality) {}

  // For a kAnswer frame, and a kRecord frame.
  Flow Answer(Word frame);
  Flow Record(Word frame);
  // The waits that stand between a proof and its answer, oldest first. It ends the others.
  std::vector<Word> Obstacles();

 private:
  Flow ReportObstacle(Word wait);
  Word WithConditions(Word variables, std::span<const Word> waits);
  Term WithoutRepeats(Term frozen);

  WaitList& waits_;
  Transfer& transfer_;
  Reporter& reporter_;
  Normaliser& normaliser_;
  Disequality& disequality_;
};

}  // namespace lnf::logic
