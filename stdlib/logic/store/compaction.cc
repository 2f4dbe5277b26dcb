// Collecting a store and splitting it are one algorithm: mark the cells that are reachable, then
// slide them together. Sliding keeps their order, on which backtracking relies.
#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "stdlib/logic/store/store.h"

namespace lnf::logic {
namespace {

constexpr size_t kCheapCells = 1 << 19;

// A set of numbers that can tell how many of its members are below a given one.
class RankedSet {
 public:
  explicit RankedSet(size_t limit) : blocks_(limit / 64 + 1) {}

  bool Has(size_t n) const { return (blocks_[n / 64].bits >> n % 64 & 1) != 0; }
  // Whether it is new.
  bool Add(size_t n) {
    if (Has(n)) return false;
    blocks_[n / 64].bits |= uint64_t{1} << n % 64;
    return true;
  }
  // Ends the adding, and returns the size.
  uint32_t Close() {
    uint32_t count = 0;
    for (Block& block : blocks_) {
      block.before = count;
      if (block.bits != 0) count += std::popcount(block.bits);
    }
    return count;
  }
  uint32_t Rank(size_t n) const {
    const Block& block = blocks_[n / 64];
    return block.before + std::popcount(block.bits & ((uint64_t{1} << n % 64) - 1));
  }
  template <typename Visit>
  void ForEach(Visit visit) const {
    for (size_t i = 0; i < blocks_.size(); ++i) {
      for (uint64_t bits = blocks_[i].bits; bits != 0; bits &= bits - 1) {
        visit(static_cast<uint32_t>(i * 64 + std::countr_zero(bits)));
      }
    }
  }

 private:
  struct Block {
    uint64_t bits = 0;
    uint32_t before = 0;
  };
  std::vector<Block> blocks_;
};

}  // namespace

class Compactor {
 public:
  Compactor(Store& store, Cell top, size_t leaves) : store_(store), cells_(top), leaves_(leaves) {}

  void Mark(std::initializer_list<Word> roots) {
    for (const Word root : roots) Push(root);
    while (!work_.empty()) {
      const Word word = work_.back();
      work_.pop_back();
      const Cell cell = IsNode(word) ? PlaceOf(word) : CellOf(word);
      if (!cells_.Add(cell)) continue;
      if (IsReference(word)) {
        if (store_[cell] == word && store_.IsLoose(word)) cells_.Add(cell - 1);
        Push(store_[cell]);
        continue;
      }
      for (Cell field = cell + SizeOf(store_[cell]); field > cell; --field) {
        if (cells_.Add(field)) Push(store_[field]);
      }
    }
  }
  bool IsMarked(Cell cell) const { return cells_.Has(cell); }

  // Ends the marking. `target` is the store itself, or an empty one.
  void SlideInto(Store& target) {
    const Cell count = cells_.Close();
    const uint32_t leaf_count = leaves_.Close();
    if (target.capacity_ < count) target.Reallocate(size_t{count} + 32);
    Cell top = 0;
    cells_.ForEach([&](Cell cell) { target[top++] = Moved(store_[cell]); });
    TermVector leaves;
    leaves_.ForEach([&](uint32_t number) { leaves.push_back(store_.leaves_[number]); });
    target.top_ = top;
    target.NoteFilled();
    target.twins_ = nullptr;
    target.leaf_count_ = leaf_count;
    target.leaves_ = std::move(leaves);
    target.named = Moved(store_.named);
    // While memory is no concern, a store may grow further between compactions.
    const size_t live = top + target.leaves_.size();
    target.compaction_due_ =
        std::max(Store::kLeastCompaction, 3 * live + std::min(9 * live, kCheapCells));
  }

  Word Moved(Word word) const {
    if (IsImmediate(word)) return word;
    if (IsLeaf(word)) return LeafNumber(leaves_.Rank(PlaceOf(word)));
    if (IsNode(word)) return NodeAt(cells_.Rank(PlaceOf(word)));
    return ReferenceTo(cells_.Rank(CellOf(word))) | (word & 7);
  }
  Cell MovedCell(Cell cell) const { return cells_.Rank(cell); }
  Choice Moved(Choice choice, size_t trail) const {
    choice.frame = Moved(choice.frame);
    choice.moment = {Moved(choice.moment.waiting), cells_.Rank(choice.moment.top),
                     static_cast<uint32_t>(trail), leaves_.Rank(choice.moment.leaves),
                     choice.moment.depth};
    return choice;
  }

 private:
  void Push(Word word) {
    if (IsLeaf(word)) {
      leaves_.Add(PlaceOf(word));
    } else if (!IsImmediate(word)) {
      work_.push_back(word);
    }
  }

  Store& store_;
  RankedSet cells_;
  RankedSet leaves_;
  std::vector<Word> work_;
};

void Store::Compact() {
  Compactor compactor(*this, top_, leaves_.size());
  compactor.Mark({next, waiting, named});
  for (const Choice& choice : choices_) compactor.Mark({choice.frame, choice.moment.waiting});
  for (const Change& change : trail_) {
    if (change.word != ReferenceTo(change.cell)) compactor.Mark({change.word});
  }
  compactor.SlideInto(*this);
  next = compactor.Moved(next);
  waiting = compactor.Moved(waiting);

  size_t read = 0;
  size_t kept = 0;
  const auto slide_trail = [&](size_t end) {
    for (; read < end; ++read) {
      const Change change = trail_[read];
      if (!compactor.IsMarked(change.cell)) continue;
      trail_[kept++] = {compactor.MovedCell(change.cell), compactor.Moved(change.word)};
    }
  };
  for (Choice& choice : choices_) {
    slide_trail(choice.moment.trail);
    choice = compactor.Moved(choice, kept);
  }
  slide_trail(trail_.size());
  trail_.Truncate(kept);
  Unmark();
  if (capacity_ > 4 * compaction_due_) Reallocate(2 * compaction_due_);
}

// The cells are as they were at the choice's moment.
size_t Store::CopyChoice(const Choice& choice, Store& other) {
  Compactor compactor(*this, choice.moment.top, choice.moment.leaves);
  compactor.Mark({choice.frame, choice.moment.waiting, named});
  compactor.SlideInto(other);
  other.choices_.Push(compactor.Moved(choice, 0));
  other.depth_ = choice.moment.depth;
  other.Unmark();
  return other.top_ + choice.moment.top / 64 + 64;
}

size_t Store::SplitOldest(const std::function<Store&()>& make) {
  for (size_t i = trail_.size(); i-- > 0;) Swap(trail_[i]);

  // Going back costs as much as the whole trail, so take as many choices as that would pay for.
  const size_t fare = trail_.size() + choices_.size();
  size_t work = 0;
  size_t taken = 0;
  size_t redone = 0;
  do {
    const Choice& choice = choices_[taken++];
    while (redone < choice.moment.trail) Swap(trail_[redone++]);
    work += CopyChoice(choice, make());
  } while (work < fare && taken < choices_.size());
  while (redone < trail_.size()) Swap(trail_[redone++]);

  choices_.DropOldest(taken);
  const size_t needless = choices_.empty() ? trail_.size() : choices_[0].moment.trail;
  trail_.DropOldest(needless);
  for (Choice& choice : choices_) choice.moment.trail -= needless;
  Unmark();
  return fare + work;
}

void Store::SplitNewest(Store& other) {
  CopyChoice(choices_.back(), other);
  PopChoice();
}

}  // namespace lnf::logic
