#include "stdlib/logic/native/word_emitter.h"

#include <bit>
#include <iterator>

namespace lnf::logic {
namespace {

using native::At;

constexpr uint8_t kTagMask = 7, kStructureTag = 2, kNodeOrLeafTag = 4, kImmediateTag = 6;
constexpr uint8_t kLeafMask = 15, kLeafTag = 12;
static_assert(IsStructure(kStructureTag) && IsNode(kNodeOrLeafTag) && IsLeaf(kLeafTag) &&
              IsImmediate(kImmediateTag));

Condition EqualIf(bool is) { return is ? Condition::kEqual : Condition::kNotEqual; }

// The cell before a variable.
Address Before(MachineRegister variable) { return native::Indexed(kCells, variable, 0, -8); }

}  // namespace

BranchLayout::BranchLayout(const Branch& branch) {
  const auto at = [&](const auto& field) {
    const auto offset = std::bit_cast<intptr_t>(&field) - std::bit_cast<intptr_t>(&branch);
    return At(kBranch, offset, sizeof(decltype(field)));
  };
  const auto stack = [&](const auto& raw) {
    return Stack{at(raw.begin_), at(raw.end_), at(raw.limit_)};
  };
  const Store& store = branch.store;
  cells = at(store.cells_);
  top = at(store.top_);
  capacity = at(store.capacity_);
  fence = at(store.fence_);
  reach = at(store.reach_);
  depth = at(store.depth_);
  leaves = at(store.leaf_count_);
  next = at(store.next);
  waiting = at(store.waiting);
  calls = at(branch.calls);
  chores = at(branch.chores);
  steps_left = at(branch.steps_left);
  left = at(branch.left_structure);
  trail = stack(store.trail_);
  choices = stack(store.choices_);
}

Label WordEmitter::Later(std::function<void()> code) {
  return later_.emplace_back(a_.NewLabel(), std::move(code)).first;
}

void WordEmitter::Flush() {
  for (; !later_.empty(); later_.pop_front()) {
    a_.Bind(later_.front().first);
    later_.front().second();
  }
}

void WordEmitter::LoadStore() {
  a_.Move(kCells, at_.cells);
  for (const auto& [reference, field] :
       {std::pair(kTop, at_.top), std::pair(kLimit, at_.capacity)}) {
    a_.Move(reference, field);
    a_.Compute(Arithmetic::kShiftLeft, reference, reference, 3);
  }
}

void WordEmitter::SaveTop() {
  a_.Compute(Arithmetic::kShiftRight, kT, kTop, 3);
  a_.Store(at_.top, kT);
}

void WordEmitter::Dereference(MachineRegister word, Label unbound) {
  const Label again = a_.NewLabel();
  const Label done = a_.NearLabel();
  a_.Branch(Condition::kAnyBit, word, kTagMask, done);
  a_.Bind(again);
  a_.Move(kT, word);
  a_.Move(word, native::Indexed(kCells, word, 0, 0));
  a_.Branch(Condition::kEqual, word, kT, unbound);
  a_.Branch(Condition::kNoBit, word, kTagMask, again);
  a_.Bind(done);
}

void WordEmitter::IfStructure(MachineRegister word, Label target, bool is) {
  a_.BranchOnTag(EqualIf(is), word, kTagMask, kStructureTag, target);
}

void WordEmitter::IfNodeOrLeaf(MachineRegister word, Label target, bool is) {
  a_.BranchOnTag(EqualIf(is), word, kTagMask, kNodeOrLeafTag, target);
}

void WordEmitter::UnlessImmediate(MachineRegister word, Label target) {
  const Label small = a_.NearLabel();
  a_.Branch(Condition::kAnyBit, word, 1, small);
  a_.BranchOnTag(Condition::kNotEqual, word, kTagMask, kImmediateTag, target);
  a_.Bind(small);
}

void WordEmitter::RequireAbsent(MachineRegister variable, MachineRegister word, Label hard) {
  const Label absent = a_.NewLabel();
  UnlessImmediate(word, Later([=, this] {
                    a_.Branch(Condition::kEqual, Before(variable), kLoose, absent);
                    a_.BranchOnTag(Condition::kEqual, word, kLeafMask, kLeafTag, absent);
                    IfStructure(word, hard, false);
                    a_.Branch(Condition::kAnyBit, Field(word, 0), kGround, absent);
                    // As Store::IsOutOfReach.
                    a_.Branch(Condition::kBelow, variable, at_.reach, hard);
                    LoadSize(kT, word);
                    a_.LoadAddress(kT, native::Indexed(word, kT, 3, 0));
                    a_.Branch(Condition::kAbove, variable, kT, absent);
                    a_.Jump(hard);
                  }));
  a_.Bind(absent);
}

void WordEmitter::LoadSize(MachineRegister to, MachineRegister structure) {
  a_.Move(to, Field(structure, 0));
  a_.Compute(Arithmetic::kShiftRight, to, to, std::countr_zero(Header(0, 1) - kNone));
  a_.Compute(Arithmetic::kAnd, to, to, SizeOf(~Word{0}));
}

void WordEmitter::NoteReach(MachineRegister variable) {
  const Label done = a_.NearLabel();
  a_.Branch(Condition::kEqual, Before(variable), kLoose, done);
  a_.Store(at_.reach, kTop);
  a_.Bind(done);
}

void WordEmitter::Capture(MachineRegister variable) {
  const Label done = a_.NearLabel();
  a_.Branch(Condition::kNotEqual, Before(variable), kLoose, done);
  a_.Store(Before(variable), kNone);
  a_.Bind(done);
}

void WordEmitter::Bind(MachineRegister variable, native::Operand value, Label full) {
  const Label trailed = a_.NearLabel();
  a_.Compute(Arithmetic::kShiftRight, kT, variable, 3);
  a_.Branch(Condition::kAboveOrEqual, native::Narrow(kT, sizeof(Cell)), at_.fence, trailed);
  a_.Move(kU, at_.trail.end);
  a_.Branch(Condition::kEqual, kU, at_.trail.limit, full);
  a_.Store(At(kU, offsetof(Change, cell), sizeof(Cell)), kT);
  a_.Store(At(kU, offsetof(Change, word)), variable);
  a_.Compute(Arithmetic::kAdd, kU, kU, sizeof(Change));
  a_.Store(at_.trail.end, kU);
  a_.Bind(trailed);
  a_.Store(native::Indexed(kCells, variable, 0, 0), value);
}

void WordEmitter::Reserve(size_t cells, Label full) {
  a_.LoadAddress(kT, At(kTop, 8 * cells));
  a_.Branch(Condition::kAbove, kT, kLimit, full);
}

void WordEmitter::Commit(MachineRegister structure, size_t cells) {
  a_.LoadAddress(structure, At(kTop, kStructureTag));
  a_.Compute(Arithmetic::kAdd, kTop, kTop, 8 * cells);
}

void WordEmitter::Switch(Cases::const_iterator first, size_t count, Label otherwise) {
  constexpr size_t kInRow = 4;
  if (count <= kInRow) {
    for (; count > 0; --count, ++first)
      a_.Branch(Condition::kEqual, kA, first->first, first->second);
    a_.Jump(otherwise);
    return;
  }
  const auto middle = std::next(first, static_cast<ptrdiff_t>(count / 2));
  const Label upper = a_.NewLabel();
  a_.Branch(Condition::kAboveOrEqual, kA, middle->first, upper);
  Switch(first, count / 2, otherwise);
  a_.Bind(upper);
  Switch(middle, count - count / 2, otherwise);
}

void WordEmitter::TakeStep(Label spent) { a_.DecrementAndBranchIfNegative(kStepsLeft, spent); }

}  // namespace lnf::logic
