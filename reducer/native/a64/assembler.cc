// The assembler for AArch64, with the convention of AAPCS64.
//
// `sp` must stay a multiple of 16, so kStack is an ordinary register, and `sp` never leaves the
// host's stack.
#include "reducer/native/assembler.h"

// Debian installs no <asmjit/a64.h>.
#include <asmjit/arm.h>
#include <asmjit/arm/a64assembler.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstring>

#include "reducer/native/a64/immediates.h"
#include "reducer/native/buffer/buffered_assembler.h"

namespace lnf::native {
namespace {

namespace a64 = asmjit::a64;
using namespace a64;  // NOLINT(google-build-using-namespace): Inst was a struct, and is a namespace
using asmjit::arm::CondCode;

constexpr std::array<uint32_t, 3 + kGeneralRegisters> kRegisters = {0,  1, 15, 19, 20, 21, 22, 23,
                                                                    24, 9, 10, 11, 12, 13, 14};
// The assembler's own, for what takes more than one instruction.
constexpr a64::Gp kLeft = a64::x6, kRight = a64::x7, kBase = a64::x16, kOffset = a64::x17;
constexpr a64::Vec kOwnReal = a64::d31;
constexpr a64::Gp kLink = a64::x30;

constexpr size_t kInstructionBytes = 4;
// The frame pointer, the return address and the preserved registers.
constexpr int32_t kHostFrameBytes = (2 + kPreserved) * sizeof(uint64_t);

a64::Gp Of(Register reg) { return a64::x(kRegisters[static_cast<size_t>(reg)]); }
// The host expects d8 to d15 to be preserved.
a64::Vec Of(RealRegister reg) {
  const auto index = static_cast<uint32_t>(reg);
  return a64::d(reg < RealRegister::kFirstGeneral ? index : index + 14);
}
asmjit::Label Of(Label label) { return asmjit::Label(label.id); }
a64::Gp Sized(const a64::Gp& reg, size_t bytes) { return bytes < 8 ? a64::Gp(reg.w()) : reg; }

bool IsImmediate(const Operand& operand) { return operand.kind == Operand::Kind::kImmediate; }
uint64_t Truncated(uint64_t value, size_t bytes) {
  return value & ~uint64_t{0} >> (64 - 8 * bytes);
}

CondCode Of(Condition condition) {
  switch (condition) {
    case Condition::kEqual:
    case Condition::kNoBit:
      return CondCode::kEQ;
    case Condition::kNotEqual:
    case Condition::kAnyBit:
      return CondCode::kNE;
    case Condition::kLess:
      return CondCode::kLT;
    case Condition::kLessOrEqual:
      return CondCode::kLE;
    case Condition::kGreater:
      return CondCode::kGT;
    case Condition::kGreaterOrEqual:
      return CondCode::kGE;
    case Condition::kBelow:
      return CondCode::kLO;
    case Condition::kBelowOrEqual:
      return CondCode::kLS;
    case Condition::kAbove:
      return CondCode::kHI;
    case Condition::kAboveOrEqual:
      return CondCode::kHS;
  }
}

// The instruction that computes, or the condition under which the comparison fails.
struct RealForm {
  Inst::Id instruction = Inst::kIdNone;
  CondCode fails{};
};
RealForm Of(Operation operation) {
  switch (operation) {
    case Operation::kAdd:
      return {Inst::kIdFadd_v};
    case Operation::kSubtract:
      return {Inst::kIdFsub_v};
    case Operation::kMultiply:
      return {Inst::kIdFmul_v};
    case Operation::kDivide:
      return {Inst::kIdFdiv_v};
    case Operation::kLess:
      return {Inst::kIdFcmp_v, CondCode::kGE};
    case Operation::kLessOrEqual:
      return {Inst::kIdFcmp_v, CondCode::kGT};
    case Operation::kEqual:
      return {Inst::kIdFcmp_v, CondCode::kNE};
    case Operation::kQuotient:
    case Operation::kRemainder:
    case Operation::kModulus:
      throw CannotAssemble();
  }
}

// B and BL, which hold a distance in instructions.
constexpr uint32_t kJump = 0x14000000, kCall = 0x94000000, kDistanceBits = (1 << 26) - 1;

bool Reaches(Code from, Code target) {
  constexpr ptrdiff_t kReach = ptrdiff_t{128} << 20;
  return target - from >= -kReach && target - from < kReach;
}
uint32_t WithTarget(uint32_t instruction, Code at, Code target) {
  assert(Reaches(at, target));
  return (instruction & ~kDistanceBits) | (static_cast<uint32_t>(target - at) >> 2 & kDistanceBits);
}

class A64Assembler final : public BufferedAssembler<a64::Assembler> {
 public:
  explicit A64Assembler(Code base) : BufferedAssembler(asmjit::Arch::kAArch64, base) {}

