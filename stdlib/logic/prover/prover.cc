// The inner loop: choose a clause, run its code, return or backtrack.
//
// It dispatches by tests, most frequent first, since a branch that is predicted costs far less than
// a jump through a table.
#include "stdlib/logic/prover/prover.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <utility>

#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {
namespace {

constexpr uint64_t kNeverHot = UINT64_MAX;
// Native code takes longer to make for a predicate and all that it calls than for one function.
constexpr uint64_t kRunsPerCall = 16;

}  // namespace

Prover::Prover(Proof& proof) : ProverPart(proof) {
  const MachineOptions& options = proof.redex.machine().options();
  hot_ = options.fused && proof_.watcher == nullptr ? options.fuse_after * kRunsPerCall : kNeverHot;
  workspace_.pending.clear();
}

[[gnu::always_inline]] inline bool Prover::UnifyQuickly(Word a, Word b) {
  a = store_.Dereference(a);
  b = store_.Dereference(b);
  if (a == b) return true;
  if (IsImmediate(a)) std::swap(a, b);
  if (!IsImmediate(b) || IsNodeOrLeaf(a)) return unifier_.Unify(a, b);
  if (!IsReference(a)) return false;
  store_.Set(CellOf(a), b);
  return true;
}

[[gnu::always_inline]] inline Word Prover::Build(const Instruction& instruction, Word variable,
                                                 bool& may_hold_it) {
  const Cell start = store_.Allocate(instruction.operands.size() + 1);
  Word* const fields = &store_[start];
  fields[0] = instruction.word;
  Cell field = 0;
  for (const Operand operand : instruction.operands) {
    ++field;
    if (IsStructure(operand)) {
      fields[field] = proof_.registers[operand >> 3] = ReferenceTo(start + field);
      continue;
    }
    const Word word = store_.Dereference(Read(operand));
    fields[field] = word;
    store_.Capture(word);
    if (variable != kNone && !IsImmediate(word)) may_hold_it |= !unifier_.IsAbsent(variable, word);
  }
  return StructureAt(start);
}

[[gnu::always_inline]] inline bool Prover::Match(const Instruction& instruction) {
  Word subject = store_.Dereference(Read(instruction.x));
  if (IsNodeOrLeaf(subject)) [[unlikely]] {
    subject = unifier_.Open(store_.View(subject));
  }
  if (IsStructure(subject)) {
    Cell cell = CellOf(subject);
    if ((store_[cell] & ~kHeaderFlags) != instruction.word) return false;
    for (const Operand operand : instruction.operands) {
      const Word field = store_[++cell];
      if (IsStructure(operand)) {
        proof_.registers[operand >> 3] = field;
      } else if (!UnifyQuickly(field, Read(operand))) {
        return false;
      }
    }
    return true;
  }
  if (IsImmediate(subject)) return false;
  bool is_hard = !IsReference(subject);
  const Word structure = Build(instruction, subject, is_hard);
  if (is_hard) return unifier_.Unify(subject, structure);
  store_.Set(CellOf(subject), structure);
  return true;
}

[[gnu::always_inline]] inline void Prover::Save(const Instruction& instruction) {
  if (instruction.is_last) return;
  const Cell start = store_.Allocate(instruction.live.size() + 3);
  Word* field = &store_[start];
  *field++ = Header(kReturn, instruction.live.size() + 2);
  *field++ = std::exchange(store_.next, StructureAt(start));
  *field++ = Disguise(&instruction);
#pragma clang loop vectorize(disable) unroll(disable)
  for (const Operand live : instruction.live) *field++ = proof_.registers[live >> 3];
}

[[gnu::always_inline]] inline Flow Prover::Call(const Instruction& instruction) {
  Save(instruction);
  Word* argument = proof_.spare;
#pragma clang loop vectorize(disable) unroll(disable)
  for (const Operand operand : instruction.operands) *argument++ = Read(operand);
  std::swap(proof_.registers, proof_.spare);
  proof_.predicate = instruction.callee;
  return proof_.predicate != nullptr && workspace_.pending.empty() ? kInvoke
                                                                   : CallSlowly(instruction);
}

