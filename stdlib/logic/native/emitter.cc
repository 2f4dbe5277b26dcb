// The code that joins rules: entering, leaving, returning and backtracking.
#include "stdlib/logic/native/emitter.h"

#include <array>
#include <cstddef>
#include <ranges>

namespace lnf::logic {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers

namespace {

constexpr std::array kSaved = {kRegisters, kStepsLeft, kCells, kTop, kBranch, kProver};

// A field of the choice point that ends at rsi.
Mem InChoice(size_t offset, uint32_t size = 4) {
  return ptr(rsi, static_cast<int32_t>(offset) - static_cast<int32_t>(sizeof(Choice)), size);
}

}  // namespace

RuleEmitter::Entries RuleEmitter::Emit(std::span<Predicate* const> group) {
  for (Label* label : {&exit_, &proceed_, &fail_}) *label = newLabel();
  for (const Predicate* predicate : group) {
    if (predicate->has_few()) retries_[predicate];
    for (const Rule& rule : predicate->rules()) starts_[&rule] = newLabel();
  }
  Entries entries;
  const auto entry = [&](const Instruction& first, const Label& code) {
    bind(code);
    entries.emplace_back(&first, Later([=, this] {
      Prologue();
      jmp(code);
    }));
  };
  for (const Predicate* predicate : group) {
    for (const Rule& rule : predicate->rules()) {
      entry(*rule.start(), starts_[&rule]);
      for (const Instruction& i : std::span(rule.code).subspan(1)) {
        Instruct(i);
        if ((i.operation & (kCallOp | kSolveOp)) == 0) continue;
        if (i.is_last) break;
        bind(returns_[Disguise(&i)] = newLabel());
        mov(rax, Field(rdi, 1));
        mov(at_.next, rax);
        size_t field = 3;
        for (const Operand live : i.live) {
          mov(rax, Field(rdi, field++));
          mov(Slot(live), rax);
        }
        entry((&i)[1], newLabel());
      }
    }
  }
  Flush();
  Proceed();
  Backtrack();
  Epilogue();
  Flush();
  return entries;
}

void RuleEmitter::Flush() {
  for (; !later_.empty(); later_.pop_front()) {
    bind(later_.front().first);
    later_.front().second();
  }
}

// The arguments are those of an Entry.
void RuleEmitter::Prologue() {
  for (const Gp& saved : kSaved) push(saved);
  push(rcx);
  mov(kProver, rdi);
  mov(kBranch, rsi);
  mov(kRegisters, rdx);
  mov(kStepsLeft, qword_ptr(rcx));
  mov(kCells, at_.cells);
  mov(kTop.r32(), at_.top);
}

// The Exit is in rax and rdx.
void RuleEmitter::Epilogue() {
  bind(exit_);
  mov(at_.top, kTop.r32());
  pop(rcx);
  mov(qword_ptr(rcx), kStepsLeft);
  for (const Gp& saved : std::views::reverse(kSaved)) pop(saved);
  ret();
}

// Takes a step, and loads rax with the instruction or the predicate of the frame in rdi.
void RuleEmitter::OpenFrame(Shape shape, const Label& otherwise) {
  mov(rax, Field(rdi, 0));
  shr(rax, 40);
  cmp(eax, shape);
  jne(otherwise);
  TakeStep(otherwise);
  mov(rax, Field(rdi, 2));
}

// It leaves the frame in rdi.
void RuleEmitter::Proceed() {
  const Label outside = Leave(kProceed);
  bind(proceed_);
  mov(rdi, at_.next);
  OpenFrame(kReturn, outside);
  Switch(returns_.begin(), returns_.size(), outside);
}

void RuleEmitter::Backtrack() {
  const Label outside = Leave(kFail);
  bind(fail_);
  mov(rsi, at_.choices.end);
  cmp(rsi, at_.choices.begin);
  je(outside);
  mov(eax, InChoice(offsetof(Choice, moment.leaves)));
  cmp(eax, at_.leaves);
  jne(outside);
  mov(rdi, InChoice(offsetof(Choice, frame), 8));
  OpenFrame(kResolve, outside);
  Cases predicates;
  for (const auto& [predicate, sets] : retries_) {
    if (sets.empty()) continue;
    predicates[Disguise(predicate)] = Later([&, this] { Retry(*predicate, sets); });
  }
  Switch(predicates.begin(), predicates.size(), outside);
}

// Goes back to the choice point that ends at rsi, whose frame is in rdi, and takes it away.
void RuleEmitter::Retry(const Predicate& predicate, const Cases& sets) {
  const Label undo = newLabel();
  const Label undone = newLabel();
  mov(ecx, InChoice(offsetof(Choice, moment.trail)));
  shl(rcx, 4);
  add(rcx, at_.trail.begin);
  mov(rax, at_.trail.end);
  cmp(rax, rcx);
  je(undone);
  mov(at_.trail.end, rcx);
  bind(undo);
  sub(rax, 16);
  mov(edx, dword_ptr(rax));
  mov(r8, qword_ptr(rax, 8));
  mov(qword_ptr(kCells, rdx, 3), r8);
  cmp(rax, rcx);
  jne(undo);
  bind(undone);

  mov(kTop, rdi);
  shr(kTop, 3);
  mov(rax, InChoice(offsetof(Choice, moment.waiting), 8));
  mov(at_.waiting, rax);
  mov(eax, InChoice(offsetof(Choice, moment.depth)));
  mov(at_.depth, eax);
  mov(rax, Field(rdi, 1));
  mov(at_.next, rax);
  for (uint32_t i = 0; i < predicate.arity(); ++i) {
    mov(rax, Field(rdi, i + 3));
    mov(Slot(Register(i)), rax);
  }

  const Label popped = newLabel();
  mov(eax, InChoice(offsetof(Choice, cursor)));
  sub(rsi, sizeof(Choice));
  mov(at_.choices.end, rsi);
  cmp(rsi, at_.choices.begin);
  je(Later([=, this] {
    for (const Mem& field : {at_.fence, at_.calls, at_.chores}) mov(field, 0);
    jmp(popped);
  }));
  mov(ecx, InChoice(offsetof(Choice, moment.top)));
  mov(at_.fence, ecx);
  bind(popped);
  // The prover may have left a set that no code here does.
  Switch(sets.begin(), sets.size(), Later([&predicate, this] {
           shl(rax, 32);
           or_(rax, kChoose);
           mov(rdx, std::bit_cast<Word>(&predicate));
           jmp(exit_);
         }));
}

}  // namespace lnf::logic
