// The assembler for x86-64, with the System V convention. rdx is its own, for what takes more than
// one instruction.
#include "reducer/native/assembler.h"

#include <asmjit/x86.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cstring>
#include <ranges>
#include <vector>

#include "reducer/native/buffer/buffered_assembler.h"

namespace lnf::native {
namespace {

namespace x86 = asmjit::x86;
namespace Inst = x86::Inst;

constexpr std::array<x86::Gp, 3 + kGeneralRegisters> kRegisters = {
    x86::rax, x86::rcx, x86::rsp, x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14,
    x86::r15, x86::rsi, x86::rdi, x86::r8,  x86::r9,  x86::r10, x86::r11};
constexpr std::array<x86::Gp, 6> kHostArguments = {x86::rdi, x86::rsi, x86::rdx,
                                                   x86::rcx, x86::r8,  x86::r9};
constexpr x86::Gp kOwn = x86::rdx;

x86::Gp Sized(const x86::Gp& reg, size_t bytes) {
  return bytes == 1   ? x86::Gp(reg.r8())
         : bytes == 2 ? x86::Gp(reg.r16())
         : bytes == 4 ? x86::Gp(reg.r32())
                      : reg;
}
x86::Gp Of(Register reg) { return kRegisters[static_cast<size_t>(reg)]; }
auto Of(RealRegister reg) { return x86::xmm(static_cast<uint32_t>(reg)); }
x86::Mem Of(const Address& at) {
  return at.index ? x86::ptr(Of(at.base), Of(*at.index), at.shift, at.offset, at.bytes)
                  : x86::ptr(Of(at.base), at.offset, at.bytes);
}
asmjit::Label Of(Label label) { return asmjit::Label(label.id); }

bool FitsImmediate(int64_t value) { return value == static_cast<int32_t>(value); }

x86::CondCode Of(Condition condition) {
  switch (condition) {
    case Condition::kEqual:
    case Condition::kNoBit:
      return x86::CondCode::kE;
    case Condition::kNotEqual:
    case Condition::kAnyBit:
      return x86::CondCode::kNE;
    case Condition::kLess:
      return x86::CondCode::kL;
    case Condition::kLessOrEqual:
      return x86::CondCode::kLE;
    case Condition::kGreater:
      return x86::CondCode::kG;
    case Condition::kGreaterOrEqual:
      return x86::CondCode::kGE;
    case Condition::kBelow:
      return x86::CondCode::kB;
    case Condition::kBelowOrEqual:
      return x86::CondCode::kBE;
    case Condition::kAbove:
      return x86::CondCode::kA;
    case Condition::kAboveOrEqual:
      return x86::CondCode::kAE;
  }
}

Inst::Id Of(Arithmetic arithmetic) {
  switch (arithmetic) {
    case Arithmetic::kAdd:
      return Inst::kIdAdd;
    case Arithmetic::kSubtract:
      return Inst::kIdSub;
    case Arithmetic::kMultiply:
      return Inst::kIdImul;
    case Arithmetic::kAnd:
      return Inst::kIdAnd;
    case Arithmetic::kOr:
      return Inst::kIdOr;
    case Arithmetic::kXor:
      return Inst::kIdXor;
    case Arithmetic::kShiftLeft:
      return Inst::kIdShl;
    case Arithmetic::kShiftRight:
      return Inst::kIdShr;
    case Arithmetic::kShiftRightSigned:
      return Inst::kIdSar;
  }
}

// The instruction that computes, or the condition under which the comparison fails.
struct RealForm {
  Inst::Id instruction = Inst::kIdNone;
  x86::CondCode fails{};
};
RealForm Of(Operation operation) {
  switch (operation) {
    case Operation::kAdd:
      return {Inst::kIdAddsd};
    case Operation::kSubtract:
      return {Inst::kIdSubsd};
    case Operation::kMultiply:
      return {Inst::kIdMulsd};
    case Operation::kDivide:
      return {Inst::kIdDivsd};
    case Operation::kLess:
      return {Inst::kIdUcomisd, x86::CondCode::kAE};
    case Operation::kLessOrEqual:
      return {Inst::kIdUcomisd, x86::CondCode::kA};
    case Operation::kEqual:
      return {Inst::kIdUcomisd, x86::CondCode::kNE};
    case Operation::kQuotient:
    case Operation::kRemainder:
    case Operation::kModulus:
      throw CannotAssemble();
  }
}

class X64Assembler final : public BufferedAssembler<x86::Assembler> {
 public:
  explicit X64Assembler(Code base) : BufferedAssembler(asmjit::Arch::kX64, base) {}

