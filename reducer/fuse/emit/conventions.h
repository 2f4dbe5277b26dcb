// The conventions of context.h as registers, addresses and short runs of instructions.
#pragma once

#include <cstddef>

#include "reducer/fuse/code_space.h"
#include "reducer/fuse/context.h"
#include "reducer/native/assembler.h"

namespace lnf::fuse {

using native::Address, native::Arithmetic, native::Assembler, native::At, native::Condition;
using native::kA, native::kB, native::kRealA, native::kRealB, native::kStack;
using native::Label, native::Narrow, native::Operand, native::RealRegister, native::Register;

// The host preserves these.
inline constexpr Register kContext = native::General(0), kNext = native::General(1),
                          kFuel = native::General(2);

constexpr Register WordRegister(size_t location) { return native::General(location + 3); }
constexpr Address InContext(size_t offset) { return At(kContext, offset); }
constexpr Address WordSlot(size_t location) {
  return InContext(offsetof(Context, words) + 8 * location);
}
constexpr Address RealSlot(size_t location) {
  return InContext(offsetof(Context, reals) + 8 * location);
}
inline constexpr Address kStackLimit = InContext(offsetof(Context, stack_limit));
inline constexpr Address kNurseryLimit = InContext(offsetof(Context, nursery.limit));
inline constexpr Address kHostStack = InContext(offsetof(Context, host_sp));

// The entry for this many arguments of the site whose number is in kB.
constexpr Address SiteEntry(size_t applied) {
  return native::Indexed(kContext, kB, 3,
                         offsetof(Context, entries) + applied * sizeof(Context::entries[0]));
}

// The parts of the node that a term with a known tag points to; see term.h.
struct NodeAt {
  Register term;
  int32_t tag = 0;

  // With its flags.
  constexpr Address kind() const { return At(term, -tag, 1); }
  constexpr Address short_size() const { return At(term, 1 - tag, 1); }
  // The size and the id together, and whether the size is over 255.
  constexpr Address shape() const { return At(term, 1 - tag, 4); }
  // The id, if the size is at most 255.
  constexpr Address id() const { return At(term, 2 - tag, 4); }
  constexpr Address header() const { return At(term, -tag); }
  constexpr Address operator[](size_t field) const {
    return At(term, static_cast<int32_t>(8 * field + 8) - tag);
  }
};
constexpr NodeAt ConstructionAt(Register term) { return {term, Term::kConstructionTag}; }
constexpr NodeAt ValueAt(Register term) { return {term, Term::kValueTag}; }

constexpr int KindByte(Kind kind) { return static_cast<int>(kind); }

inline void UnlessTagged(Assembler& a, Register word, uint64_t tag, Label otherwise) {
  a.BranchOnTag(Condition::kNotEqual, word, Term::kTagMask, static_cast<uint8_t>(tag), otherwise);
}
inline void IfUnreduced(Assembler& a, Register word, Label target) {
  a.Branch(Condition::kNoBit, word, Term::kTagMask, target);
}

// For a kind of Term::kValueTag. Uses kB.
inline void UnlessKind(Assembler& a, Register word, Kind kind, Label otherwise) {
  UnlessTagged(a, word, Term::kValueTag, otherwise);
  a.Move(kB, ValueAt(word).kind());
  a.BranchOnTag(Condition::kNotEqual, kB, Node::kKindMask, static_cast<uint8_t>(kind), otherwise);
}

// Overwrites `node` with an indirection to `value`, as Heap::Update does. Uses `scratch`.
inline void Update(Assembler& a, Register node, Register value, Register scratch) {
  const Label young = a.NearLabel();
  const Address updated = InContext(offsetof(Context, nursery.updated));
  a.Store(NodeAt{node}[0], value);
  a.Store(NodeAt{node}.header(), KindByte(Kind::kIndirection));
  a.Compute(Arithmetic::kSubtract, scratch, node,
            InContext(offsetof(Context, nursery.young_start)));
  a.Branch(Condition::kBelow, scratch, InContext(offsetof(Context, nursery.young_bytes)), young);
  a.Move(scratch, updated);
  a.Compute(Arithmetic::kShiftLeft, scratch, scratch, 8);
  a.Compute(Arithmetic::kOr, scratch, scratch, KindByte(Kind::kIndirection));
  a.Store(NodeAt{node}.header(), scratch);
  a.Store(updated, node);
  a.Bind(young);
}

// Pushes the node in `node`, and makes it a blackhole.
inline void Blackhole(Assembler& a, Register node) {
  a.Push(node);
  a.Store(NodeAt{node}.header(), InContext(offsetof(Context, blackhole)));
}

// Assembles the stubs into the space's first slice. Throws OutOfMemory.
void WriteStubs(CodeSpace& space, const HostFunctions& host);
// The part of that for `=` and `E<`.
void WriteComparisons(Assembler& a, CodeSpace& space);

}  // namespace lnf::fuse
