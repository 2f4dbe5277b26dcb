#include "reducer/fuse/emit/values.h"

#include <cassert>

namespace lnf::fuse {
namespace {

using enum Condition;

// Strings that are not in registers borrow two.
void EmitSameString(Assembler& a, Registers& registers, const Op& op, Label otherwise) {
  const Register left = registers.Word(op.operands[0], kA),
                 right = registers.Word(op.operands[1], kB);
  if (left != kA && right != kB) return UnlessSameString(a, left, right, otherwise);
  const Label differs = a.NewLabel(), done = a.NewLabel();
  const Register x = WordRegister(0), y = WordRegister(1);
  a.Move(kA, left), a.Move(kB, right);
  a.Push(x), a.Push(y);
  a.Move(x, kA), a.Move(y, kB);
  UnlessSameString(a, x, y, differs);
  a.Pop(y), a.Pop(x);
  a.Jump(done);
  a.Bind(differs);
  a.Pop(y), a.Pop(x);
  a.Jump(otherwise);
  a.Bind(done);
}

void UnlessDefinite(Assembler& a, Register word, Label otherwise) {
  const Label passed = a.NearLabel();
  a.Branch(kEqual, Narrow(word, 1), Term::kVariableTag, otherwise);
  a.Branch(kEqual, Narrow(word, 1), Term::kNumberedTag, otherwise);
  UnlessTagged(a, word, Term::kValueTag, passed);
  a.Move(kB, ValueAt(word).kind());
  a.Compute(Arithmetic::kAnd, kB, kB, Node::kKindMask);
  a.Branch(kEqual, kB, KindByte(Kind::kStuck), otherwise);
  a.Branch(kEqual, kB, KindByte(Kind::kSymbolic), otherwise);
  a.Bind(passed);
}

// The small integer without its tag bit, which is twice its value.
Operand Doubled(Assembler& a, Registers& registers, Value value) {
  if (registers.info(value).form == ValueInfo::Form::kImmediate)
    return registers.info(value).bits - 1;
  a.Compute(Arithmetic::kSubtract, kB, registers.Word(value, kB), 1);
  return kB;
}

// Leaves in kA the quotient of kA, below 2^62 in size, by a constant above 1, rounded toward zero.
void DivideByConstant(Assembler& a, uint64_t divisor) {
  // With m = floor(2^(62+bits) / divisor) + 1, floor(n * m / 2^(62+bits)) is the quotient for n >=
  // 0, and one less than it for n < 0 (Granlund and Montgomery).
  const int bits = std::max(2, static_cast<int>(std::bit_width(divisor - 1)));
  const int shift = divisor == 2 ? 0 : bits - 2;
  const auto magic = static_cast<uint64_t>((__uint128_t{1} << (64 + shift)) / divisor) + 1;
  a.Move(kB, kA);
  a.MultiplyHigh(static_cast<int64_t>(magic));
  if (magic >> 63 != 0) a.Compute(Arithmetic::kAdd, kA, kA, kB);
  if (shift != 0) a.Compute(Arithmetic::kShiftRightSigned, kA, kA, shift);
  a.Compute(Arithmetic::kShiftRight, kB, kB, 63);
  a.Compute(Arithmetic::kAdd, kA, kA, kB);
}

// Leaves the tagged result in kA. Only positive divisors are handled here.
void EmitDivision(Assembler& a, Registers& registers, const Op& op, Label otherwise) {
  const ValueInfo& divisor = registers.info(op.operands[1]);
  const int64_t constant =
      divisor.form == ValueInfo::Form::kImmediate ? Term::FromBits(divisor.bits).small() : 0;
  const auto tag = [&](Register from) { a.LoadAddress(kA, native::Indexed(from, from, 0, 1)); };
  a.Compute(Arithmetic::kShiftRightSigned, kA, registers.Word(op.operands[0], kA), 1);
  if (constant > 1) {
    DivideByConstant(a, static_cast<uint64_t>(constant));
    if (op.operation == Operation::kQuotient) return tag(kA);
    a.Compute(Arithmetic::kMultiply, kA, kA, -2 * constant);
    a.Compute(Arithmetic::kAdd, kA, kA, registers.WordOperand(op.operands[0], kB));
  } else {
    a.Compute(Arithmetic::kShiftRightSigned, kB, registers.Word(op.operands[1], kB), 1);
    a.Branch(kLessOrEqual, kB, 0, otherwise);
    a.Divide();
    tag(op.operation == Operation::kQuotient ? kA : kB);
  }
  if (op.operation != Operation::kModulus) return;
  a.Compute(Arithmetic::kAdd, kB, kA, Doubled(a, registers, op.operands[1]));
  a.MoveIf(kLess, kA, 0, kA, kB);
}

// Leaves the tagged result in kA.
void EmitInteger(Assembler& a, Registers& registers, const Op& op, Label otherwise) {
  const auto checked = [&](Arithmetic arithmetic, Register left) {
    a.ComputeOrBranch(arithmetic, kA, left, Doubled(a, registers, op.operands[1]), otherwise);
  };
  switch (op.operation) {
    case Operation::kAdd:
      if (!registers.info(op.operands[1]).IsVariable())
        return checked(Arithmetic::kAdd, registers.Word(op.operands[0], kA));
      a.Compute(Arithmetic::kSubtract, kA, registers.Word(op.operands[0], kA), 1);
      return a.ComputeOrBranch(Arithmetic::kAdd, kA, kA, registers.WordOperand(op.operands[1], kB),
                               otherwise);
    case Operation::kSubtract:
      return checked(Arithmetic::kSubtract, registers.Word(op.operands[0], kA));
    case Operation::kMultiply:
      a.Compute(Arithmetic::kShiftRightSigned, kA, registers.Word(op.operands[0], kA), 1);
      checked(Arithmetic::kMultiply, kA);
      return a.Compute(Arithmetic::kOr, kA, kA, 1);
    case Operation::kQuotient:
    case Operation::kRemainder:
    case Operation::kModulus:
      return EmitDivision(a, registers, op, otherwise);
    case Operation::kDivide:
    case Operation::kLess:
    case Operation::kLessOrEqual:
    case Operation::kEqual:
      assert(false && "the operation gives a small integer");
      throw native::CannotAssemble();
  }
}

}  // namespace

void UnlessAtomic(Assembler& a, Register word, Label otherwise) {
  const Label passed = a.NearLabel();
  a.Branch(kAnyBit, word, 1, passed);
  a.Branch(kNotEqual, Narrow(word, 1), Term::kSymbolTag, otherwise);
  a.Bind(passed);
}

// A string is its length in bytes, and then those, padded with zeros to whole words.
void UnlessSameString(Assembler& a, Register left, Register right, Label otherwise) {
  const Label each = a.NewLabel();
  a.Move(kB, ValueAt(left)[0]);
  a.Branch(kNotEqual, kB, ValueAt(right)[0], otherwise);
  a.Compute(Arithmetic::kAdd, kB, kB, 7);
  a.Compute(Arithmetic::kShiftRight, kB, kB, 3);
  a.Bind(each);
  a.Move(kA, native::Indexed(left, kB, 3, ValueAt(left)[0].offset));
  a.Branch(kNotEqual, kA, native::Indexed(right, kB, 3, ValueAt(right)[0].offset), otherwise);
  a.Compute(Arithmetic::kSubtract, kB, kB, 1);
  a.Branch(kGreater, kB, 0, each);
}

void EmitComparison(Assembler& a, Registers& registers, const Op& op, bool outcome, Label target) {
  const bool strict = op.operation == Operation::kLess;
  if (registers.info(op.operands[0]).IsReal()) {
    assert(!outcome);
    const RealRegister left = registers.Real(op.operands[0], kRealA);
    return a.BranchUnlessReal(op.operation, left, registers.Real(op.operands[1], kRealB), target);
  }
  const Condition holds = op.operation == Operation::kEqual ? kEqual
                          : strict                          ? kLess
                                                            : kLessOrEqual;
  const Condition fails = op.operation == Operation::kEqual ? kNotEqual
                          : strict                          ? kGreaterOrEqual
                                                            : kGreater;
  const Register left = registers.Word(op.operands[0], kA);
  a.Branch(outcome ? holds : fails, left, registers.WordOperand(op.operands[1], kB), target);
}

void EmitTest(Assembler& a, Registers& registers, const Op& op, Label otherwise) {
  const auto word = [&] { return registers.Word(op.operands[0], kA); };
  const auto construction = [&] {
    const Register term = word();
    UnlessTagged(a, term, Term::kConstructionTag, otherwise);
    return ConstructionAt(term);
  };
  switch (op.test) {
    case Test::kCompare:
      return EmitComparison(a, registers, op, false, otherwise);
    case Test::kSameString:
      return EmitSameString(a, registers, op, otherwise);
    case Test::kReduced:
      return IfUnreduced(a, word(), otherwise);
    case Test::kSmall:
      return a.Branch(kNoBit, word(), 1, otherwise);
    case Test::kAtomic:
      return UnlessAtomic(a, word(), otherwise);
    case Test::kDefinite:
      return UnlessDefinite(a, word(), otherwise);
    case Test::kFloat:
      return UnlessKind(a, word(), Kind::kFloat, otherwise);
    case Test::kString:
      return UnlessKind(a, word(), Kind::kString, otherwise);
    case Test::kShape:
      return a.Branch(kNotEqual, construction().shape(), static_cast<uint32_t>(op.bits >> 8),
                      otherwise);
    case Test::kHasField:
    case Test::kTupleField: {
      const NodeAt node = construction();
      a.Move(kB, node.id());
      a.Compute(Arithmetic::kAnd, kB, kB, Node::kMaxId);
      op.test == Test::kHasField ? a.Branch(kEqual, kB, +known::kApplied, otherwise)
                                 : a.Branch(kNotEqual, kB, +known::kTuple, otherwise);
      return a.Branch(kBelowOrEqual, node.short_size(), op.bits, otherwise);
    }
    case Test::kLiteral: {
      // A string's first word is its length, so no word past its end is read.
      Node& literal = *Term::FromBits(op.bits).node();
      const Register term = word();
      UnlessKind(a, term, literal.kind(), otherwise);
      for (size_t i = 0; i < literal.size(); ++i)
        a.Branch(kNotEqual, ValueAt(term)[i], literal[i].bits(), otherwise);
      return;
    }
  }
}

void EmitKey(Assembler& a, Registers& registers, const Op& op) {
  const Label other = a.NewLabel(), shifted = a.NewLabel(), done = a.NewLabel();
  registers.Load(kA, op.operands[0]);
  a.Branch(kAnyBit, kA, 1, done);
  UnlessTagged(a, kA, Term::kConstructionTag, other);
  a.Move(kB, ConstructionAt(kA).shape());
  a.Jump(shifted);
  a.Bind(other);
  UnlessTagged(a, kA, Term::kValueTag, done);
  a.Move(kB, ValueAt(kA)[0]);
  a.Branch(kEqual, ValueAt(kA).short_size(), 1, shifted);
  a.Compute(Arithmetic::kAdd, kB, kB, ValueAt(kA)[1]);
  a.Bind(shifted);
  a.Compute(Arithmetic::kShiftLeft, kA, kB, 1);
  a.Bind(done);
  a.Compute(Arithmetic::kOr, kA, kA, 1);
  registers.Define(op.result, kA);
}

// The result is set last, since `otherwise` may need what its location holds.
void EmitCompute(Assembler& a, Registers& registers, const Op& op, Label otherwise) {
  if (op.code == Op::Code::kRound) {
    a.RealToInteger(kA, registers.Real(op.operands[0], kRealA));
    a.ComputeOrBranch(Arithmetic::kAdd, kA, kA, kA, otherwise);
    a.Compute(Arithmetic::kOr, kA, kA, 1);
  } else if (!registers.info(op.result).IsReal()) {
    EmitInteger(a, registers, op, otherwise);
  } else {
    const RealRegister left = registers.Real(op.operands[0], kRealA);
    op.code == Op::Code::kRoot
        ? a.SquareRoot(kRealA, left)
        : a.ComputeReal(op.operation, kRealA, left, registers.Real(op.operands[1], kRealB));
    if (otherwise) a.BranchUnlessFinite(kRealA, otherwise);
    return registers.Define(op.result, kRealA);
  }
  registers.Define(op.result, kA);
}

}  // namespace lnf::fuse