  void Align(size_t bytes) override {
    while (a_.offset() % bytes != 0) a_.brk(0);
  }

  void Move(Register to, Operand from) override { Load(Of(to), from); }
  void Store(Address to, Operand from) override {
    const a64::Gp value = Sized(ValueOrZero(from, kRight), to.bytes);
    a_.emit(to.bytes == 1   ? Inst::kIdStrb
            : to.bytes == 2 ? Inst::kIdStrh
                            : Inst::kIdStr,
            value, Place(to));
  }
  void LoadAddress(Register to, Address address) override {
    AddImmediate(Of(to), BaseAndIndex(address, Of(to)), address.offset);
  }

  void Compute(Arithmetic arithmetic, Register to, Register left, Operand right) override {
    const auto with = [&](Inst::Id instruction, const asmjit::Operand& source) {
      a_.emit(instruction, Of(to), Of(left), source);
    };
    switch (arithmetic) {
      case Arithmetic::kAdd:
        return Sum(Inst::kIdAdd, Inst::kIdSub, Of(to), Of(left), right);
      case Arithmetic::kSubtract:
        return Sum(Inst::kIdSub, Inst::kIdAdd, Of(to), Of(left), right);
      case Arithmetic::kMultiply:
        return with(Inst::kIdMul, Value(right, kRight));
      case Arithmetic::kAnd:
        return with(Inst::kIdAnd, Mask(right));
      case Arithmetic::kOr:
        return with(Inst::kIdOrr, Mask(right));
      case Arithmetic::kXor:
        return with(Inst::kIdEor, Mask(right));
      case Arithmetic::kShiftLeft:
        return with(Inst::kIdLsl, asmjit::Imm(right.immediate));
      case Arithmetic::kShiftRight:
        return with(Inst::kIdLsr, asmjit::Imm(right.immediate));
      case Arithmetic::kShiftRightSigned:
        return with(Inst::kIdAsr, asmjit::Imm(right.immediate));
    }
  }
  void ComputeOrBranch(Arithmetic arithmetic, Register to, Register left, Operand right,
                       Label overflow) override {
    if (arithmetic == Arithmetic::kMultiply) {
      // The product fits if its upper word only repeats the sign.
      const a64::Gp factor = Value(right, kRight);
      a_.smulh(kLeft, Of(left), factor);
      a_.mul(Of(to), Of(left), factor);
      a_.cmp(kLeft, Of(to), a64::asr(63));
      a_.b(CondCode::kNE, Of(overflow));
      return;
    }
    const bool adds = arithmetic == Arithmetic::kAdd;
    assert(adds || arithmetic == Arithmetic::kSubtract);
    Sum(adds ? Inst::kIdAdds : Inst::kIdSubs, adds ? Inst::kIdSubs : Inst::kIdAdds, Of(to),
        Of(left), right);
    a_.b(CondCode::kVS, Of(overflow));
  }
  void MultiplyHigh(int64_t factor) override { a_.smulh(Of(kA), Of(kA), Value(factor, kRight)); }
  void Divide() override {
    a_.sdiv(kLeft, Of(kA), Of(kB));
    a_.msub(Of(kB), kLeft, Of(kB), Of(kA));
    a_.mov(Of(kA), kLeft);
  }

