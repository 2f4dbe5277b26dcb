// The memory of one branch of a search: cells, leaves, a trail and choice points.
//
// Cells and leaves are allocated in order, and backtracking frees all that are newer than the
// choice point. Any change to an older cell goes on the trail. A leaf may be replaced by its
// reduced form without the trail, since that depends on no binding.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "runtime/memory/hash_table.h"
#include "runtime/memory/heap.h"
#include "stdlib/logic/store/raw_stack.h"
#include "stdlib/logic/store/word.h"

namespace lnf::logic {

// A state that the store can go back to.
struct Moment {
  Word waiting = kNone;
  Cell top = 0;
  uint32_t trail = 0;
  uint32_t leaves = 0;
  uint32_t depth = 0;
};

// What a cell held before.
struct Change {
  Cell cell;
  Word word;
};

// The alternatives that are left. The frame's shape says of what kind.
struct Choice {
  Word frame = kNone;
  Moment moment{};
  uint32_t cursor = 0;  // a set of clauses as bits, or the number of a table's next answer
  std::span<const uint32_t> clauses{};
};

class Store {
 public:
  explicit Store(Heap& heap) : heap_(&heap) {}

  // For cells that were filled with words that lead anywhere.
  void NoteFilled() { reach_ = ReferenceTo(top_); }
  // Empties it, and keeps its memory if that is little.
  void Reset();

  Word& operator[](Cell cell) { return cells_[cell]; }
  // A structure's header, then its fields. Good until the next allocation.
  Word* Fields(Word structure) {
    assert(IsStructure(structure) && CellOf(structure) < capacity_);
    return &cells_[CellOf(structure)];
  }
  Word* NodeFields(Word node) {
    assert(IsNode(node) && PlaceOf(node) < capacity_);
    return &cells_[PlaceOf(node)];
  }

  // The caller fills the cells.
  Cell Allocate(uint32_t count) {
    if (count > capacity_ - top_) [[unlikely]] {
      Grow(count);
    }
    top_ += count;
    return top_ - count;
  }
  // Grows a large store that will soon be full.
  void GrowAhead() {
    if (top_ > kLeastCompaction && top_ > capacity_ - capacity_ / 8) Grow(0);
  }
  Word Make(uint32_t id, std::initializer_list<Word> first, std::span<const Word> rest = {}) {
    const auto size = static_cast<uint32_t>(first.size() + rest.size());
    const Cell cell = Allocate(size + 1);
    Word* next = &cells_[cell];
    *next++ = Header(id, size);
    for (const Word field : first) *next++ = field;
#pragma clang loop vectorize(disable) unroll(disable)
    for (const Word field : rest) *next++ = field;
    if (id <= kCall) {
      for (const Word* field = next - size; field != next; ++field) {
        if (IsReference(*field)) Capture(Dereference(*field));
      }
    }
    return StructureAt(cell);
  }
  Word MakeCall(Word function, std::span<const Word> arguments) {
    return NodeAt(CellOf(Make(kCall, {kNone, kNone, function}, arguments)));
  }
  Word MakeVariable() {
    const Cell cell = Allocate(2) + 1;
    cells_[cell - 1] = kLoose;
    return cells_[cell] = ReferenceTo(cell);
  }
  // These take a dereferenced word. Binding a loose variable needs no occurs check.
  bool IsLoose(Word word) const {
    return IsReference(word) && (cells_ + CellOf(word))[-1] == kLoose;
  }
  // Call it for what goes into a structure or a call, or what another variable is bound to.
  // Backtracking does not undo it.
  void Capture(Word word) {
    if (IsLoose(word)) cells_[CellOf(word) - 1] = kNone;
  }
  [[gnu::always_inline]] void Set(Cell cell, Word word) {
    if (cell < fence_) trail_.Push({cell, cells_[cell]});
    cells_[cell] = word;
    if (!IsImmediate(word) && word > ReferenceTo(cell) && !IsLoose(ReferenceTo(cell))) {
      reach_ = ReferenceTo(top_);
    }
  }
  // Whether an unbound variable is newer than a structure, and than all that bindings lead to. Then
  // it does not occur there.
  bool IsOutOfReach(Word variable, Word structure) const {
    return IsReference(variable) && variable >= reach_ &&
           CellOf(variable) > CellOf(structure) + SizeOf(cells_[CellOf(structure)]);
  }

  // The word of a term that holds none of the search's variables.
  Word Import(Term term) {
    term = Follow(term);
    return IsWord(term) ? WordOf(term) : ImportLeaf(term);
  }
  Word ImportLeaf(Term term) {
    leaves_.push_back(term);
    return LeafNumber(leaf_count_++);
  }
  Term Leaf(Word leaf) const {
    assert(IsLeaf(leaf) && PlaceOf(leaf) < leaf_count_);
    return Follow(leaves_[PlaceOf(leaf)]);
  }
  // Of an immediate or a leaf.
  Term Closed(Word word) const { return IsLeaf(word) ? Leaf(word) : TermOf(word); }
  void Improve(Word leaf, Term term) { leaves_.Set(PlaceOf(leaf), term); }

