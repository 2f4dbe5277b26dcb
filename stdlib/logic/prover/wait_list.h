// Goals that wait for a variable.
#pragma once

#include <vector>

#include "stdlib/logic/prover/proof.h"

namespace lnf::logic {

class WaitList : ProverPart {
 public:
  explicit WaitList(Proof& proof) : ProverPart(proof) {}

  Flow Wait(Word goal, Word variable);
  void Wake(Word wait);
  std::vector<Word> Waits();
};

}  // namespace lnf::logic
