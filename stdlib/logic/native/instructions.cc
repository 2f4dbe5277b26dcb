// The code of each instruction of a rule.
#include <array>
#include <bit>
#include <vector>

#include "stdlib/logic/native/rule_emitter.h"
#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {

namespace {

using native::At;

// The condition under which a comparison that holds for these orders fails.
Condition FailureOf(uint8_t orders) {
  static constexpr std::array kFailsIf = {Condition::kGreaterOrEqual, Condition::kNotEqual,
                                          Condition::kGreater,        Condition::kLessOrEqual,
                                          Condition::kEqual,          Condition::kLess};
  return kFailsIf[orders - 1];
}

}  // namespace

void RuleEmitter::Instruct(const Rule& rule, const Instruction& i) {
  if ((i.operation & kLeavesRule) != 0) {
    if (i.operation == kCallOp && i.callee != nullptr) return Call(rule, i);
    if (i.operation == kBranchOp) return Branch(i);
    if (i.operation == kSolveOp) return Solve(i);
    a_.Jump(i.operation == kProceedOp ? proceed_ : Leave(kRun, &i));
    return;
  }
  const Label done = a_.NewLabel();
  const Label hard = Assisted(i, done);
  switch (i.operation) {
    case kMatchOp:
      Match(i, hard);
      break;
    case kUnifyOp:
      a_.Move(kA, Source(i.x));
      Unify(i.y, hard);
      break;
    case kOperateOp:
      Operate(i, hard);
      break;
    case kTestOp:
      Test(i, fail_, hard);
      break;
    case kFreshOp:
      Reserve(2, hard);
      a_.Store(NewCell(0), kLoose);
      a_.LoadAddress(kA, At(kTop, 8));
      a_.Store(NewCell(1), kA);
      a_.Store(Slot(Register(i.target)), kA);
      a_.Compute(Arithmetic::kAdd, kTop, kTop, 16);
      break;
    case kBuildOp:
      Reserve(i.operands.size() + 1, hard);
      Fill(i);
      Commit(kA, i.operands.size() + 1);
      a_.Store(Slot(Register(i.target)), kA);
      break;
    case kApplyOp:
      Apply(rule, i, hard);
      break;
    default:
      a_.Jump(hard);
  }
  a_.Bind(done);
}

Label RuleEmitter::Assisted(const Instruction& i, Label done) {
  return Later([&i, done, this] {
    SaveTop();
    const native::Operand arguments[] = {kProver, std::bit_cast<uintptr_t>(&i)};
    a_.CallHost(std::bit_cast<uintptr_t>(prover_.assist), arguments);
    LoadStore();
    a_.Branch(Condition::kEqual, kA, 0, done);
    a_.Branch(Condition::kEqual, kA, uint32_t{kFail}, fail_);
    a_.Move(kB, std::bit_cast<uintptr_t>(&i + 1));
    a_.Jump(exit_);
  });
}

// Of the dereferenced word in kSubject, which is no variable.
void RuleEmitter::MatchHeader(const Instruction& i, Label differs, Label hard) {
  IfStructure(kSubject, Later([=, this] {
                IfNodeOrLeaf(kSubject, hard);
                a_.Jump(differs);
              }),
              false);
  a_.Move(kT, Field(kSubject, 0));
  a_.Compute(Arithmetic::kAnd, kT, kT, ~kHeaderFlags);
  a_.Branch(Condition::kNotEqual, kT, i.word, differs);
}

void RuleEmitter::Match(const Instruction& i, Label hard) {
  const Label unbound = a_.NewLabel();
  const Label done = a_.NewLabel();
  a_.Move(kSubject, Source(i.x));
  Dereference(kSubject, unbound);
  MatchHeader(i, fail_, hard);
  size_t field = 0;
  for (const Operand operand : i.operands) {
    a_.Move(kA, Field(kSubject, ++field));
    if (IsStructure(operand)) {
      a_.Store(Slot(operand), kA);
    } else {
      Unify(operand, hard);
    }
  }
  a_.Jump(done);

  a_.Bind(unbound);
  Reserve(i.operands.size() + 1, hard);
  Fill(i, hard);
  a_.LoadAddress(kA, At(kTop, StructureAt(0)));
  Bind(kSubject, kA, hard);
  a_.Compute(Arithmetic::kAdd, kTop, kTop, 8 * (i.operands.size() + 1));
  NoteReach(kSubject);
  a_.Bind(done);
}

