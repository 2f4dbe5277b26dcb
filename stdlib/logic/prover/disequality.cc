#include "stdlib/logic/prover/disequality.h"

#include <algorithm>
#include <cassert>
#include <vector>

namespace lnf::logic {

// kNone if there is none. `wildcards` becomes a TUPLE if there are any.
Word Disequality::EquationOf(Word goal, Word& wildcards) const {
  if (!IsCallOf(goal, WordOf(known::kNot), 1)) return kNone;
  goal = ArgumentOf(goal, 0);
  if (IsCallOf(goal, workspace_.some, 2)) {
    wildcards = ArgumentOf(goal, 0);
    goal = ArgumentOf(goal, 1);
  }
  return IsCallOf(goal, WordOf(known::kEqual), 2) ? goal : kNone;
}

bool Disequality::Is(Word goal) const {
  Word wildcards = kNone;
  return EquationOf(goal, wildcards) != kNone;
}

Disequality::Verdict Disequality::Judge(Word goal) {
  assert(workspace_.pending.empty());
  Word tuple = kNone;
  const Word equation = EquationOf(goal, tuple);
  std::vector<Word> wildcards;
  for (Cell i = 1; IsStructure(tuple) && i <= SizeOf(*store_.Fields(tuple)); ++i) {
    wildcards.push_back(store_.View(store_.Fields(tuple)[i]));
  }

  const Moment moment = store_.Mark();
  const uint64_t deferred = unifier_.deferred();
  Verdict verdict{Verdict::kDiffer};
  if (unifier_.Unify(ArgumentOf(equation, 0), ArgumentOf(equation, 1))) {
    verdict.kind = Verdict::kSame;
    store_.ForEachBound(moment, [&](Word variable) {
      if (verdict.kind != Verdict::kSame || std::ranges::count(wildcards, variable) != 0) return;
      const Word value = store_.View(variable);
      const auto wildcard = std::ranges::find(wildcards, value);
      if (wildcard == wildcards.end()) {
        verdict = {Verdict::kOpen, variable, store_.IsVariable(value) ? value : kNone};
      } else {
        // The wildcard might as well have been bound to it.
        *wildcard = variable;
      }
    });
    if (unifier_.deferred() != deferred) verdict = {Verdict::kLazy};
  }
  store_.Restore(moment);
  store_.Unmark();
  workspace_.pending.clear();
  return verdict;
}

}  // namespace lnf::logic
