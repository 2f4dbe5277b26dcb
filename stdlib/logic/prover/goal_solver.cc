#include "stdlib/logic/prover/goal_solver.h"

#include <algorithm>
#include <string>
#include <utility>

#include "runtime/memory/build.h"
#include "stdlib/logic/prover/prover.h"

namespace lnf::logic {
namespace {

bool IsCallOf(Store& store, Word word, Word function, uint32_t count) {
  return store.IsCall(word) && SizeOf(*store.NodeFields(word)) == kFunctionField + count &&
         store.NodeFields(word)[kFunctionField] == function;
}

Word ArgumentOf(Store& store, Word call, uint32_t index) {
  return store.View(store.NodeFields(call)[kFunctionField + 1 + index]);
}

}  // namespace

Flow GoalSolver::Solve(Word goal) {
  ++proof_.branch.chores;
  goal = store_.View(goal);
  if (!unifier_.IsLazy(goal)) return SolveValue(goal);
  if (IsCallOf(store_, goal, WordOf(known::kEqual), 2)) return Equate(goal);
  if (IsCallOf(store_, goal, WordOf(known::kNot), 1) ||
      IsCallOf(store_, goal, workspace_.holds, 1)) {
    return Negate(goal);
  }
  // The branch that a condition chooses is a goal, and must not be reduced as a value.
  const bool is_choice = IsCallOf(store_, goal, WordOf(known::kIf), 3) ||
                         IsCallOf(store_, goal, WordOf(known::kAnd), 2) ||
                         IsCallOf(store_, goal, WordOf(known::kOr), 2);
  if (is_choice) {
    const Forced condition = evaluator_.Force(ArgumentOf(store_, goal, 0));
    if (condition.status > Forced::kOpaque) return Suspend(goal, condition);
    if (evaluator_.ApplyOperator(goal)) {
      Push(kSolve, {goal});
      return kProceed;
    }
  }
  const Forced forced = evaluator_.Force(goal);
  if (forced.status <= Forced::kOpaque) return SolveValue(forced.word);
  const Word reified = forced.status == Forced::kBusy ? kNone : evaluator_.ReifyGoal(goal);
  if (reified == kNone) return Suspend(goal, forced);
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
  if (IdOf(header) == workspace_.each) return Generate(goal);
  proof_.predicate = FindPredicate(IdOf(header));
  if (proof_.predicate != nullptr && proof_.predicate->arity() == SizeOf(header)) {
    if (IsStructure(goal)) std::copy_n(store_.Fields(goal) + 1, SizeOf(header), proof_.registers);
    return kInvoke;
  }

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
  Word sides[] = {ArgumentOf(store_, goal, 0), ArgumentOf(store_, goal, 1)};
  if (sides[0] == sides[1]) return kProceed;
  if (store_.IsVariable(sides[1])) std::swap(sides[0], sides[1]);
  if (store_.IsVariable(sides[0])) {
    const Occurrence found = unifier_.FindVariable(sides[1], sides[0]);
    if (found.call == kNone) return Succeed(unifier_.Unify(sides[0], sides[1]));
    // The call may drop the variable.
    const Forced forced = evaluator_.Force(found.call);
    if (forced.status == Forced::kOpaque) return waits_.Wait(goal, sides[0]);
    if (forced.status != Forced::kValue) return Suspend(goal, forced);
    Push(kSolve, {goal});
    return kProceed;
  }

  bool is_opaque = false;
  for (Word& side : sides) {
    const Forced forced = evaluator_.Force(side);
    if (forced.status > Forced::kOpaque) return Suspend(goal, forced);
    side = forced.word;
    if (store_.IsVariable(side)) return Succeed(unifier_.Unify(sides[0], sides[1]));
    is_opaque |=
        forced.status == Forced::kOpaque || (IsLeaf(side) && store_.Leaf(side).Is(Kind::kForeign));
  }
  if (!is_opaque) return Succeed(unifier_.Unify(sides[0], sides[1]));
  const Forced equal = evaluator_.Force(goal);
  return equal.status == Forced::kValue ? SolveValue(equal.word) : Suspend(goal, equal);
}

// NOT and HOLDS. A proof of a predicate that is not found at once gets a search of its own.
Flow GoalSolver::Negate(Word goal) {
  bool wanted = true;
  bool is_proof = false;
  Word inner = goal;
  for (; !is_proof; inner = ArgumentOf(store_, inner, 0)) {
    is_proof = IsCallOf(store_, inner, workspace_.holds, 1);
    if (!is_proof && !IsCallOf(store_, inner, WordOf(known::kNot), 1)) break;
    if (!is_proof) wanted = !wanted;
  }
  if (!is_proof) {
    const Forced forced = evaluator_.Force(inner);
    if (forced.status > Forced::kOpaque) return Suspend(goal, forced);
    inner = forced.word;
  }
  Word truth = inner == WordOf(kTrue) || inner == WordOf(kFalse)
                   ? inner
                   : selector_.ConsultFacts(unifier_.Open(inner));
  if (truth != kNone) return Succeed(truth == WordOf(Boolean(wanted)));
  const Word variable = unifier_.FindVariable(inner, kNone).variable;
  if (variable != kNone) return waits_.Wait(goal, variable);
  truth = prover_.Trial(inner);
  if (truth != kNone) return Succeed(truth == WordOf(Boolean(wanted)));
  truth = store_.Import(proof_.redex.Call(TermOf(workspace_.holds), {transfer_.Export(inner, 0)}));
  Push(kSolve, {wanted ? truth : store_.MakeCall(WordOf(known::kNot), {&truth, 1})});
  return kProceed;
}

Flow GoalSolver::Generate(Word goal) {
  const Forced forced = evaluator_.Force(store_.Fields(goal)[2]);
  if (forced.status > Forced::kOpaque) return Suspend(goal, forced);
  if (store_.IsVariable(forced.word)) return waits_.Wait(goal, forced.word);
  if (forced.word == WordOf(kNil)) return kFail;
  const Word list = unifier_.Open(forced.word);
  if (!IsStructure(list) || (*store_.Fields(list) & ~kGround) != kPairHeader) {
    return reporter_.Report(goal, "a generator needs a list");
  }
  ++proof_.branch.calls;
  const Word term = store_.Fields(goal)[1];
  const Word item = store_.Fields(list)[1];
  const Word rest = store_.View(store_.Fields(list)[2]);
  if (rest != WordOf(kNil)) {
    const Word others = store_.Make(workspace_.each, {term, rest});
    store_.PushChoice(store_.Make(kSolve, {store_.next, others}));
  }
  return Succeed(unifier_.Unify(term, item));
}

Flow GoalSolver::Suspend(Word goal, Forced forced) {
  if (forced.status == Forced::kWaiting) return waits_.Wait(goal, forced.word);
  Push(kSolve, {goal});
  return reporter_.Halt(forced);
}

}  // namespace lnf::logic