  void Align(size_t bytes) override {
    while (a_.offset() % bytes != 0) a_.db(0xcc);
  }

  void Move(Register to, Operand from) override { Load(Of(to), from); }
  void Store(Address to, Operand from) override {
    a_.emit(Inst::kIdMov, Of(to), NotMemory(from, to.bytes));
  }
  void LoadAddress(Register to, Address address) override { a_.lea(Of(to), Of(address)); }

  void Compute(Arithmetic arithmetic, Register to, Register left, Operand right) override {
    const bool displaces = right.kind == Operand::Kind::kImmediate && to != left &&
                           FitsImmediate(right.immediate) && FitsImmediate(-right.immediate);
    if (displaces && arithmetic == Arithmetic::kAdd)
      return LoadAddress(to, At(left, right.immediate));
    if (displaces && arithmetic == Arithmetic::kSubtract)
      return LoadAddress(to, At(left, -right.immediate));
    ComputeWithFlags(arithmetic, to, left, right);
  }
  void ComputeOrBranch(Arithmetic arithmetic, Register to, Register left, Operand right,
                       Label overflow) override {
    ComputeWithFlags(arithmetic, to, left, right);
    JumpIf(x86::CondCode::kO, overflow);
  }
  void MultiplyHigh(int64_t factor) override {
    a_.mov(kOwn, factor);
    a_.imul(x86::rdx, x86::rax, kOwn);
    a_.mov(x86::rax, x86::rdx);
  }
  void Divide() override {
    a_.cqo(x86::rdx, x86::rax);
    a_.idiv(x86::rdx, x86::rax, x86::rcx);
    a_.mov(x86::rcx, x86::rdx);
  }

  void Branch(Condition condition, Operand left, Operand right, Label target) override {
    JumpIf(Compare(condition, left, right), target);
  }
  void BranchOnTag(Condition equal_or_not, Register word, uint8_t mask, uint8_t tag,
                   Label target) override {
    if (tag != 0) a_.lea(kOwn.r32(), x86::ptr(Of(word), -tag));
    a_.test((tag != 0 ? kOwn : Of(word)).r8(), mask);
    JumpIf(Of(equal_or_not), target);
  }
  void MoveIf(Condition condition, Operand left, Operand right, Register to,
              Operand from) override {
    const x86::CondCode code = Compare(condition, left, right);
    if (from.kind == Operand::Kind::kImmediate) a_.mov(kOwn, from.immediate);
    a_.emit(Inst::LNF_ASMJIT(cmovccFromCond, cmovcc_from_cond)(code), Of(to),
            from.kind == Operand::Kind::kImmediate ? asmjit::Operand(kOwn) : Source(from, 8));
  }
  void DecrementAndBranchIfNegative(Register counter, Label target) override {
    a_.dec(Of(counter));
    JumpIf(x86::CondCode::kS, target);
  }

  void Jump(Label target) override { (target.near ? a_.short_() : a_).jmp(Of(target)); }
  void JumpVia(Operand target) override { a_.emit(Inst::kIdJmp, Source(target, 8)); }
  void JumpTo(Code target) override { Displacement(0xe9, target); }

  void Push(Operand word) override { a_.emit(Inst::kIdPush, Source(word, 8)); }
  void Pop(Register to) override { a_.pop(Of(to)); }
  void Call(Label target) override {
    PadForCall(kDirectCallBytes);
    a_.call(Of(target));
  }
  void CallVia(Operand target) override {
    const asmjit::Operand via = Source(target, 8);
    const size_t start = a_.offset();
    a_.emit(Inst::kIdCall, via);
    const size_t length = a_.offset() - start;
    Rewind(start);
    PadForCall(length);
    a_.emit(Inst::kIdCall, via);
  }
  void CallTo(Code target) override {
    PadForCall(kDirectCallBytes);
    Displacement(0xe8, target);
  }
  void Return() override { a_.ret(); }