// Writes a structure at the top. With `hard`, it goes there if the variable in kSubject may occur.
void RuleEmitter::Fill(const Instruction& i, Label hard) {
  a_.Store(NewCell(0), i.word);
  size_t field = 0;
  for (const Operand operand : i.operands) {
    ++field;
    if (IsImmediate(operand)) {
      a_.Store(NewCell(field), operand);
      continue;
    }
    if (IsStructure(operand)) {
      a_.LoadAddress(kA, At(kTop, 8 * field));
      a_.Store(Slot(operand), kA);
      a_.Store(NewCell(field), kA);
      continue;
    }
    const Label checked = a_.NewLabel();
    a_.Move(kA, Slot(operand));
    Dereference(kA, Later([=, this] {
                  if (hard) a_.Branch(Condition::kEqual, kA, kSubject, hard);
                  Capture(kA);
                  a_.Jump(checked);
                }));
    if (hard) RequireAbsent(kSubject, kA, hard);
    a_.Bind(checked);
    a_.Store(NewCell(field), kA);
  }
}

void RuleEmitter::UnifyWithImmediate(Word immediate, Label hard) {
  const Label done = a_.NewLabel();
  Dereference(kA, Later([=, this] {
                Bind(kA, immediate, hard);
                a_.Jump(done);
              }));
  a_.Branch(Condition::kEqual, kA, immediate, done);
  IfNodeOrLeaf(kA, fail_, false);
  a_.Jump(hard);
  a_.Bind(done);
}

// With the word in kA. It keeps kSubject.
void RuleEmitter::Unify(Operand other, Label hard) {
  if (!IsReference(other)) return UnifyWithImmediate(other, hard);
  const Label done = a_.NewLabel();
  const auto bind = [=, this](MachineRegister variable, MachineRegister value) {
    RequireAbsent(variable, value, hard);
    Bind(variable, value, hard);
    a_.Branch(Condition::kBelow, value, variable, done);
    NoteReach(variable);
    a_.Jump(done);
  };
  a_.Move(kB, Slot(other));
  Dereference(kB, Later([=, this] {
                Dereference(kA, Later([=, this] { BindVariables(done, hard); }));
                bind(kB, kA);
              }));
  Dereference(kA, Later([=] { bind(kA, kB); }));
  a_.Branch(Condition::kEqual, kA, kB, done);
  IfNodeOrLeaf(kB, hard);
  IfNodeOrLeaf(kA, hard);
  IfStructure(kA, fail_, false);
  IfStructure(kB, Later([=, this] { UnifyFields(done, hard); }));
  a_.Jump(fail_);
  a_.Bind(done);
}

// Binds the newer of the variables in kA and kB to the older.
void RuleEmitter::BindVariables(Label done, Label hard) {
  const Label ordered = a_.NearLabel();
  a_.Branch(Condition::kEqual, kA, kB, done);
  a_.Branch(Condition::kAbove, kA, kB, ordered);
  a_.Move(kT, kA);
  a_.Move(kA, kB);
  a_.Move(kB, kT);
  a_.Bind(ordered);
  // A loose variable stays so while only loose ones lead to it.
  const Label captured = a_.NewLabel();
  a_.Branch(Condition::kEqual, native::Indexed(kCells, kA, 0, -8), kLoose, captured);
  Capture(kB);
  a_.Bind(captured);
  Bind(kA, kB, hard);
  a_.Jump(done);
}

