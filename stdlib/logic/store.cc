#include "stdlib/logic/store.h"

#include <algorithm>
#include <utility>

namespace lnf::logic {

void Store::Grow(uint32_t count) {
  constexpr size_t kMost = UINT32_MAX;
  const size_t needed = size_t{top_} + count;
  if (needed > kMost) throw OutOfMemory("one branch of a search is larger than 32 GB");
  Reallocate(std::min(kMost, std::max({needed, size_t{capacity_} * 2, size_t{32}})));
}

void Store::Reallocate(size_t capacity) {
  if (capacity > kLeastCompaction) heap_->Require(capacity * sizeof(Word));
  auto cells = std::make_unique_for_overwrite<Word[]>(capacity);
  std::copy_n(cells_.get(), top_, cells.get());
  cells_ = std::move(cells);
  capacity_ = static_cast<Cell>(capacity);
}

Word Store::ViewThrough(Word word) const {
  while (IsNode(word) && cells_[PlaceOf(word) + kValueField] != kNone) {
    word = Dereference(cells_[PlaceOf(word) + kValueField]);
  }
  if (!IsLeaf(word)) return word;
  const Term term = Leaf(word);
  return IsWord(term) ? WordOf(term) : word;
}

size_t Store::Bytes() const {
  return size_t{capacity_} * sizeof(Word) + leaves_.Bytes() + trail_.capacity() * sizeof(Change) +
         choices_.capacity() * sizeof(Choice);
}

}  // namespace lnf::logic
