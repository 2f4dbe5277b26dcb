// The code that chooses among few clauses. The set of those that are left is known at each place in
// it, so the choice is a tree of tests.
#include <algorithm>
#include <bit>
#include <cstddef>

#include "stdlib/logic/native/emitter.h"

namespace lnf::logic {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers

namespace {

constexpr size_t kMostSelections = 2000;
constexpr size_t kNoColumn = SIZE_MAX;

// The instructions that the rule's first tests depend on, with those tests.
std::vector<const Instruction*> GuardOf(const Rule& rule) {
  const Instruction* end = rule.start();
  while ((end->operation & kLeavesRule) == 0) ++end;
  std::vector<bool> needed(rule.registers);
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
    for (const Operand operand : {i->x, i->y}) {
      if (IsReference(operand)) needed[CellOf(operand)] = true;
    }
  }
  std::ranges::reverse(guard);
  return guard;
}

}  // namespace

// Goes on with the clauses in `set`, using the columns from that one on.
Label RuleEmitter::Select(const Predicate& predicate, size_t column, uint32_t set) {
  if (set == 0) return fail_;
  const auto& columns = predicate.columns();
  while (column < columns.size() && (set & ~columns[column].open) == 0) ++column;
  if (column >= columns.size() || std::has_single_bit(set)) column = kNoColumn;
  const std::tuple key(&predicate, column, set);
  if (const auto found = selections_.find(key); found != selections_.end()) return found->second;
  if (selections_.size() == kMostSelections) return Leave(kChoose, &predicate, set);
  return selections_[key] = Later([=, &predicate, this] {
           column == kNoColumn ? Sift(predicate, set) : Discriminate(predicate, column, set);
         });
}

void RuleEmitter::Discriminate(const Predicate& predicate, size_t column, uint32_t set) {
  const auto& [argument, open, keyed] = predicate.columns()[column];
  const Label otherwise = Select(predicate, column + 1, set & open);
  Cases atoms;
  Cases structures;
  for (const auto& [key, clauses] : keyed) {
    if ((set & clauses & ~open) == 0 || IsSeen(key)) continue;
    (IsWord(TermOf(key)) ? atoms : structures)[key] = Select(predicate, column + 1, set & clauses);
  }
  const Label no_structure = newLabel();
  mov(rax, Slot(Register(argument)));
  Dereference(rax, Select(predicate, column + 1, set));
  mov(Slot(Register(argument)), rax);
  TestTag(rax, 2);
  jnz(no_structure);
  mov(rax, Field(rax, 0));
  and_(rax, ~kGround);
  Switch(structures.begin(), structures.size(), otherwise);
  bind(no_structure);
  TestTag(rax, 4);
  jz(Leave(kSelect, &predicate));
  Switch(atoms.begin(), atoms.size(), otherwise);
}

// As Prover::Sift: a choice point is left only if the first two clauses pass their guards.
void RuleEmitter::Sift(const Predicate& predicate, uint32_t set) {
  const uint32_t rest = set & (set - 1);
  if (rest != 0) {
    const Label unsure = Leave(kChoose, &predicate, set);
    for (const int clause : {std::countr_zero(rest), std::countr_zero(set)}) {
      if ((predicate.guarded() >> clause & 1) == 0) continue;
      Guard(*predicate.rule(clause), Select(predicate, kNoColumn, set - (1U << clause)), unsure);
    }
    PushChoice(predicate, rest, unsure);
  }
  Enter(predicate, std::countr_zero(set));
}

// It binds nothing.
void RuleEmitter::Guard(const Rule& rule, const Label& fails, const Label& unsure) {
  for (const Instruction* i : GuardOf(rule)) {
    if (i->operation == kTestOp) {
      Test(*i, fails, unsure);
    } else if (i->operation == kOperateOp) {
      Operate(*i, unsure);
    } else if (i->operation == kMatchOp) {
      Load(rdi, i->x);
      Dereference(rdi, unsure);
      MatchHeader(*i, fails, unsure);
      for (size_t field = 0; field < i->operands.size(); ++field) {
        if (!IsStructure(i->operands[field])) continue;
        mov(rax, Field(rdi, field + 1));
        mov(Slot(i->operands[field]), rax);
      }
    } else {
      jmp(unsure);
    }
  }
}

void RuleEmitter::PushChoice(const Predicate& predicate, uint32_t rest, const Label& full) {
  retries_[&predicate][rest] = Select(predicate, kNoColumn, rest);
  const size_t cells = predicate.arity() + 3;
  Reserve(cells, full);
  mov(rsi, at_.choices.end);
  cmp(rsi, at_.choices.limit);
  je(full);
  Put(NewCell(0), Header(kResolve, cells - 1));
  mov(rax, at_.next);
  mov(NewCell(1), rax);
  Put(NewCell(2), Disguise(&predicate));
  for (uint32_t i = 0; i < predicate.arity(); ++i) {
    mov(rax, Slot(Register(i)));
    mov(NewCell(i + 3), rax);
  }
  Commit(rax, cells);

  mov(qword_ptr(rsi, offsetof(Choice, frame)), rax);
  mov(dword_ptr(rsi, offsetof(Choice, cursor)), rest);
  mov(dword_ptr(rsi, offsetof(Choice, moment.top)), kTop.r32());
  mov(at_.fence, kTop.r32());
  mov(rax, at_.waiting);
  mov(qword_ptr(rsi, offsetof(Choice, moment.waiting)), rax);
  mov(rax, at_.trail.end);
  sub(rax, at_.trail.begin);
  shr(rax, 4);
  mov(dword_ptr(rsi, offsetof(Choice, moment.trail)), eax);
  mov(eax, at_.leaves);
  mov(dword_ptr(rsi, offsetof(Choice, moment.leaves)), eax);
  mov(eax, at_.depth);
  inc(eax);
  mov(at_.depth, eax);
  mov(dword_ptr(rsi, offsetof(Choice, moment.depth)), eax);
  add(rsi, sizeof(Choice));
  mov(at_.choices.end, rsi);
}

void RuleEmitter::Enter(const Predicate& predicate, uint32_t clause) {
  if (const Rule* rule = predicate.rule(clause)) {
    if (rule->has_goals) inc(at_.calls);
    jmp(starts_[rule]);
    return;
  }
  const Label hard = Leave(kChoose, &predicate, 1U << clause);
  for (uint32_t i = 0; i < predicate.arity(); ++i) {
    const Key key = predicate.keys(clause)[i];
    if (!IsWord(TermOf(key))) {
      jmp(hard);
      return;
    }
    mov(rax, Slot(Register(i)));
    Unify(key, hard);
  }
  jmp(proceed_);
}

}  // namespace lnf::logic