[[gnu::always_inline]] inline bool Prover::Step(const Instruction& i) {
  const Operation operation = i.operation;
  if ((operation & kMatchOp) != 0) return Match(i);
  if ((operation & kUnifyOp) != 0) return UnifyQuickly(Read(i.x), Read(i.y));
  if ((operation & (kOperateOp | kTestOp)) != 0) {
    const Word x = store_.Dereference(Read(i.x));
    const Word y = store_.Dereference(Read(i.y));
    if (operation == kTestOp) return IsSmall(x & y) ? InOrder(i.orders, x, y) : TestSlowly(i);
    const Word result = IsSmall(x & y) ? Operate(i.word, x, y) : kNone;
    proof_.registers[i.target] = result != kNone ? result : OperateSlowly(i);
  } else if ((operation & kFreshOp) != 0) {
    proof_.registers[i.target] = store_.MakeVariable();
  } else if ((operation & kBuildOp) != 0) {
    bool unused = false;
    proof_.registers[i.target] = Build(i, kNone, unused);
  } else if ((operation & kLoadOp) != 0) {
    proof_.registers[i.target] = store_.Import(i.owner->constant(i.word));
  } else {
    proof_.registers[i.target] = ApplyLazily(i);
  }
  return true;
}

uint64_t Prover::Assist(Prover* prover, const Instruction* instruction) noexcept {
  try {
    std::vector<Word>& pending = prover->workspace_.pending;
    if (prover->Step(*instruction))
      return pending.empty() && prover->proof_.steps < prover->last_step_ ? 0 : kRun;
    pending.clear();
    return kFail;
  } catch (...) {
    prover->thrown_ = std::current_exception();
    return kLeave;
  }
}

// A probe stops short of the first goal, and takes a function's value to be unknown.
template <bool kProbing>
[[gnu::always_inline]] inline Flow Prover::Execute(const Instruction* instruction) {
  for (; (instruction->operation & kLeavesRule) == 0; ++instruction) {
    if (kProbing && instruction->operation == kApplyOp) {
      proof_.registers[instruction->target] = store_.MakeVariable();
    } else if (!Step(*instruction)) {
      return kFail;
    }
  }
  const Instruction& i = *instruction;
  if (kProbing || i.operation == kProceedOp) return kProceed;
  if (i.operation == kCallOp) return Call(i);
  if (i.operation == kBranchOp) {
    const Word truth = store_.View(Read(i.x));
    proof_.next_instruction = &i + 1 +
                              (truth == WordOf(kTrue)    ? 0
                               : truth == WordOf(kFalse) ? i.target
                                                         : i.word);
    return kRun;
  }
  if (i.operation == kSolveOp) {
    if (Read(i.x) == WordOf(kFalse) && workspace_.pending.empty()) return kFail;
    Save(i);
    if (Read(i.x) == WordOf(kTrue)) return kProceed;
    Push(kSolve, {Read(i.x)});
  } else {
    Push(kAnswer, {WordOf(kFalse), Read(i.x)});
  }
  return kProceed;
}

// Within a probe: whether a clause of the callee passes its own. It uses the other bank of
// registers.
bool Prover::LookAhead(const Instruction& call) {
  Word* argument = proof_.spare;
  for (const Operand operand : call.operands) *argument++ = Read(operand);
  std::swap(proof_.registers, proof_.spare);
  Predicate* const caller = std::exchange(proof_.predicate, call.callee);
  const Moment moment = store_.Mark();
  const bool passes = std::ranges::any_of(call.callee->all(), [&](uint32_t clause) {
    store_.Restore(moment);
    const Rule* const rule = call.callee->rule(clause);
    return rule == nullptr ? selector_.MatchFact(clause) : Execute<true>(rule->start()) != kFail;
  });
  proof_.predicate = caller;
  std::swap(proof_.registers, proof_.spare);
  return passes;
}

bool Prover::Probe(const Rule& rule) {
  const Moment moment = store_.Mark();
  const bool passes =
      Execute<true>(rule.start()) != kFail && (!rule.looks_ahead || LookAhead(*rule.first_goal()));
  store_.Restore(moment);
  store_.Unmark();
  workspace_.pending.clear();
  return passes;
}

// For one of few clauses.
bool Prover::Probe(uint32_t clause) {
  return (proof_.predicate->guarded() >> clause & 1) == 0 || Probe(*proof_.predicate->rule(clause));
}

// There is no cut, so this is what keeps clauses with exclusive guards from leaving a choice point.
// If two clauses are left, then the first two have passed.
uint32_t Prover::Sift(uint32_t set) {
  while (true) {
    uint32_t rest = set & (set - 1);
    const uint32_t first = set - rest;
    while (rest != 0 && !Probe(std::countr_zero(rest))) rest &= rest - 1;
    if (rest == 0 || Probe(std::countr_zero(first))) return first | rest;
    set = rest;
  }
}

