// The code that joins rules: entering, leaving, returning and backtracking.
#include "stdlib/logic/native/rule_emitter.h"

#include <bit>
#include <cstddef>

namespace lnf::logic {
namespace {

using native::At;

// A field of the choice point that ends at kOther.
Address InChoice(size_t offset, uint8_t bytes = 4) {
  return At(kOther, static_cast<int32_t>(offset) - static_cast<int32_t>(sizeof(Choice)), bytes);
}

}  // namespace

RuleEmitter::Entries RuleEmitter::Emit(std::span<Predicate* const> group) {
  for (Label* label : {&exit_, &proceed_, &fail_}) *label = a_.NewLabel();
  for (const Predicate* predicate : group) {
    if (predicate->has_few()) retries_[predicate];
    for (const Rule& rule : predicate->rules()) starts_[&rule] = a_.NewLabel();
  }
  Entries entries;
  const auto entry = [&](const Instruction& first, Label code) {
    a_.Bind(code);
    entries.emplace_back(&first, Later([=, this] {
      a_.EnterFromHost({kProver, kBranch, kRegisters});
      a_.Move(kStepsLeft, at_.steps_left);
      LoadStore();
      a_.Jump(code);
    }));
  };
  for (const Predicate* predicate : group) {
    for (const Rule& rule : predicate->rules()) {
      entry(*rule.start(), starts_[&rule]);
      for (const Instruction& i : std::span(rule.code).subspan(1)) {
        if (const auto join = skipped_to_.find(&i); join != skipped_to_.end())
          a_.Bind(join->second);
        Instruct(rule, i);
        if ((i.operation & (kCallOp | kSolveOp)) == 0) continue;
        if (i.is_last) continue;
        const Label after = a_.NewLabel();
        if (i.operation == kSolveOp) a_.Jump(after);
        a_.Bind(returns_[Disguise(&i)] = a_.NewLabel());
        a_.Store(at_.next, Field(kSubject, 1));
        size_t field = 3;
        for (const Operand live : i.live) a_.Store(Slot(live), Field(kSubject, field++));
        entry((&i)[1], after);
      }
    }
  }
  Flush();
  Proceed();
  Backtrack();
  // The Exit is in kA and kB.
  a_.Bind(exit_);
  SaveTop();
  a_.Store(at_.steps_left, kStepsLeft);
  a_.ReturnToHost();
  Flush();
  return entries;
}

Label RuleEmitter::Leave(Flow flow, const void* subject, uint32_t clauses) {
  return Later([=, this] {
    a_.Move(kA, Word{clauses} << 32 | flow);
    a_.Move(kB, std::bit_cast<uintptr_t>(subject));
    a_.Jump(exit_);
  });
}

// Takes a step, and loads kA with the instruction or the predicate of the frame in kSubject.
void RuleEmitter::OpenFrame(Shape shape, Label otherwise) {
  a_.Move(kA, Field(kSubject, 0));
  a_.Compute(Arithmetic::kShiftRight, kA, kA, std::countr_zero(Header(1, 0) - kNone));
  a_.Branch(Condition::kNotEqual, kA, uint32_t{shape}, otherwise);
  TakeStep(otherwise);
  a_.Move(kA, Field(kSubject, 2));
}

// It leaves the frame in kSubject.
void RuleEmitter::Proceed() {
  const Label outside = Leave(kProceed);
  a_.Bind(proceed_);
  a_.Move(kSubject, at_.next);
  OpenFrame(kReturn, outside);
  Switch(returns_, outside);
}

void RuleEmitter::Backtrack() {
  const Label outside = Leave(kFail);
  a_.Bind(fail_);
  a_.Move(kOther, at_.choices.end);
  a_.Branch(Condition::kEqual, kOther, at_.choices.begin, outside);
  a_.Branch(Condition::kNotEqual, InChoice(offsetof(Choice, moment.leaves)), at_.leaves, outside);
  a_.Move(kSubject, InChoice(offsetof(Choice, frame), 8));
  OpenFrame(kResolve, outside);
  Cases predicates;
  for (const auto& [predicate, sets] : retries_) {
    if (sets.empty()) continue;
    predicates[Disguise(predicate)] = Later([&, this] { Retry(*predicate, sets); });
  }
  Switch(predicates, outside);
}

// Goes back to the choice point that ends at kOther, whose frame is in kSubject, and takes it away.
void RuleEmitter::Retry(const Predicate& predicate, const Cases& sets) {
  const Label undo = a_.NewLabel();
  const Label undone = a_.NewLabel();
  a_.Move(kB, InChoice(offsetof(Choice, moment.trail)));
  a_.Compute(Arithmetic::kShiftLeft, kB, kB, std::countr_zero(sizeof(Change)));
  a_.Compute(Arithmetic::kAdd, kB, kB, at_.trail.begin);
  a_.Move(kA, at_.trail.end);
  a_.Branch(Condition::kEqual, kA, kB, undone);
  a_.Store(at_.trail.end, kB);
  a_.Bind(undo);
  a_.Compute(Arithmetic::kSubtract, kA, kA, sizeof(Change));
  a_.Move(kT, At(kA, offsetof(Change, cell), sizeof(Cell)));
  a_.Store(native::Indexed(kCells, kT, 3, 0), At(kA, offsetof(Change, word)));
  a_.Branch(Condition::kNotEqual, kA, kB, undo);
  a_.Bind(undone);

  a_.Compute(Arithmetic::kSubtract, kTop, kSubject, StructureAt(0));
  a_.Store(at_.waiting, InChoice(offsetof(Choice, moment.waiting), 8));
  a_.Store(at_.depth, InChoice(offsetof(Choice, moment.depth)));
  a_.Store(at_.next, Field(kSubject, 1));
  for (uint32_t i = 0; i < predicate.arity(); ++i)
    a_.Store(Slot(Register(i)), Field(kSubject, i + 3));

  const Label popped = a_.NewLabel();
  a_.Move(kA, InChoice(offsetof(Choice, cursor)));
  a_.Compute(Arithmetic::kSubtract, kOther, kOther, sizeof(Choice));
  a_.Store(at_.choices.end, kOther);
  a_.Branch(Condition::kEqual, kOther, at_.choices.begin, Later([=, this] {
              for (const Address& field : {at_.fence, at_.calls, at_.chores}) a_.Store(field, 0);
              a_.Jump(popped);
            }));
  a_.Store(at_.fence, InChoice(offsetof(Choice, moment.top)));
  a_.Bind(popped);
  // The prover may have left a set that no code here does.
  Switch(sets, Later([&predicate, this] {
           a_.Compute(Arithmetic::kShiftLeft, kA, kA, 32);
           a_.Compute(Arithmetic::kOr, kA, kA, uint32_t{kChoose});
           a_.Move(kB, std::bit_cast<uintptr_t>(&predicate));
           a_.Jump(exit_);
         }));
}

}  // namespace lnf::logic