  void Branch(Condition condition, Operand left, Operand right, Label target) override {
    const uint64_t bits = Truncated(right.immediate, left.bytes());
    const bool equates = condition == Condition::kEqual || condition == Condition::kNotEqual;
    const bool if_zero = Of(condition) == CondCode::kEQ;
    if (IsImmediate(right) && equates && bits == 0) {
      a_.emit(if_zero ? Inst::kIdCbz : Inst::kIdCbnz, Compared(left), Of(target));
    } else if (IsImmediate(right) && Tests(condition) && std::has_single_bit(bits) && target.near) {
      // These reach only 32 KB.
      a_.emit(if_zero ? Inst::kIdTbz : Inst::kIdTbnz, Unextended(left, kLeft),
              asmjit::Imm(std::countr_zero(bits)), Of(target));
    } else {
      Compare(condition, left, right);
      a_.b(Of(condition), Of(target));
    }
  }
  void BranchOnTag(Condition equal_or_not, Register word, uint8_t mask, uint8_t tag,
                   Label target) override {
    const bool equal = equal_or_not == Condition::kEqual;
    if (tag == 0 || mask == 1)
      return Branch(equal == (tag == 0) ? Condition::kNoBit : Condition::kAnyBit, word, mask,
                    target);
    a_.and_(kLeft, Of(word), mask);
    a_.cmp(kLeft, tag);
    a_.b(Of(equal_or_not), Of(target));
  }
  void MoveIf(Condition condition, Operand left, Operand right, Register to,
              Operand from) override {
    Compare(condition, left, right);
    a_.csel(Of(to), ValueOrZero(from, kRight), Of(to), Of(condition));
  }
  void DecrementAndBranchIfNegative(Register counter, Label target) override {
    a_.subs(Of(counter), Of(counter), 1);
    a_.b(CondCode::kMI, Of(target));
  }

  void Jump(Label target) override { a_.b(Of(target)); }
  void JumpVia(Operand target) override { a_.br(Value(target, kRight)); }
  void JumpTo(Code target) override { Relative(kJump, target); }

  void Push(Operand word) override { a_.str(ValueOrZero(word, kRight), Pushed()); }
  void Pop(Register to) override { a_.ldr(Of(to), Popped()); }
  void Call(Label target) override {
    PushReturnAddress();
    a_.bl(Of(target));
  }
  void CallVia(Operand target) override {
    const a64::Gp via = Value(target, kRight);
    PushReturnAddress();
    a_.blr(via);
  }
  void CallTo(Code target) override {
    PushReturnAddress();
    Relative(kCall, target);
  }
  void Return() override {
    a_.ldr(kLink, Popped());
    a_.ret(kLink);
  }

  void MoveReal(RealRegister to, RealRegister from) override {
    if (to != from) a_.fmov(Of(to), Of(from));
  }
  void LoadReal(RealRegister to, Address from) override { a_.ldr(Of(to), Place(from)); }
  void StoreReal(Address to, RealRegister from) override { a_.str(Of(from), Place(to)); }
  void RealFromBits(RealRegister to, Operand bits) override {
    if (bits.kind == Operand::Kind::kMemory && bits.bytes() == 8) return LoadReal(to, bits.address);
    a_.fmov(Of(to), ValueOrZero(bits, kRight));
  }
  void RealToBits(Register to, RealRegister from) override { a_.fmov(Of(to), Of(from)); }
  void RealFromInteger(RealRegister to, Register from) override { a_.scvtf(Of(to), Of(from)); }
  void RealToInteger(Register to, RealRegister from) override { a_.fcvtzs(Of(to), Of(from)); }
  void ComputeReal(Operation operation, RealRegister to, RealRegister left,
                   RealRegister right) override {
    a_.emit(Of(operation).instruction, Of(to), Of(left), Of(right));
  }
  void SquareRoot(RealRegister to, RealRegister from) override { a_.fsqrt(Of(to), Of(from)); }
  void BranchUnlessReal(Operation comparison, RealRegister left, RealRegister right,
                        Label target) override {
    a_.emit(Of(comparison).instruction, Of(left), Of(right));
    a_.b(Of(comparison).fails, Of(target));
  }
  // What is not finite leaves a NaN when it is taken from itself.
  void BranchUnlessFinite(RealRegister real, Label target) override {
    a_.fsub(kOwnReal, Of(real), Of(real));
    a_.fcmp(kOwnReal, kOwnReal);
    a_.b(CondCode::kVS, Of(target));
  }

