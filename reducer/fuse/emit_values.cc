#include "reducer/fuse/emit_values.h"

namespace lnf::fuse {
namespace {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers
using asmjit::Label;

// Leaves the kind of the heap value in ecx.
void LoadKind(Assembler& a, const Gp& word, const Label& if_not_on_heap) {
  a.UnlessTagged(word, Term::kValueTag, if_not_on_heap);
  a.movzx(ecx, byte_ptr(word, -4));
  a.and_(ecx, Node::kKindMask);
}

void UnlessKind(Assembler& a, const Gp& word, Kind kind, const Label& otherwise) {
  LoadKind(a, word, otherwise);
  a.cmp(ecx, KindByte(kind));
  a.jne(otherwise);
}

void EmitComparison(Assembler& a, Registers& registers, const Op& op, const Label& otherwise) {
  if (registers.info(op.operands[0]).IsReal()) {
    const Xmm left = registers.Real(op.operands[0], xmm0);
    a.ucomisd(left, registers.Real(op.operands[1], xmm1));
    a.j(op.test == Test::kEqual  ? CondCode::kNE
        : op.test == Test::kLess ? CondCode::kAE
                                 : CondCode::kA,
        otherwise);
    return;
  }
  const Gp left = registers.Word(op.operands[0], rax);
  a.emit(Inst::kIdCmp, left, registers.WordOperand(op.operands[1], rcx));
  a.j(op.test == Test::kEqual  ? CondCode::kNE
      : op.test == Test::kLess ? CondCode::kGE
                               : CondCode::kG,
      otherwise);
}

// A result is not finite if it has every exponent bit.
void EmitReal(Assembler& a, Registers& registers, const Op& op, const Label& otherwise) {
  if (const Xmm left = registers.Real(op.operands[0], xmm0); left != xmm0) a.movaps(xmm0, left);
  const Xmm right = op.operands.size() == 2 ? registers.Real(op.operands[1], xmm1) : xmm0;
  a.emit(op.bits == known::kAdd        ? Inst::kIdAddsd
         : op.bits == known::kSubtract ? Inst::kIdSubsd
         : op.bits == known::kMultiply ? Inst::kIdMulsd
         : op.bits == known::kDiv      ? Inst::kIdDivsd
                                       : Inst::kIdSqrtsd,
         xmm0, right);
  if (op.otherwise != nullptr) {
    a.movq(rax, xmm0);
    a.shr(rax, 52);
    a.not_(eax);
    a.test(eax, 0x7ff);
    a.jz(otherwise);
  }
  registers.Define(op.result, xmm0);
}

// The small integer without its tag bit, which is twice its value.
asmjit::Operand Doubled(Assembler& a, Registers& registers, Value value) {
  const asmjit::Operand operand = registers.WordOperand(value, rcx);
  if (operand.isImm()) return asmjit::Imm(operand.as<asmjit::Imm>().value() - 1);
  a.lea(rcx, ptr(operand.as<Gp>(), -1));
  return rcx;
}

// Leaves in rax the quotient of rax, below 2^62 in size, by a constant above 1, rounded toward
// zero.
void DivideByConstant(Assembler& a, uint64_t divisor) {
  // With m = floor(2^(62+bits) / divisor) + 1, floor(n * m / 2^(62+bits)) is the quotient for n >=
  // 0, and one less than it for n < 0 (Granlund and Montgomery).
  const int bits = std::max(2, static_cast<int>(std::bit_width(divisor - 1)));
  const int shift = divisor == 2 ? 0 : bits - 2;
  const auto magic = static_cast<uint64_t>((__uint128_t{1} << (64 + shift)) / divisor) + 1;
  a.mov(rcx, rax);
  a.mov(rdx, magic);
  a.imul(rdx, rax, rdx);
  if (magic >> 63 != 0) a.add(rdx, rcx);
  a.sar(rdx, shift);
  a.mov(rax, rcx);
  a.shr(rax, 63);
  a.add(rax, rdx);
}

// Only positive divisors are handled here.
void EmitDivision(Assembler& a, Registers& registers, const Op& op, const Label& otherwise) {
  const ValueInfo& divisor = registers.info(op.operands[1]);
  const int64_t constant =
      divisor.form == ValueInfo::Form::kImmediate ? Term::FromBits(divisor.bits).small() : 0;
  registers.Load(rax, op.operands[0]);
  a.sar(rax, 1);
  if (constant > 1) {
    DivideByConstant(a, static_cast<uint64_t>(constant));
    if (op.bits != known::kIdiv) {
      a.mov(rdx, rcx);
      a.mov(rcx, constant);
      a.imul(rax, rcx);
      a.sub(rdx, rax);
    }
  } else {
    registers.Load(rcx, op.operands[1]);
    a.sar(rcx, 1);
    a.test(rcx, rcx);
    a.jle(otherwise);
    a.cqo(rdx, rax);
    a.idiv(rdx, rax, rcx);
  }
  if (op.bits == known::kMod) {
    a.add(rcx, rdx);
    a.test(rdx, rdx);
    a.cmovs(rdx, rcx);
  }
  const Gp result = op.bits == known::kIdiv ? rax : rdx;
  const Gp target = registers.Target(op.result, rax);
  a.lea(target, ptr(result, result, 0, 1));
  registers.Define(op.result, target);
}

}  // namespace

void EmitTest(Assembler& a, Registers& registers, const Op& op, const Label& otherwise) {
  if (op.test >= Test::kEqual) return EmitComparison(a, registers, op, otherwise);
  const Gp word = registers.Word(op.operands[0], rax);
  const Label passed = a.newLabel();
  switch (op.test) {
    case Test::kReduced:
    case Test::kSmall:
      a.test(word.r8(), op.test == Test::kSmall ? 1 : Term::kTagMask);
      a.jz(otherwise);
      break;
    case Test::kAtomic:
      a.test(word.r8(), 1);
      a.short_().jnz(passed);
      a.cmp(word.r8(), Term::kSymbolTag);
      a.jne(otherwise);
      break;
    case Test::kSolid:
      a.mov(ecx, word.r32());
      a.and_(ecx, 0xf7);
      a.cmp(ecx, Term::kVariableTag);
      a.je(otherwise);
      LoadKind(a, word, passed);
      a.sub(ecx, KindByte(Kind::kStuck));
      a.cmp(ecx, KindByte(Kind::kSymbolic) - KindByte(Kind::kStuck));
      a.jbe(otherwise);
      break;
    case Test::kFloat:
      UnlessKind(a, word, Kind::kFloat, otherwise);
      break;
    case Test::kShape:
      a.UnlessTagged(word, Term::kConstructionTag, otherwise);
      a.cmp(dword_ptr(word, 1 - 2), static_cast<uint32_t>(op.bits >> 8));
      a.jne(otherwise);
      break;
    default: {  // A string's first word is its length, so no word past its end is read.
      Node& literal = *Term::FromBits(op.bits).node();
      UnlessKind(a, word, literal.kind(), otherwise);
      for (size_t i = 0; i < literal.size(); ++i) {
        a.mov(rcx, literal[i].bits());
        a.cmp(qword_ptr(word, static_cast<int32_t>(8 * i + 8 - 4)), rcx);
        a.jne(otherwise);
      }
    }
  }
  a.bind(passed);
}

void EmitCompute(Assembler& a, Registers& registers, const Op& op, const Label& otherwise) {
  if (registers.info(op.result).IsReal()) return EmitReal(a, registers, op, otherwise);
  if (op.bits >= known::kIdiv) return EmitDivision(a, registers, op, otherwise);
  registers.Load(rax, op.operands[0]);
  const asmjit::Operand right = Doubled(a, registers, op.operands[1]);
  if (op.bits == known::kMultiply) a.sar(rax, 1);
  a.emit(op.bits == known::kAdd        ? Inst::kIdAdd
         : op.bits == known::kSubtract ? Inst::kIdSub
                                       : Inst::kIdImul,
         rax, right);
  a.jo(otherwise);
  if (op.bits == known::kMultiply) a.or_(rax, 1);
  registers.Define(op.result, rax);
}

}  // namespace lnf::fuse
