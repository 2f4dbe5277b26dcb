#include "stdlib/logic/store/store.h"

#include <algorithm>
#include <utility>

namespace lnf::logic {

void Store::Reset() {
  constexpr size_t kMostKept = 2048;
  if (Bytes() > kMostKept) {
    *this = Store(*heap_);
    return;
  }
  top_ = fence_ = depth_ = leaf_count_ = 0;
  next = waiting = named = kNone;
  leaves_.resize(0);
  twins_ = nullptr;
  trail_.Truncate(0);
  choices_.Truncate(0);
}

void Store::Grow(uint32_t count) {
  constexpr size_t kMost = UINT32_MAX;
  const size_t needed = size_t{top_} + count;
  if (needed > kMost) throw OutOfMemory("one branch of a search is larger than 32 GB");
  Reallocate(std::min(kMost, std::max({needed, size_t{capacity_} * 2, size_t{64}})));
}

void Store::Reallocate(size_t capacity) {
  if (capacity > kLeastCompaction) heap_->Require(capacity * sizeof(Word));
  auto cells = std::make_unique_for_overwrite<Word[]>(capacity + 1);
  // So that IsLoose can look before any variable.
  cells[0] = kNone;
  std::copy_n(cells_, top_, cells.get() + 1);
  memory_ = std::move(cells);
  cells_ = memory_.get() + 1;
  capacity_ = static_cast<Cell>(capacity);
}

size_t Store::Bytes() const {
  const size_t twins = twins_ == nullptr ? 0 : twins_->numbers.size() * 6 * sizeof(Word);
  return size_t{capacity_} * sizeof(Word) + twins + leaves_.Bytes() + trail_.Bytes() +
         choices_.Bytes();
}

}  // namespace lnf::logic
