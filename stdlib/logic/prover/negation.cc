#include "stdlib/logic/prover/negation.h"

#include <algorithm>

#include "stdlib/logic/prover/prover.h"
#include "stdlib/logic/rules/join_order.h"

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
  if (!is_proof && !IsStructure(inner) && !evaluator_.IsRelational(inner)) {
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
  const auto by = [wanted](Word truth) { return Succeed(truth == WordOf(Boolean(wanted))); };
  if (inner == WordOf(kTrue) || inner == WordOf(kFalse)) return by(inner);
  inner = unifier_.Open(inner);
  Predicate* predicate = IsStructure(inner) || TermOf(inner).IsSymbol() ? LoadGoal(inner) : nullptr;
  if (const Word truth = predicate != nullptr ? selector_.ConsultFacts() : kNone; truth != kNone)
    return by(truth);
  const Word variable = FindVariableBut(inner, wildcards);
  if (variable != kNone) return waits_.Wait(goal, variable);
  if (predicate != nullptr && predicate->is_tabled()) {
    if (wildcards == kNone && predicate->order() == 0) {
      if (proof_.watcher != nullptr) reporter_.Announce();
      return tabled_.Call(!wanted);
    }
  } else if (predicate != nullptr && proof_.branch.owner != nullptr) {
    predicate = &Ordered();
  }
  if (const Word truth = prover_.Trial(inner, predicate); truth != kNone) return by(truth);
  // Only the pool is sure to keep the predicate for as long as the table.
  return tabled_.CallApart(inner, proof_.branch.owner != nullptr ? predicate : nullptr, !wanted);
}

// The predicate in the registers, with the best order of goals if it is a helper of Datalog rules.
Predicate& Negation::Ordered() {
  Predicate& predicate = *proof_.predicate;
  if (!IsHelper(predicate)) return predicate;
  Positions mode = 0;
  for (uint32_t i = 0; i < predicate.arity(); ++i) {
    if (!store_.IsVariable(store_.View(proof_.registers[i]))) mode |= Positions{1} << i;
  }
  Predicate& ordered = *OrderedFor(heap_, workspace_, predicate, mode).predicate;
  FindRegisters();
  return ordered;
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

}  // namespace lnf::logic