// Of the structures in kA and kB, as long as their fields are flat.
void RuleEmitter::UnifyFields(Label done, Label hard) {
  const Label next = a_.NewLabel();
  a_.Move(kT, Field(kA, 0));
  a_.Compute(Arithmetic::kXor, kT, kT, Field(kB, 0));
  a_.Branch(Condition::kAnyBit, kT, ~kHeaderFlags, fail_);
  LoadSize(kCount, kA);
  a_.Store(at_.left, kA);
  a_.Move(kOther, kB);
  a_.Bind(next);
  a_.DecrementAndBranchIfNegative(kCount, done);
  a_.Move(kA, at_.left);
  a_.LoadAddress(kT, native::Indexed(kCells, kCount, 3, 0));
  a_.Move(kA, native::Indexed(kT, kA, 0, Field(kA, 1).offset));
  a_.Move(kB, native::Indexed(kT, kOther, 0, Field(kA, 1).offset));
  const auto bind = [=, this](MachineRegister variable, MachineRegister value) {
    UnlessImmediate(value, hard);
    Bind(variable, value, hard);
    a_.Jump(next);
  };
  Dereference(kB, Later([=, this] {
                Dereference(kA, Later([=, this] { BindVariables(next, hard); }));
                bind(kB, kA);
              }));
  Dereference(kA, Later([=] { bind(kA, kB); }));
  a_.Branch(Condition::kEqual, kA, kB, next);
  UnlessImmediate(kA, hard);
  UnlessImmediate(kB, hard);
  a_.Jump(fail_);
}

void RuleEmitter::LoadSmall(MachineRegister to, Operand operand, Label hard) {
  a_.Move(to, Source(operand));
  if (IsSmall(operand)) return;
  const Label small = a_.NewLabel();
  a_.Branch(Condition::kNoBit, to, 1, Later([=, this] {
              Dereference(to, hard);
              a_.Branch(Condition::kAnyBit, to, 1, small);
              a_.Jump(hard);
            }));
  a_.Bind(small);
}

void RuleEmitter::Operate(const Instruction& i, Label hard) {
  LoadSmall(kA, i.x, hard);
  // Twice the second operand.
  const native::Operand twice = IsSmall(i.y) ? native::Operand(i.y - 1) : native::Operand(kB);
  if (!IsSmall(i.y)) {
    LoadSmall(kB, i.y, hard);
    a_.Compute(Arithmetic::kSubtract, kB, kB, 1);
  }
  const SymbolId function = TermOf(i.word).symbol();
  MachineRegister result = kA;
  if (function == known::kAdd || function == known::kSubtract) {
    a_.ComputeOrBranch(function == known::kAdd ? Arithmetic::kAdd : Arithmetic::kSubtract, kA, kA,
                       twice, hard);
  } else if (function == known::kMultiply) {
    a_.Move(kB, twice);
    a_.Compute(Arithmetic::kShiftRightSigned, kA, kA, 1);
    a_.ComputeOrBranch(Arithmetic::kMultiply, kA, kA, kB, hard);
    a_.Compute(Arithmetic::kAdd, kA, kA, 1);
  } else if (function == known::kIdiv || function == known::kRem || function == known::kMod) {
    // For these signs, doubling both doubles the remainder, and MOD is REM.
    a_.Move(kB, twice);
    a_.Branch(Condition::kLessOrEqual, kB, 0, hard);
    a_.DecrementAndBranchIfNegative(kA, hard);
    a_.Divide();
    if (function == known::kIdiv) a_.Compute(Arithmetic::kAdd, kB, kA, kA);
    a_.Compute(Arithmetic::kAdd, kB, kB, 1);
    result = kB;
  } else if (const uint8_t orders = OrdersOf(i.word); orders != 0) {
    a_.Compute(Arithmetic::kSubtract, kA, kA, 1);
    a_.Move(kT, WordOf(kTrue));
    a_.MoveIf(FailureOf(orders), kA, twice, kT, WordOf(kFalse));
    result = kT;
  } else {
    a_.Jump(hard);
  }
  a_.Store(Slot(Register(i.target)), result);
}

void RuleEmitter::Test(const Instruction& i, Label fails, Label hard) {
  if (i.word != WordOf(known::kEqual)) {
    LoadSmall(kA, i.x, hard);
    LoadSmall(kB, i.y, hard);
  } else {
    // Words tell all, unless both are structures.
    for (const auto& [to, operand] : {std::pair(kA, i.x), std::pair(kB, i.y)}) {
      a_.Move(to, Source(operand));
      if (!IsReference(operand)) continue;
      Dereference(to, hard);
      IfNodeOrLeaf(to, hard);
    }
    if (IsReference(i.x) && IsReference(i.y)) {
      const Label decided = a_.NearLabel();
      IfStructure(kA, decided, false);
      IfStructure(kB, hard);
      a_.Bind(decided);
    }
  }
  a_.Branch(FailureOf(i.orders), kA, kB, fails);
}

