// The code of each instruction of a rule.
#include <array>
#include <bit>

#include "stdlib/logic/native/emitter.h"
#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers

void RuleEmitter::Instruct(const Instruction& i) {
  if ((i.operation & kLeavesRule) != 0) {
    if (i.operation == kCallOp && i.callee != nullptr) return Call(i);
    jmp(i.operation == kProceedOp ? proceed_ : Leave(kRun, &i));
    return;
  }
  const Label done = newLabel();
  const Label hard = Assisted(i, done);
  switch (i.operation) {
    case kMatchOp:
      Match(i, hard);
      break;
    case kUnifyOp:
      Load(rax, i.x);
      Unify(i.y, hard);
      break;
    case kOperateOp:
      Operate(i, hard);
      break;
    case kTestOp:
      Test(i, fail_, hard);
      break;
    case kFreshOp:
      Reserve(1, hard);
      lea(rax, ptr(0, kTop, 3));
      mov(NewCell(0), rax);
      mov(Slot(Register(i.target)), rax);
      inc(kTop);
      break;
    case kBuildOp:
      Reserve(i.operands.size() + 1, hard);
      Fill(i, nullptr);
      Commit(rax, i.operands.size() + 1);
      mov(Slot(Register(i.target)), rax);
      break;
    default:
      jmp(hard);
  }
  bind(done);
}

Label RuleEmitter::Assisted(const Instruction& i, const Label& done) {
  return Later([&i, done, this] {
    mov(at_.top, kTop.r32());
    mov(rdi, kProver);
    mov(rsi, std::bit_cast<Word>(&i));
    call(asmjit::imm(assistant_));
    mov(kCells, at_.cells);
    mov(kTop.r32(), at_.top);
    test(eax, eax);
    jz(done);
    cmp(eax, kFail);
    je(fail_);
    mov(rdx, std::bit_cast<Word>(&i + 1));
    jmp(exit_);
  });
}

// Of the dereferenced word in rdi, which is no variable.
void RuleEmitter::MatchHeader(const Instruction& i, const Label& differs, const Label& hard) {
  TestTag(rdi, 2);
  jnz(Later([=, this] {
    TestTag(rdi, 4);
    jz(hard);
    jmp(differs);
  }));
  mov(rdx, Field(rdi, 0));
  and_(rdx, ~kGround);
  Compare(rdx, i.word);
  jne(differs);
}

void RuleEmitter::Match(const Instruction& i, const Label& hard) {
  const Label unbound = newLabel();
  const Label done = newLabel();
  Load(rdi, i.x);
  Dereference(rdi, unbound);
  MatchHeader(i, fail_, hard);
  size_t field = 0;
  for (const Operand operand : i.operands) {
    mov(rax, Field(rdi, ++field));
    if (IsStructure(operand)) {
      mov(Slot(operand), rax);
    } else {
      Unify(operand, hard);
    }
  }
  jmp(done);

  bind(unbound);
  Reserve(i.operands.size() + 1, hard);
  Fill(i, &hard);
  lea(rax, ptr(2, kTop, 3));
  Bind(rdi, rax, hard);
  add(kTop, i.operands.size() + 1);
  bind(done);
}

// Writes a structure at the top. With `hard`, it goes there if the variable in rdi may occur in it.
void RuleEmitter::Fill(const Instruction& i, const Label* hard) {
  Put(NewCell(0), i.word);
  size_t field = 0;
  for (const Operand operand : i.operands) {
    ++field;
    if (IsImmediate(operand)) {
      Put(NewCell(field), operand);
      continue;
    }
    if (IsStructure(operand)) {
      lea(rax, ptr(8 * field, kTop, 3));
      mov(Slot(operand), rax);
      mov(NewCell(field), rax);
      continue;
    }
    const Label absent = newLabel();
    Load(rax, operand);
    if (hard == nullptr) {
      Dereference(rax, absent);
    } else {
      Dereference(rax, Later([absent, hard = *hard, this] {
                    cmp(rax, rdi);
                    jne(absent);
                    jmp(hard);
                  }));
      test(al, 1);
      jz(Later([absent, hard = *hard, this] {
        TestTag(rax, 6);
        jz(absent);
        lea(edx, ptr(rax, -12));
        test(dl, 15);  // a leaf
        jz(absent);
        TestTag(rax, 2);
        jnz(hard);
        test(Field(rax, 0), kGround);
        jnz(absent);
        jmp(hard);
      }));
    }
    bind(absent);
    mov(NewCell(field), rax);
  }
}