[[gnu::always_inline]] inline Flow Prover::ChooseAmongFew(uint32_t set, bool has_choice) {
  if ((set & (set - 1)) != 0 && (set & proof_.predicate->guarded()) != 0) set = Sift(set);
  const uint32_t rest = set & (set - 1);
  if (rest != 0) {
    (has_choice ? store_.choice() : store_.PushChoice(CallFrame(kResolve))).cursor = rest;
  } else if (has_choice) {
    store_.PopChoiceAndFrame();
  }
  return selector_.Enter(std::countr_zero(set));
}

[[gnu::always_inline]] inline Flow Prover::Resolve() {
  uint32_t set = proof_.predicate->few();
  if (set == 0) return selector_.ResolveAmongMany();
  for (const Column& column : proof_.predicate->columns()) {
    if ((set & ~column.open) == 0) continue;
    Word& argument = proof_.registers[column.argument];
    Key key = argument = store_.Dereference(argument);
    if (!column.fields.empty()) {
      Key found = kAnyKey;
      if (!selector_.InspectWithin(column, (set & column.open) == 0, found))
        return selector_.ResolveLater();
      if (found == kAnyKey) continue;
      key = found;
    } else if (IsStructure(key)) {
      key = store_[CellOf(key)] & ~kHeaderFlags;
    } else if (IsReference(key)) {
      continue;
    } else if (IsNodeOrLeaf(key)) {
      Key found = kAnyKey;
      if (!selector_.Inspect(argument, (set & column.open) == 0, found))
        return selector_.ResolveLater();
      if (found == kAnyKey) continue;
      key = found;
    }
    uint32_t taking = column.open;
    for (const auto& [candidate, clauses] : column.keyed) {
      if (candidate != key) continue;
      taking = clauses;
      break;
    }
    set &= taking;
    if ((set & (set - 1)) == 0) return set == 0 ? kFail : selector_.Enter(std::countr_zero(set));
  }
  return ChooseAmongFew(set, false);
}

[[gnu::always_inline]] inline void Prover::LoadCall(Word frame) {
  const Word* fields = store_.Fields(frame);
  store_.next = fields[1];
  proof_.predicate = Reveal<Predicate>(fields[2]);
#pragma clang loop vectorize(disable) unroll(disable)
  for (uint32_t i = 0; i < proof_.predicate->arity(); ++i) proof_.registers[i] = fields[i + 3];
}

void Prover::SchedulePending() {
  for (std::vector<Word>& pending = workspace_.pending; !pending.empty(); pending.pop_back()) {
    Push(kSolve, {pending.back()});
  }
}

[[gnu::always_inline]] inline Flow Prover::Proceed() {
  if (!workspace_.pending.empty()) SchedulePending();
  const Word frame = store_.next;
  const Word* field = store_.Fields(frame);
  const uint32_t shape = IdOf(field[0]);
  store_.next = field[1];
  if (shape == kReturn) {
    const auto* call = Reveal<const Instruction>(field[2]);
    field += 3;
#pragma clang loop vectorize(disable) unroll(disable)
    for (const Operand live : call->live) proof_.registers[live >> 3] = *field++;
    proof_.next_instruction = call + 1;
    return kRun;
  }
  if (shape > kResolve) return Perform(frame);
  LoadCall(frame);
  return shape == kEnter ? kInvoke : kSelect;
}

[[gnu::always_inline]] inline Flow Prover::Backtrack() {
  workspace_.pending.clear();
  store_.next = kNone;
  if (store_.choices() <= 1) {
    if (store_.choices() == 0) return Leave(Outcome::kExhausted);
    proof_.branch.calls = proof_.branch.chores = 0;
  }
  const Choice& choice = store_.choice();
  store_.Restore(choice.moment);
  const uint32_t shape = IdOf(*store_.Fields(choice.frame));
  if (shape == kResolve) {
    LoadCall(choice.frame);
    return proof_.predicate->has_few() ? ChooseAmongFew(choice.cursor, true)
                                       : selector_.RetryAmongMany();
  }
  if (shape == kConsume) return reader_.ReadNext();
  if (shape == kItems) return generator_.NextItem();
  if (shape == kRange) return generator_.NextInteger();
  store_.next = choice.frame;
  store_.PopChoice();
  return kProceed;
}

