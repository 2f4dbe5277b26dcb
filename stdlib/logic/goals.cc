// Goals that are terms: whatever the code of a clause does not decide by itself.
#include <algorithm>
#include <string>
#include <utility>

#include "runtime/memory/build.h"
#include "stdlib/logic/prover.h"
#include "stdlib/logic/search.h"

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

// The frame is off the list already.
Prover::Flow Prover::Perform(Word frame) {
  const uint32_t shape = IdOf(*store_.Fields(frame));
  if (shape == kRecord) return Record(frame);
  if (shape == kAnswer) return Answer(frame);
  if (shape == kSolve) return Solve(store_.Fields(frame)[2]);
  if (shape == kVerdict) {
    if (store_.waiting == kNone || Waits().empty()) verdict_ = store_.Fields(frame)[2];
    return Leave(Outcome::kPaused);
  }
  ++branch_.chores;
  if (shape == kSettle) return Settle(store_.Fields(frame)[2]);
  if (shape == kCanonical) return Canonicalise(frame);
  return shape == kLookUp ? LookUp(frame) : StartTable();
}

Prover::Flow Prover::Solve(Word goal) {
  ++branch_.chores;
  goal = store_.View(goal);
  if (!IsLazy(goal)) return SolveValue(goal);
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
    const Forced condition = Force(ArgumentOf(store_, goal, 0));
    if (condition.status > Forced::kOpaque) return Suspend(goal, condition);
    if (ApplyOperator(goal)) {
      Push(kSolve, {goal});
      return kProceed;
    }
  }
  const Forced forced = Force(goal);
  if (forced.status <= Forced::kOpaque) return SolveValue(forced.word);
  const Word reified = forced.status == Forced::kBusy ? kNone : ReifyGoal(goal);
  if (reified == kNone) return Suspend(goal, forced);
  Push(kSolve, {reified});
  return kProceed;
}

Prover::Flow Prover::SolveValue(Word goal) {
  if (goal == WordOf(kTrue) || goal == WordOf(kFalse)) return Succeed(goal == WordOf(kTrue));
  if (store_.IsVariable(goal)) return Wait(goal, goal);
  goal = Open(goal);
  if (!IsStructure(goal) && !TermOf(goal).IsSymbol()) {
    return Report(goal, "a goal must be TRUE, FALSE or a predicate applied");
  }
  const Word header = IsStructure(goal) ? *store_.Fields(goal) : Header(TermOf(goal).symbol(), 0);
  if (IdOf(header) == workspace_.each) return Generate(goal);
  predicate_ = FindPredicate(IdOf(header));
  if (predicate_ != nullptr && predicate_->arity() == SizeOf(header)) {
    if (IsStructure(goal)) std::copy_n(store_.Fields(goal) + 1, SizeOf(header), registers_);
    return kInvoke;
  }

  const Symbol& symbol = heap_.symbols()[IdOf(header)];
  const std::string name(symbol.name);
  if (symbol.IsFunction()) return Report(goal, "the function " + name + " is short of arguments");
  if (IdOf(header) == known::kPair || IdOf(header) == known::kNil ||
      IdOf(header) == known::kApplied) {
    return Report(goal, "a goal must be TRUE, FALSE or a predicate applied");
  }
  if (predicate_ == nullptr) return Report(goal, "the predicate " + name + " is undefined");
  return Report(goal, "the predicate " + name +
                          " is undefined for this number of arguments; it takes " +
                          std::to_string(predicate_->arity()));
}

Prover::Flow Prover::Equate(Word goal) {
  Word sides[] = {ArgumentOf(store_, goal, 0), ArgumentOf(store_, goal, 1)};
  if (sides[0] == sides[1]) return kProceed;
  if (store_.IsVariable(sides[1])) std::swap(sides[0], sides[1]);
  if (store_.IsVariable(sides[0])) {
    const Occurrence found = FindVariable(sides[1], sides[0]);
    if (found.call == kNone) return Succeed(Unify(sides[0], sides[1]));
    // The call may drop the variable.
    const Forced forced = Force(found.call);
    if (forced.status == Forced::kOpaque) return Wait(goal, sides[0]);
    if (forced.status != Forced::kValue) return Suspend(goal, forced);
    Push(kSolve, {goal});
    return kProceed;
  }

  bool is_opaque = false;
  for (Word& side : sides) {
    const Forced forced = Force(side);
    if (forced.status > Forced::kOpaque) return Suspend(goal, forced);
    side = forced.word;
    if (store_.IsVariable(side)) return Succeed(Unify(sides[0], sides[1]));
    is_opaque |=
        forced.status == Forced::kOpaque || (IsLeaf(side) && store_.Leaf(side).Is(Kind::kForeign));
  }
  if (!is_opaque) return Succeed(Unify(sides[0], sides[1]));
  const Forced equal = Force(goal);
  return equal.status == Forced::kValue ? SolveValue(equal.word) : Suspend(goal, equal);
}