  void EnterFromHost(std::initializer_list<Register> arguments) override {
    a_.stp(a64::x29, kLink, a64::ptr_pre(a64::sp, -kHostFrameBytes));
    a_.mov(a64::x29, a64::sp);
    TransferPreserved(Inst::kIdStp);
    // The first two arrive in kA and kB, which any of them may be going to.
    std::array<a64::Gp, 4> sources = {a64::x0, a64::x1, a64::x2, a64::x3};
    for (size_t i = 0; i < arguments.size(); ++i) {
      const a64::Gp to = Of(arguments.begin()[i]);
      if (i == 0 && to == sources[1]) {
        a_.mov(kRight, sources[1]);
        sources[1] = kRight;
      }
      if (to != sources[i]) a_.mov(to, sources[i]);
    }
  }
  void ReturnToHost() override {
    TransferPreserved(Inst::kIdLdp);
    a_.ldp(a64::x29, kLink, a64::ptr_post(a64::sp, kHostFrameBytes));
    a_.ret(kLink);
  }
  void CallHost(uintptr_t function, std::span<const Operand> arguments) override {
    // Of the registers that take arguments, an operand can read only the first two.
    for (size_t i = 2; i < arguments.size(); ++i) Load(a64::x(i), arguments[i]);
    const bool defers = arguments.size() > 1 && arguments[0].Reads(kB);
    if (arguments.size() > 1) Load(defers ? kRight : Of(kB), arguments[1]);
    if (!arguments.empty()) Load(Of(kA), arguments[0]);
    if (defers) a_.mov(Of(kB), kRight);
    a_.blr(Value(function, kRight));
  }
  void SwitchStack(Address /*host*/, Operand stack) override { Move(kStack, stack); }
  void RestoreHostStack(Address /*host*/) override {}

 private:
  static bool Tests(Condition condition) {
    return condition == Condition::kAnyBit || condition == Condition::kNoBit;
  }
  static a64::Mem Pushed() { return a64::ptr_pre(Of(kStack), -8); }
  static a64::Mem Popped() { return a64::ptr_post(Of(kStack), 8); }

  void Load(const a64::Gp& to, const Operand& from) {
    const size_t bytes = from.bytes();
    switch (from.kind) {
      case Operand::Kind::kImmediate:
        a_.mov(to, from.immediate);
        return;
      case Operand::Kind::kMemory:
        a_.emit(bytes == 1   ? Inst::kIdLdrb
                : bytes == 2 ? Inst::kIdLdrh
                             : Inst::kIdLdr,
                Sized(to, bytes), Place(from.address));
        return;
      case Operand::Kind::kRegister:
        if (bytes < 8) {
          a_.and_(to, Of(from.reg()), Truncated(~uint64_t{0}, bytes));
        } else if (to != Of(from.reg())) {
          a_.mov(to, Of(from.reg()));
        }
        return;
    }
  }

  // A register that holds the operand: its own, or else `spare`.
  a64::Gp Value(const Operand& operand, const a64::Gp& spare) {
    if (operand.kind == Operand::Kind::kRegister && operand.bytes() == 8) return Of(operand.reg());
    Load(spare, operand);
    return spare;
  }
  a64::Gp ValueOrZero(const Operand& operand, const a64::Gp& spare) {
    return IsImmediate(operand) && operand.immediate == 0 ? a64::Gp(a64::xzr)
                                                          : Value(operand, spare);
  }
  // Above the operand's width it may hold anything.
  a64::Gp Unextended(const Operand& operand, const a64::Gp& spare) {
    return operand.kind == Operand::Kind::kRegister ? Of(operand.reg()) : Value(operand, spare);
  }
  // The left side of a comparison, in a register of 32 or 64 bits.
  a64::Gp Compared(const Operand& left) {
    return Sized(left.bytes() == 4 ? Unextended(left, kLeft) : Value(left, kLeft), left.bytes());
  }
  // The operand as AND, ORR, EOR and TST take it.
  asmjit::Operand Mask(const Operand& operand) {
    if (IsImmediate(operand) && IsMaskImmediate(operand.immediate))
      return asmjit::Imm(operand.immediate);
    return Value(operand, kRight);
  }

