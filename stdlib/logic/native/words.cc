// The code for single words and cells.
#include <bit>
#include <iterator>

#include "stdlib/logic/native/emitter.h"

namespace lnf::logic {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers

namespace {

bool FitsImmediate(Word word) { return static_cast<int32_t>(word) == static_cast<int64_t>(word); }

}  // namespace

BranchLayout::BranchLayout(const Branch& branch) {
  const auto at = [&](const auto& field) {
    const auto offset = std::bit_cast<intptr_t>(&field) - std::bit_cast<intptr_t>(&branch);
    return ptr(kBranch, static_cast<int32_t>(offset), sizeof(decltype(field)));
  };
  const auto stack = [&](const auto& raw) {
    return Stack{at(raw.begin_), at(raw.end_), at(raw.limit_)};
  };
  const Store& store = branch.store;
  cells = at(store.cells_);
  top = at(store.top_);
  capacity = at(store.capacity_);
  fence = at(store.fence_);
  depth = at(store.depth_);
  leaves = at(store.leaf_count_);
  next = at(store.next);
  waiting = at(store.waiting);
  calls = at(branch.calls);
  chores = at(branch.chores);
  trail = stack(store.trail_);
  choices = stack(store.choices_);
  static_assert(sizeof(Store::Change) == 16 && offsetof(Store::Change, word) == 8);
}

Label RuleEmitter::Later(std::function<void()> code) {
  return later_.emplace_back(newLabel(), std::move(code)).first;
}

void RuleEmitter::Load(const Gp& to, Operand operand) {
  if (IsReference(operand)) {
    mov(to, Slot(operand));
  } else {
    mov(to, operand);
  }
}

void RuleEmitter::Put(const Mem& to, Word word) {
  if (FitsImmediate(word)) {
    mov(to, word);
  } else {
    mov(rdx, word);
    mov(to, rdx);
  }
}

void RuleEmitter::Compare(const Gp& word, Word constant) {
  if (FitsImmediate(constant)) {
    cmp(word, constant);
  } else {
    mov(r8, constant);
    cmp(word, r8);
  }
}

void RuleEmitter::Dereference(const Gp& word, const Label& unbound) {
  const Label again = newLabel();
  const Label done = newLabel();
  test(word.r8(), 7);
  short_().jnz(done);
  bind(again);
  mov(rdx, word);
  mov(word, qword_ptr(kCells, word));
  cmp(word, rdx);
  je(unbound);
  test(word.r8(), 7);
  jz(again);
  bind(done);
}

void RuleEmitter::TestTag(const Gp& word, int tag) {
  lea(edx, ptr(word, -tag));
  test(dl, 7);
}

void RuleEmitter::RequireImmediate(const Gp& word, const Label& otherwise) {
  mov(edx, 0xeaeaeaea);  // as in IsImmediate, for each value of the five bits that BT reads
  bt(edx, word.r32());
  jnc(otherwise);
}

void RuleEmitter::Bind(const Gp& variable, const Gp& value, const Label& full) {
  const Label trailed = newLabel();
  mov(rdx, variable);
  shr(rdx, 3);
  cmp(edx, at_.fence);
  short_().jae(trailed);
  mov(r8, at_.trail.end);
  cmp(r8, at_.trail.limit);
  je(full);
  mov(dword_ptr(r8), edx);
  mov(qword_ptr(r8, 8), variable);
  add(r8, 16);
  mov(at_.trail.end, r8);
  bind(trailed);
  mov(qword_ptr(kCells, variable), value);
}

void RuleEmitter::Reserve(size_t cells, const Label& full) {
  mov(edx, at_.capacity);
  sub(edx, kTop.r32());
  cmp(edx, cells);
  jb(full);
}

void RuleEmitter::Commit(const Gp& structure, size_t cells) {
  lea(structure, ptr(2, kTop, 3));
  add(kTop, cells);
}

void RuleEmitter::Switch(Cases::const_iterator first, size_t count, const Label& otherwise) {
  constexpr size_t kInRow = 4;
  if (count <= kInRow) {
    for (; count > 0; --count, ++first) {
      Compare(rax, first->first);
      je(first->second);
    }
    jmp(otherwise);
    return;
  }
  const auto middle = std::next(first, static_cast<ptrdiff_t>(count / 2));
  const Label upper = newLabel();
  Compare(rax, middle->first);
  jae(upper);
  Switch(first, count / 2, otherwise);
  bind(upper);
  Switch(middle, count - count / 2, otherwise);
}

Label RuleEmitter::Leave(Flow flow, const void* subject, uint32_t clauses) {
  return Later([=, this] {
    mov(rax, Word{clauses} << 32 | flow);
    mov(rdx, std::bit_cast<Word>(subject));
    jmp(exit_);
  });
}

void RuleEmitter::TakeStep(const Label& spent) {
  test(kStepsLeft, kStepsLeft);
  jle(spent);
  dec(kStepsLeft);
}

}  // namespace lnf::logic