// Where native code can be entered, no goal is pending.
[[gnu::always_inline]] inline Flow Prover::RunCode() {
  const Instruction& first = *proof_.next_instruction;
  if (first.native == nullptr && hot_ != kNeverHot && first.owner->Warm() == hot_) {
    Compile(first.owner->AsPredicate());
  }
  if (first.native != nullptr && hot_ != kNeverHot) {
    const int64_t given = proof_.branch.steps_left = int64_t{last_step_} - proof_.steps;
    const Exit exit = first.native(this, &proof_.branch, proof_.registers);
    proof_.steps += std::max<int64_t>(given, 0) - std::max<int64_t>(proof_.branch.steps_left, 0);
    if (exit.flow == kLeave) std::rethrow_exception(thrown_);
    if (exit.flow != kRun) {
      proof_.predicate = const_cast<Predicate*>(static_cast<const Predicate*>(exit.subject));
      return exit.flow == kChoose ? ChooseAmongFew(exit.clauses, false) : Flow(exit.flow);
    }
    proof_.next_instruction = static_cast<const Instruction*>(exit.subject);
  }
  return Execute<false>(proof_.next_instruction);
}

// Returns what is to be done next, which is never kRun.
Flow Prover::Loop(Flow flow) {
  do {
    if ((flow & kProceed) != 0) {
      flow = Proceed();
    } else if ((flow & kFail) != 0) {
      flow = Backtrack();
    }
    if ((flow & kInvoke) != 0) {
      if (proof_.watcher != nullptr) reporter_.Announce();
      flow = proof_.predicate->is_tabled() ? tabled_.Call(false) : kSelect;
    }
    if ((flow & kSelect) != 0) flow = Resolve();
    ++proof_.steps;
    while ((flow & kRun) != 0) flow = RunCode();
  } while (proof_.steps < last_step_ && flow != kLeave);
  return flow;
}

void Prover::Run(uint32_t steps) {
  last_step_ = steps;
  const Flow flow = Loop(store_.next == kNone ? kFail : kProceed);
  if (proof_.branch.owner != nullptr) Pool().Flush();
  if (flow == kFail) {
    store_.next = kNone;
  } else {
    if (flow == kInvoke) store_.next = CallFrame(kEnter);
    if (flow == kSelect) store_.next = CallFrame(kResolve);
    SchedulePending();
  }
  if (proof_.outcome != Outcome::kBusy) proof_.branch.forcing.clear();
  if (wants_room_) heap_.nursery().limit = nullptr;
}

// The frame is off the list already.
Flow Prover::Perform(Word frame) {
  const uint32_t shape = IdOf(*store_.Fields(frame));
  if (shape == kRecord) return recorder_.Record(frame);
  if (shape == kAnswer) return recorder_.Answer(frame);
  if (shape == kSolve) return goals_.Solve(store_.Fields(frame)[2]);
  if (shape == kVerdict) {
    if (store_.waiting == kNone || recorder_.Obstacles().empty())
      verdict_ = store_.Fields(frame)[2];
    return Leave(Outcome::kPaused);
  }
  ++proof_.branch.chores;
  if (shape == kSettle) return normaliser_.Settle(store_.Fields(frame)[2]);
  if (shape == kCanonical) return normaliser_.Canonicalise(frame);
  if (shape == kAwait) return reader_.Await(frame);
  if (shape == kRefute) return reader_.Refute(frame);
  assert(shape == kLookUp || shape == kGenerate);
  return shape == kLookUp ? tabled_.LookUp(frame) : tabled_.Generate();
}

// Whether a ground goal has a proof, if a few steps in this branch can tell; else kNone. They end
// at anything that needs the search or the machine, and leave no trace.
Word Prover::Trial(Word goal, const Predicate* predicate) {
  constexpr uint32_t kSteps = 1024;
  constexpr int kDeepest = 8;
  if (proof_.watcher != nullptr || proof_.trials == kDeepest) return kNone;
  const Word next = store_.next;
  const size_t choices = store_.choices();
  const uint64_t calls = proof_.branch.calls;
  const uint32_t last_step = last_step_;
  const Moment moment = store_.Mark();
  store_.waiting = kNone;
  store_.PushChoice(store_.Make(kVerdict, {kNone, WordOf(kFalse)}));
  store_.next = GoalFrame(store_.Make(kVerdict, {kNone, WordOf(kTrue)}), goal, predicate);

  if (proof_.trials++ == 0) last_step_ = proof_.steps + kSteps;
  Loop(kProceed);
  --proof_.trials;
  last_step_ = last_step;
  proof_.outcome = Outcome::kPaused;
  workspace_.pending.clear();
  proof_.branch.forcing.clear();
  proof_.branch.calls = calls;
  store_.Restore(moment);
  store_.KeepChoices(choices);
  store_.next = next;
  return std::exchange(verdict_, kNone);
}

}  // namespace lnf::logic
