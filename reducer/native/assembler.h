// An assembler for an idealised processor: all that the fused engine and logic know of the real
// one. Each folder beside this file implements it for one processor, and the build picks the
// folder.
//
// An instruction changes only the registers that it names, but for the exceptions stated here. No
// flags pass from one instruction to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <span>

#include "reducer/native/operand.h"
#include "runtime/primitives.h"

namespace lnf::native {

using Code = const uint8_t*;

// Thrown where the processor cannot encode what was asked, such as a jump that is too far.
struct CannotAssemble {};

struct Label {
  uint32_t id = UINT32_MAX;
  bool near = false;

  explicit operator bool() const { return id != UINT32_MAX; }
};

enum class Condition : uint8_t {
  kEqual,
  kNotEqual,
  // Signed; not for operands narrower than a word.
  kLess,
  kLessOrEqual,
  kGreater,
  kGreaterOrEqual,
  // Unsigned.
  kBelow,
  kBelowOrEqual,
  kAbove,
  kAboveOrEqual,
  // Of the bits that the operands have in common.
  kAnyBit,
  kNoBit,
};

enum class Arithmetic : uint8_t {
  kAdd,
  kSubtract,
  kMultiply,
  kAnd,
  kOr,
  kXor,
  // By an immediate.
  kShiftLeft,
  kShiftRight,
  kShiftRightSigned,
};

// Any member may throw OutOfMemory or CannotAssemble.
class Assembler {
 public:
  virtual ~Assembler() = default;

  virtual Label NewLabel() = 0;
  // One that is at most eight instructions after every jump to it.
  Label NearLabel() { return {NewLabel().id, true}; }
  virtual void Bind(Label label) = 0;
  // In bytes from the start.
  virtual size_t OffsetOf(Label label) const = 0;
  virtual Code here() const = 0;
  // Pads with instructions that are never run.
  virtual void Align(size_t bytes) = 0;
  // Valid until the next instruction.
  virtual std::span<const uint8_t> bytes() const = 0;

  // Words. A narrow operand is extended with zeros when it is read.

  virtual void Move(Register to, Operand from) = 0;
  virtual void Store(Address to, Operand from) = 0;
  virtual void LoadAddress(Register to, Address address) = 0;
  // `right` is a whole word.
  virtual void Compute(Arithmetic arithmetic, Register to, Register left, Operand right) = 0;
  // Adds, subtracts or multiplies. At a signed overflow it jumps, and `to` holds anything.
  virtual void ComputeOrBranch(Arithmetic arithmetic, Register to, Register left, Operand right,
                               Label overflow) = 0;
  // kA becomes the upper word of its signed product with `factor`.
  virtual void MultiplyHigh(int64_t factor) = 0;
  // kA and kB become the quotient and the remainder of kA by kB, which is positive.
  virtual void Divide() = 0;

  // `left` is not an immediate, and its width is that of the comparison.
  virtual void Branch(Condition condition, Operand left, Operand right, Label target) = 0;
  // Compares the lowest bits of `word`, those of `mask` = 2^n - 1 < 256, with `tag`.
  virtual void BranchOnTag(Condition equal_or_not, Register word, uint8_t mask, uint8_t tag,
                           Label target) = 0;
  // `from` is a whole word, and is read in either case.
  virtual void MoveIf(Condition condition, Operand left, Operand right, Register to,
                      Operand from) = 0;
  virtual void DecrementAndBranchIfNegative(Register counter, Label target) = 0;

  virtual void Jump(Label target) = 0;
  virtual void JumpVia(Operand target) = 0;
  // Within 128 MB. Retarget() can change where it leads.
  virtual void JumpTo(Code target) = 0;

  // A stack of words that grows downward from kStack. Use these only between SwitchStack and
  // RestoreHostStack. A call pushes its return address, whose lowest three bits are 0, 2 or 4.

  virtual void Push(Operand word) = 0;
  virtual void Pop(Register to) = 0;
  virtual void Call(Label target) = 0;
  virtual void CallVia(Operand target) = 0;
  // Like JumpTo.
  virtual void CallTo(Code target) = 0;
  virtual void Return() = 0;

  // Doubles.

  virtual void MoveReal(RealRegister to, RealRegister from) = 0;
  virtual void LoadReal(RealRegister to, Address from) = 0;
  virtual void StoreReal(Address to, RealRegister from) = 0;
  virtual void RealFromBits(RealRegister to, Operand bits) = 0;
  virtual void RealToBits(Register to, RealRegister from) = 0;
  virtual void RealFromInteger(RealRegister to, Register from) = 0;
  // Toward zero. What is out of range gives the least or the greatest integer.
  virtual void RealToInteger(Register to, RealRegister from) = 0;
  // An operation that OnFloats() has. `to` is not `right`, unless that is `left` too.
  virtual void ComputeReal(Operation operation, RealRegister to, RealRegister left,
                           RealRegister right) = 0;
  virtual void SquareRoot(RealRegister to, RealRegister from) = 0;
  // `comparison` is one of the operations that compare, and neither operand is a NaN.
  virtual void BranchUnlessReal(Operation comparison, RealRegister left, RealRegister right,
                                Label target) = 0;
  virtual void BranchUnlessFinite(RealRegister real, Label target) = 0;

  // The host, which is C++.

  // Begins a function of the host's convention. Its arguments, at most four words, go to the
  // registers; all of those may be changed from here on.
  virtual void EnterFromHost(std::initializer_list<Register> arguments) = 0;
  // Ends it, on the host's stack. It returns kA, or a struct of the two words kA and kB.
  virtual void ReturnToHost() = 0;
  // On the host's stack, calls the function at an immediate address with at most six words, and
  // perhaps the double kRealA. The result is in kA, in kA and kB, or in kRealA. Only the first
  // kPreserved general registers keep their values.
  virtual void CallHost(uintptr_t function, std::span<const Operand> arguments) = 0;
  // Notes the host's stack in `host`, and sets kStack.
  virtual void SwitchStack(Address host, Operand stack) = 0;
  // kStack is lost. Move(kStack, …) leaves the host's stack again.
  virtual void RestoreHostStack(Address host) = 0;
};

// Each processor's folder defines the rest.

// False where the folder is `none`.
bool HasAssembler();
// The code will lie at `base`, a multiple of 32. Without JumpTo and CallTo it can lie anywhere.
std::unique_ptr<Assembler> NewAssembler(Code base);
// Makes the JumpTo or CallTo that ends at `end` lead to `target`. It writes the last four bytes.
void Retarget(uint8_t* end, Code target);

}  // namespace lnf::native
