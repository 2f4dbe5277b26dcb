// The goal that two terms differ. It is decided as soon as they cannot unify, or are identical.
#pragma once

#include <cstdint>

#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/unifier.h"

namespace lnf::logic {

class Disequality : ProverPart {
 public:
  struct Verdict {
    enum Kind : uint8_t {
      kDiffer,
      kSame,
      kOpen,  // they can be the same only once `variable` is bound, or `other` is bound to that
      kLazy,  // a call has to be reduced first
    };
    Kind kind;
    Word variable = kNone;
    Word other = kNone;
  };

  Disequality(Proof& proof, Unifier& unifier) : ProverPart(proof), unifier_(unifier) {}

  // Whether the goal is `NOT (= a b)`, perhaps with wildcards.
  bool Is(Word goal) const;
  // For such a goal. It changes nothing.
  Verdict Judge(Word goal);

 private:
  Word EquationOf(Word goal, Word& wildcards) const;

  Unifier& unifier_;
};

}  // namespace lnf::logic