  void MoveReal(RealRegister to, RealRegister from) override {
    if (to != from) a_.movaps(Of(to), Of(from));
  }
  void LoadReal(RealRegister to, Address from) override { a_.movsd(Of(to), Of(from)); }
  void StoreReal(Address to, RealRegister from) override { a_.movsd(Of(to), Of(from)); }
  void RealFromBits(RealRegister to, Operand bits) override {
    if (bits.kind == Operand::Kind::kImmediate && bits.immediate == 0) {
      a_.xorps(Of(to), Of(to));
      return;
    }
    if (bits.kind != Operand::Kind::kRegister) Load(kOwn, bits);
    a_.movq(Of(to), bits.kind == Operand::Kind::kRegister ? Of(bits.reg()) : kOwn);
  }
  void RealToBits(Register to, RealRegister from) override { a_.movq(Of(to), Of(from)); }
  void RealFromInteger(RealRegister to, Register from) override {
    a_.xorps(Of(to), Of(to));  // or the conversion would wait for the register's last value
    a_.cvtsi2sd(Of(to), Of(from));
  }
  void RealToInteger(Register to, RealRegister from) override { a_.cvttsd2si(Of(to), Of(from)); }
  void ComputeReal(Operation operation, RealRegister to, RealRegister left,
                   RealRegister right) override {
    assert(to != right || left == right);
    MoveReal(to, left);
    a_.emit(Of(operation).instruction, Of(to), Of(right));
  }
  void SquareRoot(RealRegister to, RealRegister from) override {
    MoveReal(to, from);
    a_.sqrtsd(Of(to), Of(to));
  }
  void BranchUnlessReal(Operation comparison, RealRegister left, RealRegister right,
                        Label target) override {
    a_.emit(Of(comparison).instruction, Of(left), Of(right));
    JumpIf(Of(comparison).fails, target);
  }
  // What is not finite has every bit of the exponent.
  void BranchUnlessFinite(RealRegister real, Label target) override {
    a_.movq(kOwn, Of(real));
    a_.shr(kOwn, 52);
    a_.not_(kOwn.r32());
    a_.test(kOwn.r32(), 0x7ff);
    JumpIf(x86::CondCode::kZ, target);
  }

  void EnterFromHost(std::initializer_list<Register> arguments) override {
    for (size_t i = 0; i < kPreserved; ++i) a_.push(Of(General(i)));
    a_.push(x86::rax);  // aligns the stack for calls
    for (size_t i = 0; i < arguments.size(); ++i) a_.push(kHostArguments[i]);
    for (const Register argument : std::views::reverse(arguments)) a_.pop(Of(argument));
  }
  void ReturnToHost() override {
    a_.mov(x86::rdx, x86::rcx);
    a_.pop(x86::rcx);
    for (size_t i = kPreserved; i-- > 0;) a_.pop(Of(General(i)));
    a_.ret();
  }
  void CallHost(uintptr_t function, std::span<const Operand> arguments) override {
    PassToHost(arguments);
    a_.mov(x86::rax, function);
    a_.call(x86::rax);
    a_.mov(x86::rcx, x86::rdx);
  }
  void SwitchStack(Address host, Operand stack) override {
    Store(host, kStack);
    Move(kStack, stack);
  }
  void RestoreHostStack(Address host) override { Move(kStack, host); }

 private:
  static constexpr size_t kDirectCallBytes = 5;

  void Load(const x86::Gp& to, const Operand& from) {
    if (from.kind == Operand::Kind::kImmediate) {
      a_.mov(from.immediate == static_cast<uint32_t>(from.immediate) ? Sized(to, 4) : to,
             from.immediate);
    } else if (from.bytes() < 8) {
      a_.emit(from.bytes() == 4 ? Inst::kIdMov : Inst::kIdMovzx, to.r32(),
              Source(from, from.bytes()));
    } else if (from.kind == Operand::Kind::kMemory || Of(from.reg()) != to) {
      a_.emit(Inst::kIdMov, to, Source(from, 8));
    }
  }