  // Adds or subtracts; a negative immediate takes the opposite instruction.
  void Sum(Inst::Id instruction, Inst::Id opposite, const a64::Gp& to, const a64::Gp& left,
           const Operand& right, const a64::Gp& spare = kRight) {
    const auto value = static_cast<uint64_t>(right.immediate);
    if (IsImmediate(right) && IsSumImmediate(value)) {
      a_.emit(instruction, to, left, asmjit::Imm(value));
    } else if (IsImmediate(right) && IsSumImmediate(-value)) {
      a_.emit(opposite, to, left, asmjit::Imm(-value));
    } else {
      a_.emit(instruction, to, left, Value(right, spare));
    }
  }
  void AddImmediate(const a64::Gp& to, const a64::Gp& left, int64_t value) {
    if (value != 0 || to != left) Sum(Inst::kIdAdd, Inst::kIdSub, to, left, value, kOffset);
  }

  // The address without its offset, in its own base or else in `spare`.
  a64::Gp BaseAndIndex(const Address& at, const a64::Gp& spare) {
    if (!at.index) return Of(at.base);
    a_.add(spare, Of(at.base), Of(*at.index), a64::lsl(at.shift));
    return spare;
  }
  // The address as a load or a store takes it.
  a64::Mem Place(const Address& at) {
    if (at.index && at.offset == 0 && at.shift == 0) return a64::ptr(Of(at.base), Of(*at.index));
    if (at.index && at.offset == 0 && 1 << at.shift == at.bytes)
      return a64::ptr(Of(at.base), Of(*at.index), a64::lsl(at.shift));
    const a64::Gp base = BaseAndIndex(at, kBase);
    if (IsOffsetImmediate(at.offset, at.bytes)) return a64::ptr(base, at.offset);
    const int32_t in_page = at.offset & 0xfff;
    const int32_t rest = IsOffsetImmediate(in_page, at.bytes) ? in_page : 0;
    AddImmediate(kBase, base, at.offset - rest);
    return a64::ptr(kBase, rest);
  }

  // Sets the flags.
  void Compare(Condition condition, const Operand& left, Operand right) {
    const size_t bytes = left.bytes();
    if (IsImmediate(right)) {
      right.immediate = static_cast<int64_t>(Truncated(right.immediate, bytes));
    } else {
      right.address.bytes = std::min(right.bytes(), left.bytes());
    }
    if (Tests(condition)) {
      const a64::Gp first = Unextended(left, kLeft);
      a_.emit(Inst::kIdTst, first, Mask(right));
      return;
    }
    const a64::Gp first = Compared(left);
    const auto value = static_cast<uint64_t>(right.immediate);
    if (IsImmediate(right) && IsSumImmediate(value)) {
      a_.cmp(first, value);
    } else if (IsImmediate(right) && IsSumImmediate(-value)) {
      a_.cmn(first, -value);
    } else {
      const bool fills = right.bytes() >= 4 && right.bytes() == bytes;
      a_.cmp(first, Sized(fills ? Unextended(right, kRight) : Value(right, kRight), bytes));
    }
  }

  // That of a call which follows at once. The call sets the link register to it again, but tells
  // the processor where Return() will go.
  void PushReturnAddress() {
    constexpr uint32_t kAddressThreeAhead = 0x1000007e;  // adr x30, .+12
    Embed(kAddressThreeAhead);
    a_.str(kLink, Pushed());
  }

  void Relative(uint32_t instruction, Code target) {
    if (!Reaches(here(), target)) throw CannotAssemble();
    Embed(WithTarget(instruction, here(), target));
  }

  void TransferPreserved(Inst::Id pair_instruction) {
    for (size_t i = 0; i < kPreserved; i += 2) {
      a_.emit(pair_instruction, Of(General(i)), Of(General(i + 1)),
              a64::ptr(a64::sp, static_cast<int32_t>((2 + i) * sizeof(uint64_t))));
    }
  }
};

}  // namespace

bool HasAssembler() { return true; }

std::unique_ptr<Assembler> NewAssembler(Code base) { return std::make_unique<A64Assembler>(base); }

void Retarget(uint8_t* end, Code target) {
  uint8_t* at = end - kInstructionBytes;
  uint32_t instruction = 0;
  std::memcpy(&instruction, at, kInstructionBytes);
  instruction = WithTarget(instruction, at, target);
  std::memcpy(at, &instruction, kInstructionBytes);
}

}  // namespace lnf::native
