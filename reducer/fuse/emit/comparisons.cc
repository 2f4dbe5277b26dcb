// The stubs for `=` and `E<`. They walk two terms side by side to the first difference, reducing as
// the functors would. Whatever is not plain data goes to the functor, which starts over.

#include "reducer/fuse/emit/conventions.h"
#include "reducer/fuse/emit/values.h"

namespace lnf::fuse {
namespace {

using enum Condition;

constexpr Register kLeft = WordRegister(0), kRight = WordRegister(1), kIndex = WordRegister(2),
                   kX = WordRegister(3), kY = WordRegister(4);

// A walk gives TRUE or FALSE if it has found a difference, or one of these.
constexpr uint64_t kSame = lnf::kNil.bits(), kUndecided = Atom(known::kTuple).bits();

class ComparisonWriter {
 public:
  ComparisonWriter(Assembler& a, CodeSpace& space, SymbolId functor)
      : a_(a), space_(space), functor_(functor), orders_(functor == known::kBefore) {}

  Code Write() {
    a_.Align(32);
    a_.Bind(inner_);
    Walk(false);
    a_.Align(32);
    const Code entry = a_.here();
    Walk(true);
    return entry;
  }

 private:
  void Give(uint64_t word) {
    a_.Move(kA, word);
    a_.Return();
  }
  void NoteFrame(size_t words) { space_.frame_sizes()[a_.here()] = words; }

  // Jumps unless both are small integers or symbols.
  void UnlessAtoms(Register left, Register right, Label otherwise) {
    UnlessAtomic(a_, left, otherwise);
    UnlessAtomic(a_, right, otherwise);
  }

  void LookThrough(Register word) {
    const Label done = a_.NearLabel();
    a_.Branch(kAnyBit, word, Term::kTagMask, done);
    a_.MoveIf(kEqual, NodeAt{word}.kind(), KindByte(Kind::kIndirection), word, NodeAt{word}[0]);
    a_.Bind(done);
  }

  void Reduce(Register side, Register other) {
    const Label done = a_.NewLabel();
    a_.Branch(kAnyBit, side, Term::kTagMask, done);
    a_.Push(other);
    a_.Move(kA, side);
    a_.CallTo(space_.stubs().force);
    NoteFrame(1);
    a_.Move(side, kA);
    a_.Pop(other);
    a_.Bind(done);
  }

  // The outermost walk gives the functor's result. It drops the pairs that it has passed, as the
  // functor does, so that two long lists are not kept.
  void Walk(bool outermost) {
    const Label start = a_.NewLabel(), next = a_.NewLabel(), same = a_.NewLabel(),
                differ = a_.NewLabel(), undecided = a_.NewLabel(), leaves = a_.NewLabel(),
                rest = a_.NewLabel(), rested = a_.NewLabel();
    if (!outermost) a_.Jump(next);
    a_.Bind(start);
    UnlessTagged(a_, kLeft, Term::kConstructionTag, leaves);
    UnlessTagged(a_, kRight, Term::kConstructionTag, leaves);
    a_.Branch(kEqual, kLeft, kRight, same);
    a_.Move(kX, ConstructionAt(kLeft).shape());
    a_.Branch(kNotEqual, Narrow(kX, 4), ConstructionAt(kRight).shape(),
              orders_ ? undecided : differ);
    a_.Branch(kAnyBit, Narrow(kX, 4), uint32_t{1} << 31, undecided);
    if (orders_) {
      a_.Compute(Arithmetic::kShiftRight, kX, kX, 8);
      a_.Branch(kEqual, kX, +known::kApplied, undecided);
    } else {
      // Two canonical terms that are not one differ, however long they are.
      a_.Move(kX, ConstructionAt(kLeft).kind());
      a_.Move(kY, ConstructionAt(kRight).kind());
      a_.Compute(Arithmetic::kAnd, kX, kX, kY);
      a_.Branch(kAnyBit, kX, Node::kCanonical, differ);
    }
    Fields(outermost, differ, undecided);

    a_.Bind(next);
    a_.DecrementAndBranchIfNegative(kFuel, rest);
    a_.Branch(kBelow, kStack, kStackLimit, rest);
    a_.Bind(rested);
    Reduce(kLeft, kRight);
    Reduce(kRight, kLeft);
    a_.Jump(start);

    a_.Bind(leaves);
    Leaves(same, differ, undecided);
    a_.Bind(same);
    Give(outermost ? Boolean(!orders_).bits() : kSame);
    a_.Bind(differ);
    Give(kFalse.bits());
    a_.Bind(undecided);
    if (outermost) {
      a_.Move(kA, Term::Symbol(functor_).bits());
      a_.JumpTo(space_.stubs().fire);
    } else {
      Give(kUndecided);
    }
    a_.Bind(rest);
    a_.Push(kLeft), a_.Push(kRight);
    a_.CallTo(space_.stubs().checkpoint);
    NoteFrame(2);
    a_.Pop(kRight), a_.Pop(kLeft);
    a_.Jump(rested);
  }