  // Follows references.
  Word Dereference(Word word) const {
    while (IsReference(word) && cells_[CellOf(word)] != word) word = cells_[CellOf(word)];
    return word;
  }
  // Also looks through nodes that have a value, and leaves that have become words.
  [[gnu::always_inline]] Word View(Word word) const {
    word = Dereference(word);
    while (IsNode(word) && cells_[PlaceOf(word) + kValueField] != kNone) {
      word = Dereference(cells_[PlaceOf(word) + kValueField]);
    }
    if (!IsLeaf(word)) return word;
    const Term term = Leaf(word);
    return IsWord(term) ? WordOf(term) : word;
  }
  // These take a word as View() returns it.
  bool IsCall(Word word) const { return IsNode(word) && IdOf(cells_[PlaceOf(word)]) == kCall; }
  bool IsVariable(Word word) const { return IsReference(word) || (IsNode(word) && !IsCall(word)); }

  // twins.cc. A twin is the machine's term for a ground structure, kept so that it is made once.
  using Twins = std::vector<std::pair<Word, Term>>;
  // Null if it has none.
  Term TwinOf(Word structure) const {
    return (cells_[CellOf(structure)] & kTwinned) == 0 ? Term() : FindTwin(structure);
  }
  // Each structure comes after those within it.
  void AddTwins(const Twins& twins);

  // From now on every change to an existing cell is trailed.
  Moment Mark() {
    fence_ = top_;
    return {waiting, top_, static_cast<uint32_t>(trail_.size()), leaf_count_, depth_};
  }
  void Restore(const Moment& moment) {
    assert(moment.trail <= trail_.size() && moment.top <= top_ && moment.leaves <= leaf_count_);
    for (size_t left = trail_.size() - moment.trail; left > 0; --left) {
      const Change& change = trail_.Pop();
      cells_[change.cell] = change.word;
    }
    if (leaf_count_ != moment.leaves) leaves_.resize(leaf_count_ = moment.leaves);
    top_ = moment.top;
    depth_ = moment.depth;
    waiting = moment.waiting;
  }
  // The variables older than the moment that have been bound since. No call has got a value.
  template <typename Visit>
  void ForEachBound(const Moment& moment, Visit visit) const {
    for (size_t i = moment.trail; i < trail_.size(); ++i) {
      const auto [cell, before] = trail_[i];
      if (before == ReferenceTo(cell)) visit(before);
      if (before == kNone) visit(NodeAt(cell - kValueField));
    }
  }
  // Ends the effect of a Mark() that no choice point holds.
  void Unmark() { fence_ = choices_.empty() ? 0 : choices_.back().moment.top; }

  Choice& PushChoice(Word frame) {
    ++depth_;
    assert(IsStructure(frame));
    return choices_.Push(Choice{frame, Mark()});
  }
  void PopChoice() { KeepChoices(choices_.size() - 1); }
  void KeepChoices(size_t count) {
    choices_.Truncate(count);
    Unmark();
  }
  // After Restore(): also frees the frame, which must be the last thing allocated.
  void PopChoiceAndFrame() {
    top_ = CellOf(choices_.back().frame);
    PopChoice();
  }
  Choice& choice() { return choices_.back(); }
  size_t choices() const { return choices_.size(); }
  // Whether there is one besides that which it is about to go back to.
  bool has_alternative() const { return choices() > (next == kNone ? 1 : 0); }
  // The choices on the way to the present state, spent ones included. It wraps around.
  uint32_t depth() const { return depth_; }

  // compaction.cc
  bool WantsCompaction() const { return size_t{top_} + leaf_count_ > compaction_due_; }
  // Frees all that the roots and the choice points do not reach, and so changes every word.
  void Compact();
  // Moves the oldest choice points, at least one, each into an empty store from `make`. Returns a
  // measure of the work.
  size_t SplitOldest(const std::function<Store&()>& make);
  // The same for the newest, to whose moment the store has been restored.
  void SplitNewest(Store& other);

  void Trace(Tracer& tracer) {
    leaves_.Trace(tracer);
    if (twins_ != nullptr) twins_->terms.Trace(tracer);
  }
  size_t Bytes() const;

  // The roots.
  Word next = kNone;     // the first frame, or kNone to backtrack
  Word waiting = kNone;  // the newest kWait
  Word named = kNone;    // a TUPLE of the set's own variables, for messages

 private:
  friend class Compactor;
  friend struct BranchLayout;

  static constexpr size_t kLeastCompaction = 1 << 16;

  struct TwinIndex {
    HashMap<Cell, uint32_t> numbers;
    TermVector terms;
  };

  Term FindTwin(Word structure) const;
  bool IsShallowlyGround(Word structure) const;
  void KeepAcrossChoice(const Twins& twins);
  // Undoes a change in such a way that swapping again redoes it.
  void Swap(Change& change) { std::swap(cells_[change.cell], change.word); }
  void Grow(uint32_t count);
  void Reallocate(size_t capacity);
  size_t CopyChoice(const Choice& choice, Store& other);

  Heap* heap_;
  std::unique_ptr<Word[]> memory_;
  Word* cells_ = nullptr;
  Cell top_ = 0;
  Cell capacity_ = 0;
  Cell fence_ = 0;  // the cells below are older than the newest choice point
  Word reach_ = 0;  // no structure leads to a newer cell from this reference on
  uint32_t depth_ = 0;
  uint32_t leaf_count_ = 0;
  size_t compaction_due_ = kLeastCompaction;
  TermVector leaves_;
  std::unique_ptr<TwinIndex> twins_;
  RawStack<Change> trail_;
  RawStack<Choice> choices_;
};

}  // namespace lnf::logic
