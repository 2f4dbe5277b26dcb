#include "stdlib/logic/prover/negation.h"

#include <algorithm>

#include "stdlib/logic/prover/prover.h"

namespace lnf::logic {

Flow Negation::Solve(Word goal) {
  if (disequality_.Is(goal)) {
    const auto [kind, variable, other] = disequality_.Judge(goal);
    if (kind == Disequality::Verdict::kOpen) {
      if (other != kNone) waits_.Watch(other);
      return waits_.Wait(goal, variable);
    }
    if (kind != Disequality::Verdict::kLazy) return Succeed(kind == Disequality::Verdict::kDiffer);
  }
  bool wanted = true;
  bool is_proof = false;
  Word inner = goal;
  for (; !is_proof; inner = ArgumentOf(inner, 0)) {
    is_proof = IsCallOf(inner, workspace_.holds, 1);
    if (!is_proof && !IsCallOf(inner, WordOf(known::kNot), 1)) break;
    if (!is_proof) wanted = !wanted;
  }
  if (IsCallOf(inner, workspace_.some, 2)) {
    return Decide(goal, ArgumentOf(inner, 1), ArgumentOf(inner, 0), wanted);
  }
  if (!is_proof && !evaluator_.IsRelational(inner)) {
    const Forced forced = evaluator_.Force(inner);
    if (forced.status <= Forced::kOpaque) {
      inner = forced.word;
    } else if (forced.status != Forced::kStuck || evaluator_.ReifyGoal(inner) == kNone) {
      return reporter_.Suspend(goal, forced);
    }
  }
  return Decide(goal, inner, kNone, wanted);
}

// A proof that is not found at once gets a table, so that a cycle through it is seen.
Flow Negation::Decide(Word goal, Word inner, Word wildcards, bool wanted) {
  Word truth = inner == WordOf(kTrue) || inner == WordOf(kFalse)
                   ? inner
                   : selector_.ConsultFacts(inner = unifier_.Open(inner));
  if (truth != kNone) return Succeed(truth == WordOf(Boolean(wanted)));
  const Word variable = FindVariableBut(inner, wildcards);
  if (variable != kNone) return waits_.Wait(goal, variable);
  if (wildcards == kNone && LoadTabledCall(inner)) {
    if (proof_.watcher != nullptr) reporter_.Announce();
    return tabled_.Call(!wanted);
  }
  truth = prover_.Trial(inner);
  if (truth != kNone) return Succeed(truth == WordOf(Boolean(wanted)));
  return tabled_.CallApart(inner, !wanted);
}

Word Negation::FindVariableBut(Word term, Word wildcards) {
  if (!IsStructure(wildcards)) return unifier_.FindVariable(term, kNone).variable;
  const Moment moment = store_.Mark();
  for (Cell i = SizeOf(*store_.Fields(wildcards)); i > 0; --i) {
    const Word wildcard = store_.View(store_.Fields(wildcards)[i]);
    if (store_.IsVariable(wildcard)) unifier_.Bind(wildcard, WordOf(kNil));
  }
  const Word variable = unifier_.FindVariable(term, kNone).variable;
  store_.Restore(moment);
  store_.Unmark();
  workspace_.pending.clear();
  return variable;
}

// Puts it in the registers if it calls a predicate whose tables keep all answers.
bool Negation::LoadTabledCall(Word goal) {
  if (!IsStructure(goal) && !TermOf(goal).IsSymbol()) return false;
  const Predicate* const predicate = LoadGoal(goal);
  return predicate != nullptr && predicate->is_tabled() && predicate->order() == 0;
}

}  // namespace lnf::logic
