#include "stdlib/logic/prover/goal_solver.h"

#include <algorithm>
#include <string>
#include <utility>

#include "runtime/memory/build.h"

namespace lnf::logic {

Flow GoalSolver::Solve(Word goal) {
  ++proof_.branch.chores;
  goal = store_.View(goal);
  if (!unifier_.IsLazy(goal)) return SolveValue(goal);
  if (IsCallOf(goal, WordOf(known::kEqual), 2)) return Equate(goal);
  if (IsCallOf(goal, WordOf(known::kNot), 1) || IsCallOf(goal, workspace_.holds, 1)) {
    return negation_.Solve(goal);
  }
  if (IsCallOf(goal, WordOf(known::kAnd), 2) || IsCallOf(goal, WordOf(known::kOr), 2))
    return Connect(goal);
  if (IsCallOf(goal, workspace_.unless, 1)) return Exclude(goal);
  // The branch that a condition chooses is a goal, and must not be reduced as a value.
  if (IsCallOf(goal, WordOf(known::kIf), 3)) {
    const Forced condition = evaluator_.Force(ArgumentOf(goal, 0));
    if (condition.status > Forced::kOpaque) return reporter_.Suspend(goal, condition);
    if (evaluator_.ApplyOperator(goal)) {
      Push(kSolve, {goal});
      return kProceed;
    }
  }
  const Forced forced = evaluator_.Force(goal);
  if (forced.status <= Forced::kOpaque) return SolveValue(forced.word);
  const Word reified = forced.status == Forced::kBusy ? kNone : evaluator_.ReifyGoal(goal);
  if (reified == kNone) return reporter_.Suspend(goal, forced);
  Push(kSolve, {reified});
  return kProceed;
}

Flow GoalSolver::SolveValue(Word goal) {
  if (goal == WordOf(kTrue) || goal == WordOf(kFalse)) return Succeed(goal == WordOf(kTrue));
  if (store_.IsVariable(goal)) return waits_.Wait(goal, goal);
  goal = unifier_.Open(goal);
  if (!IsStructure(goal) && !TermOf(goal).IsSymbol()) {
    return reporter_.Report(goal, "a goal must be TRUE, FALSE or a predicate applied");
  }
  const Word header = IsStructure(goal) ? *store_.Fields(goal) : Header(TermOf(goal).symbol(), 0);
  if (IdOf(header) == workspace_.each) return generator_.Start(goal);
  if (LoadGoal(goal) != nullptr) return kInvoke;

  const Symbol& symbol = heap_.symbols()[IdOf(header)];
  const std::string name(symbol.name);
  if (symbol.IsFunction())
    return reporter_.Report(goal, "the function " + name + " is short of arguments");
  if (IdOf(header) == known::kPair || IdOf(header) == known::kNil ||
      IdOf(header) == known::kApplied) {
    return reporter_.Report(goal, "a goal must be TRUE, FALSE or a predicate applied");
  }
  if (proof_.predicate == nullptr)
    return reporter_.Report(goal, "the predicate " + name + " is undefined");
  return reporter_.Report(goal, "the predicate " + name +
                                    " is undefined for this number of arguments; it takes " +
                                    std::to_string(proof_.predicate->arity()));
}

Flow GoalSolver::Equate(Word goal) {
  Word sides[] = {ArgumentOf(goal, 0), ArgumentOf(goal, 1)};
  if (sides[0] == sides[1]) return kProceed;
  if (store_.IsVariable(sides[1])) std::swap(sides[0], sides[1]);
  if (store_.IsVariable(sides[0])) {
    const Occurrence found = unifier_.FindVariable(sides[1], sides[0]);
    if (found.call == kNone) return Succeed(unifier_.Unify(sides[0], sides[1]));
    // The call may drop the variable.
    const Forced forced = evaluator_.Force(found.call);
    if (forced.status == Forced::kOpaque) return waits_.Wait(goal, sides[0]);
    if (forced.status != Forced::kValue) return reporter_.Suspend(goal, forced);
    Push(kSolve, {goal});
    return kProceed;
  }

  bool is_opaque = false;
  for (Word& side : sides) {
    const Forced forced = evaluator_.Force(side);
    if (forced.status > Forced::kOpaque) return reporter_.Suspend(goal, forced);
    side = forced.word;
    if (store_.IsVariable(side)) return Succeed(unifier_.Unify(sides[0], sides[1]));
    is_opaque |=
        forced.status == Forced::kOpaque || (IsLeaf(side) && store_.Leaf(side).Is(Kind::kForeign));
  }
  if (!is_opaque) return Succeed(unifier_.Unify(sides[0], sides[1]));
  const Forced equal = evaluator_.Force(goal);
  return equal.status == Forced::kValue ? SolveValue(equal.word) : reporter_.Suspend(goal, equal);
}

// A first side that is a test decides which side is proved, as it would in a function. Only where
// that would leave a predicate or an equation unused are the two sides goals in their own right.
Flow GoalSolver::Connect(Word goal) {
  const bool is_or = IsCallOf(goal, WordOf(known::kOr), 2);
  const Word first = ArgumentOf(goal, 0);
  const Word second = ArgumentOf(goal, 1);
  bool is_test = !evaluator_.IsRelational(first);
  if (is_test) {
    const Forced forced = evaluator_.Force(first);
    const Word value = forced.status == Forced::kValue ? forced.word : kNone;
    if (value == WordOf(Boolean(is_or))) return Succeed(is_or);
    if (value == WordOf(Boolean(!is_or))) {
      Push(kSolve, {second});
      return kProceed;
    }
    is_test = forced.status == Forced::kWaiting || store_.IsVariable(value);
    if (is_test && !evaluator_.MayBind(goal)) return waits_.Wait(goal, forced.word);
    if (!is_test && forced.status > Forced::kOpaque && evaluator_.ReifyGoal(first) == kNone) {
      return reporter_.Suspend(goal, forced);
    }
  }
  if (is_or) {
    Word other = store_.Make(kSolve, {store_.next, second});
    if (is_test)
      other = store_.Make(kSolve, {other, store_.MakeCall(workspace_.unless, {&first, 1})});
    store_.PushChoice(other);
  } else {
    Push(kSolve, {second});
  }
  Push(kSolve, {first});
  return kProceed;
}

// Keeps the second side of an OR from repeating a proof of the first. It fails once its test is
// TRUE, and is forgotten if that is never decided.
Flow GoalSolver::Exclude(Word goal) {
  const Forced forced = evaluator_.Force(ArgumentOf(goal, 0));
  if (forced.status > Forced::kOpaque) return reporter_.Suspend(goal, forced);
  return store_.IsVariable(forced.word) ? waits_.Wait(goal, forced.word)
                                        : Succeed(forced.word != WordOf(kTrue));
}

}  // namespace lnf::logic
