// The code that tells, before a choice point is made, whether a clause can hold: see Prover::Probe.
// A register is known if the guard has given it the value that the rule would.
#include <algorithm>

#include "stdlib/logic/native/rule_emitter.h"

namespace lnf::logic {
namespace {

bool IsKnown(Operand operand, const std::vector<bool>& known) {
  return !IsReference(operand) || known[CellOf(operand)];
}

// The instructions that the rule's first tests, or the call that it looks into, depend on.
std::vector<const Instruction*> GuardOf(const Rule& rule) {
  const Instruction* const end = rule.first_goal();
  std::vector<bool> needed(rule.registers);
  const auto need = [&](Operand operand) {
    if (IsReference(operand)) needed[CellOf(operand)] = true;
  };
  if (rule.looks_ahead) std::ranges::for_each(end->operands, need);
  std::vector<const Instruction*> guard;
  for (const Instruction* i = end; i-- != rule.start();) {
    const auto writes_needed = [&](Operand field) {
      return IsStructure(field) && needed[CellOf(field)];
    };
    const bool is_needed =
        i->operation == kMatchOp   ? std::ranges::any_of(i->operands, writes_needed)
        : i->operation == kUnifyOp ? false
                                   : i->operation == kTestOp || needed[i->target];
    if (!is_needed) continue;
    guard.push_back(i);
    need(i->x);
    need(i->y);
  }
  std::ranges::reverse(guard);
  return guard;
}

}  // namespace

void RuleEmitter::Guard(const Rule& rule, Label fails, Label unsure) {
  const Verdicts verdicts{fails, a_.NewLabel(), unsure};
  std::vector<bool> known(rule.code[0].live.size(), true);
  known.resize(rule.registers);
  for (const Instruction* i : GuardOf(rule)) Glance(*i, known, verdicts);
  if (rule.looks_ahead) LookAhead(rule, known, verdicts);
  a_.Bind(verdicts.passes);
}

// The rule can hold only if a clause of its first goal's predicate can.
void RuleEmitter::LookAhead(const Rule& rule, const std::vector<bool>& known, Verdicts verdicts) {
  const Instruction& call = *rule.first_goal();
  std::vector<bool> given;
  for (const Operand operand : call.operands) {
    if (IsKnown(operand, known))
      a_.Store(Slot(Register(rule.registers + given.size())), Source(operand));
    given.push_back(IsKnown(operand, known));
  }
  first_slot_ = rule.registers;
  for (const uint32_t clause : call.callee->all()) {
    const Verdicts inner{a_.NewLabel(), verdicts.passes, verdicts.unsure};
    if (const Rule* callee = call.callee->rule(clause)) {
      std::vector<bool> own = given;
      own.resize(callee->registers);
      for (const Instruction* i = callee->start(); i != callee->first_goal(); ++i)
        Glance(*i, own, inner);
    } else {
      for (uint32_t i = 0; i < given.size(); ++i) {
        const Key key = call.callee->keys(clause)[i];
        if (!given[i] || !IsWord(TermOf(key))) continue;
        a_.Move(kA, Slot(Register(i)));
        GlanceAtImmediate(key, inner);
      }
    }
    a_.Jump(verdicts.passes);
    a_.Bind(inner.fails);
  }
  first_slot_ = 0;
  a_.Jump(verdicts.fails);
}

// Compares the word in kA with it.
void RuleEmitter::GlanceAtImmediate(Word immediate, Verdicts verdicts) {
  const Label done = a_.NewLabel();
  Dereference(kA, done);
  a_.Branch(Condition::kEqual, kA, immediate, done);
  IfNodeOrLeaf(kA, verdicts.unsure);
  a_.Jump(verdicts.fails);
  a_.Bind(done);
}

void RuleEmitter::Glance(const Instruction& i, std::vector<bool>& known, Verdicts verdicts) {
  if (!IsKnown(i.x, known) || !IsKnown(i.y, known)) return;
  if (i.operation == kTestOp) {
    Test(i, verdicts.fails, verdicts.unsure);
  } else if (i.operation == kOperateOp) {
    Operate(i, verdicts.unsure);
    known[i.target] = true;
  } else if (i.operation == kUnifyOp && !IsReference(i.y)) {
    a_.Move(kA, Source(i.x));
    GlanceAtImmediate(i.y, verdicts);
  } else if (i.operation == kMatchOp) {
    a_.Move(kSubject, Source(i.x));
    Dereference(kSubject, verdicts.passes);
    MatchHeader(i, verdicts.fails, verdicts.unsure);
    size_t field = 0;
    for (const Operand operand : i.operands) {
      ++field;
      if (IsReference(operand)) continue;
      a_.Move(kA, Field(kSubject, field));
      if (IsStructure(operand)) {
        a_.Store(Slot(operand), kA);
        known[CellOf(operand)] = true;
      } else {
        GlanceAtImmediate(operand, verdicts);
      }
    }
  }
}

}  // namespace lnf::logic