  // Compares all fields but the last, and leaves the last ones in kLeft and kRight.
  void Fields(bool outermost, Label differ, Label undecided) {
    const Label each = a_.NewLabel(), passed = a_.NewLabel(), deeper = a_.NewLabel(),
                last = a_.NewLabel();
    // The index is a small integer, 2i + 1, which the collector passes by.
    const auto field = [](Register side) { return native::Indexed(side, kIndex, 2, 8 - 4 - 2); };
    a_.Move(kIndex, Term::Small(0).bits());
    a_.Bind(each);
    a_.Move(kX, field(kLeft));
    a_.Move(kY, field(kRight));
    LookThrough(kX);
    LookThrough(kY);
    a_.Move(kA, ConstructionAt(kLeft).short_size());
    a_.LoadAddress(kA, native::Indexed(kA, kA, 0, -1));
    a_.Branch(kEqual, kA, kIndex, last);
    if (orders_) {
      a_.Branch(kNotEqual, kX, kY, deeper);
      UnlessAtomic(a_, kX, deeper);
    } else {
      UnlessAtoms(kX, kY, deeper);
      a_.Branch(kNotEqual, kX, kY, differ);
    }
    a_.Bind(passed);
    a_.Compute(Arithmetic::kAdd, kIndex, kIndex, 2);
    a_.Jump(each);

    a_.Bind(deeper);
    a_.Push(kLeft), a_.Push(kRight), a_.Push(kIndex);
    a_.Move(kLeft, kX);
    a_.Move(kRight, kY);
    a_.Call(inner_);
    NoteFrame(3);
    a_.Pop(kIndex), a_.Pop(kRight), a_.Pop(kLeft);
    a_.Branch(kEqual, kA, kSame, passed);
    if (outermost) a_.Branch(kEqual, kA, kUndecided, undecided);
    a_.Return();

    a_.Bind(last);
    a_.Move(kLeft, kX);
    a_.Move(kRight, kY);
  }

  // At most one of the two is a construction. It falls through where they are the same.
  void Leaves(Label same, Label differ, Label undecided) {
    const Label boxed = a_.NewLabel(), other = a_.NewLabel();
    if (orders_) {
      a_.Compute(Arithmetic::kAnd, kX, kLeft, kRight);
      a_.Branch(kNoBit, kX, 1, other);
      a_.Branch(kEqual, kLeft, kRight, same);
      a_.Branch(kGreater, kLeft, kRight, differ);
      Give(kTrue.bits());
      a_.Bind(other);
      a_.Branch(kNotEqual, kLeft, kRight, undecided);
      UnlessAtomic(a_, kLeft, undecided);
      return;
    }
    UnlessAtoms(kLeft, kRight, boxed);
    a_.Branch(kEqual, kLeft, kRight, same);
    a_.Jump(differ);
    a_.Bind(boxed);
    UnlessKind(a_, kLeft, Kind::kString, other);
    UnlessKind(a_, kRight, Kind::kString, other);
    UnlessSameString(a_, kLeft, kRight, differ);
    a_.Jump(same);
    // A construction differs from an atom.
    a_.Bind(other);
    for (const auto& [first, second] : {std::pair(kLeft, kRight), {kRight, kLeft}}) {
      const Label no = a_.NewLabel();
      UnlessTagged(a_, first, Term::kConstructionTag, no);
      UnlessAtomic(a_, second, undecided);
      a_.Jump(differ);
      a_.Bind(no);
    }
    a_.Jump(undecided);
  }

  Assembler& a_;
  CodeSpace& space_;
  SymbolId functor_;
  bool orders_;
  Label inner_ = a_.NewLabel();
};

}  // namespace

void WriteComparisons(Assembler& a, CodeSpace& space) {
  space.stubs().equal = ComparisonWriter(a, space, known::kEqual).Write();
  space.stubs().before = ComparisonWriter(a, space, known::kBefore).Write();
}

}  // namespace lnf::fuse