  // The operand as an instruction of this width takes it.
  asmjit::Operand Source(const Operand& operand, size_t bytes) {
    if (operand.kind != Operand::Kind::kImmediate && operand.bytes() < bytes) {
      Load(kOwn, operand);
      return Sized(kOwn, bytes);
    }
    switch (operand.kind) {
      case Operand::Kind::kRegister:
        return Sized(Of(operand.reg()), bytes);
      case Operand::Kind::kMemory:
        return Of(operand.address);
      case Operand::Kind::kImmediate:
        if (bytes < 8 || FitsImmediate(operand.immediate)) return asmjit::Imm(operand.immediate);
        Load(kOwn, operand);
        return kOwn;
    }
  }
  asmjit::Operand NotMemory(const Operand& operand, size_t bytes) {
    if (operand.kind != Operand::Kind::kMemory) return Source(operand, bytes);
    Load(kOwn, operand);
    return Sized(kOwn, bytes);
  }

  void ComputeWithFlags(Arithmetic arithmetic, Register to, Register left, Operand right) {
    asmjit::Operand source = Source(right, 8);
    if (to != left && right.Reads(to)) {
      Load(kOwn, right);
      source = kOwn;
    }
    Move(to, left);
    a_.emit(Of(arithmetic), Of(to), source);
  }

  x86::CondCode Compare(Condition condition, Operand left, const Operand& right) {
    const bool tests = condition == Condition::kAnyBit || condition == Condition::kNoBit;
    const bool immediate = right.kind == Operand::Kind::kImmediate;
    if (tests && immediate && static_cast<uint64_t>(right.immediate) <= 0xff)
      left.address.bytes = 1;
    const asmjit::Operand first = Source(left, left.bytes());
    const bool direct =
        !tests && left.kind == Operand::Kind::kRegister && right.bytes() == left.bytes();
    a_.emit(tests ? Inst::kIdTest : Inst::kIdCmp, first,
            direct ? Source(right, left.bytes()) : NotMemory(right, left.bytes()));
    return Of(condition);
  }

  void JumpIf(x86::CondCode code, Label target) {
    (target.near ? a_.short_() : a_).j(code, Of(target));
  }

  void Displacement(uint8_t opcode, Code target) {
    a_.db(opcode);
    Embed(static_cast<uint32_t>(target - (here() + sizeof(int32_t))));
  }

  // Gives the return address of a call of this length the bits that assembler.h promises.
  void PadForCall(size_t length) {
    static constexpr uint8_t kNops[][3] = {{}, {0x90}, {0x66, 0x90}, {0x0f, 0x1f, 0x00}};
    const size_t end = (a_.offset() + length) % 8;
    const size_t padding = end > 4 ? 8 - end : end % 2;
    if (padding != 0) a_.embed(kNops[padding], padding);
  }

  // An argument whose register is still to be read for another goes by way of the stack.
  void PassToHost(std::span<const Operand> arguments) {
    std::vector<size_t> pending(arguments.size()), pushed;
    std::ranges::copy(std::views::iota(size_t{0}, arguments.size()), pending.begin());
    const auto is_free = [&](size_t index) {
      const auto* found = std::ranges::find(kRegisters, kHostArguments[index]);
      return std::ranges::none_of(pending, [&](size_t other) {
        return other != index &&
               arguments[other].Reads(static_cast<Register>(found - kRegisters.begin()));
      });
    };
    while (!pending.empty()) {
      auto next = std::ranges::find_if(pending, is_free);
      if (next == pending.end()) {
        next = std::ranges::find_if(
            pending, [&](size_t i) { return arguments[i].kind != Operand::Kind::kImmediate; });
        Push(arguments[pushed.emplace_back(*next)]);
      } else {
        Load(kHostArguments[*next], arguments[*next]);
      }
      pending.erase(next);
    }
    for (const size_t index : std::views::reverse(pushed)) a_.pop(kHostArguments[index]);
  }
};

}  // namespace

bool HasAssembler() { return true; }

std::unique_ptr<Assembler> NewAssembler(Code base) { return std::make_unique<X64Assembler>(base); }

void Retarget(uint8_t* end, Code target) {
  const auto distance = static_cast<int32_t>(target - end);
  std::memcpy(end - sizeof(distance), &distance, sizeof(distance));
}

}  // namespace lnf::native