// With the word in rax. It keeps rdi.
void RuleEmitter::Unify(Operand other, const Label& hard) {
  const Label done = newLabel();
  Load(rcx, other);
  if (IsReference(other)) {
    Dereference(rcx, Later([=, this] {
                  Dereference(rax, hard);
                  RequireImmediate(rax, hard);
                  Bind(rcx, rax, hard);
                  jmp(done);
                }));
    RequireImmediate(rcx, hard);
  }
  Dereference(rax, Later([=, this] {
                Bind(rax, rcx, hard);
                jmp(done);
              }));
  cmp(rax, rcx);
  je(done);
  TestTag(rax, 4);
  jnz(fail_);
  jmp(hard);
  bind(done);
}

void RuleEmitter::LoadSmall(const Gp& to, Operand operand, const Label& hard) {
  Load(to, operand);
  if (IsSmall(operand)) return;
  Dereference(to, hard);
  test(to.r8(), 1);
  jz(hard);
}

void RuleEmitter::Operate(const Instruction& i, const Label& hard) {
  LoadSmall(rax, i.x, hard);
  LoadSmall(rcx, i.y, hard);
  dec(rcx);
  const SymbolId function = TermOf(i.word).symbol();
  if (function == known::kAdd || function == known::kSubtract) {
    function == known::kAdd ? add(rax, rcx) : sub(rax, rcx);
    jo(hard);
  } else if (function == known::kMultiply) {
    sar(rax, 1);
    imul(rax, rcx);
    jo(hard);
    inc(rax);
  } else if (function == known::kIdiv || function == known::kRem || function == known::kMod) {
    // For these signs, doubling both doubles the remainder, and MOD is REM.
    test(rcx, rcx);
    jle(hard);
    dec(rax);
    js(hard);
    xor_(edx, edx);
    div(rdx, rax, rcx);
    lea(rax, function == known::kIdiv ? ptr(rax, rax, 0, 1) : ptr(rdx, 1));
  } else {
    jmp(hard);
  }
  mov(Slot(Register(i.target)), rax);
}

void RuleEmitter::Test(const Instruction& i, const Label& fails, const Label& hard) {
  for (const auto& [to, operand] : {std::pair(Gp(rax), i.x), std::pair(Gp(rcx), i.y)}) {
    if (i.word != WordOf(known::kEqual)) {
      LoadSmall(to, operand, hard);
      continue;
    }
    Load(to, operand);
    if (!IsReference(operand)) continue;
    Dereference(to, hard);
    RequireImmediate(to, hard);
  }
  cmp(rax, rcx);
  // By the orders for which the test holds.
  static constexpr std::array kFailsIf = {CondCode::kO,  CondCode::kGE, CondCode::kNE, CondCode::kG,
                                          CondCode::kLE, CondCode::kE,  CondCode::kL};
  j(kFailsIf[i.orders], fails);
}

void RuleEmitter::Call(const Instruction& i) {
  if (!i.is_last) {
    const size_t cells = i.live.size() + 3;
    Reserve(cells, Leave(kRun, &i));
    Put(NewCell(0), Header(kReturn, cells - 1));
    mov(rax, at_.next);
    mov(NewCell(1), rax);
    Put(NewCell(2), Disguise(&i));
    size_t field = 3;
    for (const Operand live : i.live) {
      mov(rax, Slot(live));
      mov(NewCell(field++), rax);
    }
    Commit(rax, cells);
    mov(at_.next, rax);
  }
  MoveArguments(i.operands);
  const Label outside = Leave(kInvoke, i.callee);
  if (!retries_.contains(i.callee) || i.callee->is_tabled()) {
    jmp(outside);
    return;
  }
  TakeStep(outside);
  jmp(Select(*i.callee, 0, i.callee->few()));
}

// All are read before any is written.
void RuleEmitter::MoveArguments(std::span<const Operand> operands) {
  static constexpr std::array<Gp, 8> kScratch = {rax, rcx, rsi, rdi, r8, r9, r10, r11};
  std::vector<uint32_t> moved;
  for (uint32_t i = 0; i < operands.size(); ++i) {
    if (!IsReference(operands[i]) || operands[i] == Register(i)) continue;
    moved.size() < kScratch.size() ? mov(kScratch[moved.size()], Slot(operands[i]))
                                   : push(Slot(operands[i]));
    moved.push_back(i);
  }
  for (size_t n = moved.size(); n-- > 0;) {
    const Mem to = Slot(Register(moved[n]));
    n < kScratch.size() ? mov(to, kScratch[n]) : pop(to);
  }
  for (uint32_t i = 0; i < operands.size(); ++i) {
    if (!IsReference(operands[i])) Put(Slot(Register(i)), operands[i]);
  }
}

}  // namespace lnf::logic