// A function that is only arithmetic and conditions is computed here, as long as all is small.
void RuleEmitter::Apply(const Rule& rule, const Instruction& i, Label hard) {
  std::vector<Instruction> code = prover_.unfold(i, rule.registers);
  if (code.empty()) return a_.Jump(hard);
  code.back().target = i.target;
  for (const Instruction& each : code) {
    each.operation == kOperateOp ? Operate(each, hard) : Pick(each, hard);
  }
}

void RuleEmitter::Pick(const Instruction& i, Label hard) {
  const Label picked = a_.NewLabel();
  a_.Move(kA, Source(i.x));
  a_.Move(kB, Source(i.y));
  a_.Branch(Condition::kEqual, kA, WordOf(kTrue), picked);
  a_.Branch(Condition::kNotEqual, kA, WordOf(kFalse), hard);
  a_.Move(kB, Source(i.word));
  a_.Bind(picked);
  a_.Store(Slot(Register(i.target)), kB);
}

void RuleEmitter::Branch(const Instruction& i) {
  const auto after = [&](size_t skipped) { return skipped_to_[&i + 1 + skipped] = a_.NewLabel(); };
  a_.Move(kA, Source(i.x));
  a_.Branch(Condition::kEqual, kA, WordOf(kFalse), after(i.target));
  a_.Branch(Condition::kNotEqual, kA, WordOf(kTrue), after(i.word));
}

// A goal that is a truth value by now needs no frame.
void RuleEmitter::Solve(const Instruction& i) {
  a_.Move(kA, Source(i.x));
  a_.Branch(Condition::kEqual, kA, WordOf(kFalse), fail_);
  a_.Branch(Condition::kNotEqual, kA, WordOf(kTrue), Leave(kRun, &i));
  if (i.is_last) a_.Jump(proceed_);
}

void RuleEmitter::Call(const Rule& rule, const Instruction& i) {
  if (!i.is_last) {
    const size_t cells = i.live.size() + 3;
    Reserve(cells, Leave(kRun, &i));
    a_.Store(NewCell(0), Header(kReturn, cells - 1));
    a_.Store(NewCell(1), at_.next);
    a_.Store(NewCell(2), Disguise(&i));
    size_t field = 3;
    for (const Operand live : i.live) a_.Store(NewCell(field++), Slot(live));
    Commit(kA, cells);
    a_.Store(at_.next, kA);
  }
  MoveArguments(rule, i.operands);
  const Label outside = Leave(kInvoke, i.callee);
  if (!retries_.contains(i.callee) || i.callee->is_tabled()) {
    a_.Jump(outside);
    return;
  }
  TakeStep(outside);
  a_.Jump(Select(*i.callee, 0, i.callee->few()));
}

// All are read before any is written. Those for which no register is left wait after the rule's
// own.
void RuleEmitter::MoveArguments(const Rule& rule, std::span<const Operand> operands) {
  static constexpr std::array kScratch = {kA, kB, kSubject, kOther, kCount, kT, kU};
  std::vector<std::pair<uint32_t, native::Operand>> moves;
  size_t held = 0;
  for (uint32_t i = 0; i < operands.size(); ++i) {
    if (!IsReference(operands[i])) {
      moves.emplace_back(i, operands[i]);
    } else if (operands[i] == Register(i)) {
      continue;
    } else if (held < kScratch.size()) {
      a_.Move(kScratch[held], Slot(operands[i]));
      moves.emplace_back(i, kScratch[held++]);
    } else {
      const Address spare = Slot(Register(rule.registers + i));
      a_.Store(spare, Slot(operands[i]));
      moves.emplace_back(i, spare);
    }
  }
  for (const auto& [number, source] : moves) a_.Store(Slot(Register(number)), source);
}

}  // namespace lnf::logic
