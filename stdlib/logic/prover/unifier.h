// Unification, with its occurs check. It never reduces anything and never waits: what it cannot
// decide, and the goals that a binding wakes, become pending goals.
#pragma once

#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

// A variable within a term, and the outermost call that holds it. Either may be kNone.
struct Occurrence {
  Word variable = kNone;
  Word call = kNone;
};

class Unifier : ProverPart {
 public:
  Unifier(Proof& proof, WaitList& waits) : ProverPart(proof), waits_(waits) {}

  bool Unify(Word a, Word b);
  void Bind(Word variable, Word value);
  // With kNone: whether it is ground.
  bool IsAbsent(Word variable, Word term);
  // Finds that variable, or with kNone any.
  Occurrence FindVariable(Word term, Word wanted);
  // Of a viewed word: whether it is a call, or a leaf that is unreduced or held.
  bool IsLazy(Word word) const;
  // A leaf with fields as a structure; any other viewed word as it is.
  Word Open(Word word);
  // The same, and for a list its next few pairs too.
  Word OpenAhead(Word word);
  // How many equations it has left as pending goals.
  uint64_t deferred() const { return deferred_; }

 private:
  bool IsFlatWithout(Word variable, Word term);
  bool UnifyLarge();
  bool UnifyOnce(Word a, Word b);
  bool UnifyValues(Word a, Word b);
  bool UnifyFields(Word a, Word b);
  bool BindChecked(Word variable, Word value);
  void Defer(Word a, Word b);

  WaitList& waits_;
  uint64_t deferred_ = 0;
};

}  // namespace lnf::logic