// NOT and HOLDS. A proof of a predicate that is not found at once gets a search of its own.
Prover::Flow Prover::Negate(Word goal) {
  bool wanted = true;
  bool is_proof = false;
  Word inner = goal;
  for (; !is_proof; inner = ArgumentOf(store_, inner, 0)) {
    is_proof = IsCallOf(store_, inner, workspace_.holds, 1);
    if (!is_proof && !IsCallOf(store_, inner, WordOf(known::kNot), 1)) break;
    if (!is_proof) wanted = !wanted;
  }
  if (!is_proof) {
    const Forced forced = Force(inner);
    if (forced.status > Forced::kOpaque) return Suspend(goal, forced);
    inner = forced.word;
  }
  Word truth =
      inner == WordOf(kTrue) || inner == WordOf(kFalse) ? inner : ConsultFacts(Open(inner));
  if (truth != kNone) return Succeed(truth == WordOf(Boolean(wanted)));
  const Word variable = FindVariable(inner, kNone).variable;
  if (variable != kNone) return Wait(goal, variable);
  truth = Trial(inner);
  if (truth != kNone) return Succeed(truth == WordOf(Boolean(wanted)));
  truth = store_.Import(r_.Call(TermOf(workspace_.holds), {Export(inner, 0)}));
  Push(kSolve, {wanted ? truth : store_.MakeCall(WordOf(known::kNot), {&truth, 1})});
  return kProceed;
}

// Whether a ground goal has a proof, if a few steps in this branch can tell; else kNone. They end
// at anything that needs the search or the machine, and leave no trace.
Word Prover::Trial(Word goal) {
  constexpr uint32_t kSteps = 1024;
  constexpr int kDeepest = 8;
  if (watcher_ != nullptr || trials_ == kDeepest) return kNone;
  const Word next = store_.next;
  const size_t choices = store_.choices();
  const uint64_t calls = branch_.calls;
  const uint32_t last_step = last_step_;
  const Moment moment = store_.Mark();
  store_.waiting = kNone;
  store_.PushChoice(store_.Make(kVerdict, {kNone, WordOf(kFalse)}));
  store_.next = store_.Make(kVerdict, {kNone, WordOf(kTrue)});
  Push(kSolve, {goal});

  if (trials_++ == 0) last_step_ = steps_ + kSteps;
  Loop(kProceed);
  --trials_;
  last_step_ = last_step;
  outcome_ = Outcome::kPaused;
  workspace_.pending.clear();
  branch_.forcing.clear();
  branch_.calls = calls;
  store_.Restore(moment);
  store_.KeepChoices(choices);
  store_.next = next;
  return std::exchange(verdict_, kNone);
}

Prover::Flow Prover::Generate(Word goal) {
  const Forced forced = Force(store_.Fields(goal)[2]);
  if (forced.status > Forced::kOpaque) return Suspend(goal, forced);
  if (store_.IsVariable(forced.word)) return Wait(goal, forced.word);
  if (forced.word == WordOf(kNil)) return kFail;
  const Word list = Open(forced.word);
  if (!IsStructure(list) || (*store_.Fields(list) & ~kGround) != kPairHeader) {
    return Report(goal, "a generator needs a list");
  }
  ++branch_.calls;
  const Word term = store_.Fields(goal)[1];
  const Word item = store_.Fields(list)[1];
  const Word rest = store_.View(store_.Fields(list)[2]);
  if (rest != WordOf(kNil)) {
    const Word others = store_.Make(workspace_.each, {term, rest});
    store_.PushChoice(store_.Make(kSolve, {store_.next, others}));
  }
  return Succeed(Unify(term, item));
}

Prover::Flow Prover::Suspend(Word goal, Forced forced) {
  if (forced.status == Forced::kWaiting) return Wait(goal, forced.word);
  Push(kSolve, {goal});
  return Halt(forced);
}

// For kBusy, kStuck and kHeld. The first frame is what to try again.
Prover::Flow Prover::Halt(Forced forced) {
  leaf_ = forced.word;
  term_ = store_.Leaf(leaf_);
  if (forced.status == Forced::kStuck && trials_ == 0) {
    search_.Report(term_);
    return kFail;
  }
  return Leave(forced.status == Forced::kBusy ? Outcome::kBusy : Outcome::kHeld);
}

void Prover::Announce() {
  const Term head = Term::Symbol(predicate_->symbol());
  if (predicate_->arity() == 0) return watcher_->OnEvent(head, {});
  // Watching changes neither the count of steps nor what is reduced.
  const uint32_t steps = steps_;
  const Moment moment = store_.Mark();
  const Term call = Export(store_.Make(predicate_->symbol(), {}, Arguments()),
                           [this](Word variable, size_t n) { return NameOf(variable, n); });
  store_.Restore(moment);
  store_.Unmark();
  steps_ = steps;
  watcher_->OnEvent(head, lnf::Arguments(call));
}

}  // namespace lnf::logic
