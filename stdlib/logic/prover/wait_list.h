// Goals that wait for a variable.
#pragma once

#include <optional>
#include <vector>

#include "stdlib/logic/prover/proof.h"

namespace lnf::logic {

class WaitList : ProverPart {
 public:
  explicit WaitList(Proof& proof) : ProverPart(proof) {}

  Flow Wait(Word goal, Word variable);
  // Makes binding a variable to this one, or this one to it, wake the goals of both.
  Word Watch(Word variable);
  void Wake(Word wait);
  // A delayed literal is a wait that never wakes.
  void Delay(Literal literal);
  std::optional<Literal> LiteralOf(Word wait);
  // Takes a wait off the list without waking its goal.
  void End(Word wait) { store_.Set(CellOf(wait) + kGoalField, kNone); }
  std::vector<Word> Waits();
};

}  // namespace lnf::logic
