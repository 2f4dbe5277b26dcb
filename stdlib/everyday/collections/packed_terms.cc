#include "stdlib/everyday/collections/packed_terms.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace lnf::everyday {

void PackedTerms::Reallocate(Heap& heap, size_t capacity, size_t width) {
  assert(capacity >= size_ && width >= width_);
  if (capacity > SIZE_MAX / (2 * width)) throw OutOfMemory();
  const size_t bytes = BytesFor(capacity, width);
  heap.Require(bytes);
  // Storing a bit reads the word around it.
  std::unique_ptr<void, Free> words(width == 1 ? std::calloc(bytes + 1, 1)
                                               : std::malloc(bytes + 1));
  if (words == nullptr) throw std::bad_alloc();
  if (width != width_) {
    for (size_t i = 0; i < size_; ++i) Store(words.get(), width, i, (*this)[i]);
  } else if (size_ != 0) {
    std::memcpy(words.get(), words_.get(), BytesFor(size_, width));
  }
  words_ = std::move(words);
  capacity_ = capacity;
  width_ = width;
  owner_.Touch();
  // Only a collection takes the owner's measure.
  constexpr size_t kLargeBytes = 1 << 16;
  if (Bytes() > kLargeBytes) heap.nursery().limit = nullptr;
}

void PackedTerms::NoteUnsettled(size_t index) {
  owner_.Touch();
  // Past this share, looking at all the terms costs about as much as the list would.
  all_unsettled_ |= unsettled_.size() >= size_ / 16;
  if (!all_unsettled_) unsettled_.push_back(index);
}

void PackedTerms::Append(Heap& heap, Term term) {
  if (size_ == capacity_) {
    Reallocate(heap, std::max<size_t>(8, 2 * size_), std::max(width_, WidthOf(term)));
  }
  Prepare(heap, size_, term);
  Commit(size_++, term);
}

void PackedTerms::Fill(Heap& heap, size_t count, Term term) {
  assert(size_ == 0);
  Reallocate(heap, count, WidthOf(term));
  size_ = count;
  if (width_ == 1) {
    std::memset(words_.get(), term == kTrue ? 0xff : 0, BytesFor(count, 1));
  } else {
    for (size_t i = 0; i < count; ++i) Commit(i, term);
  }
  all_unsettled_ = term.IsNode() && heap.IsYoung(term.node());
}

void PackedTerms::CopyFrom(Heap& heap, const PackedTerms& other) {
  assert(size_ == 0);
  Reallocate(heap, other.size_, other.width_);
  size_ = other.size_;
  if (size_ != 0) std::memcpy(words_.get(), other.words_.get(), BytesFor(size_, width_));
  all_unsettled_ = true;
}

void PackedTerms::Trace(Tracer& tracer) {
  if (!may_hold_nodes()) return;
  Term* const terms = As<Term>();
  if (std::exchange(all_unsettled_, false) || tracer.major()) {
    unsettled_.clear();
    for (size_t i = 0; i < size_; ++i) {
      if (terms[i].IsNode()) all_unsettled_ |= !tracer.Visit(terms[i]);
    }
  } else {
    // A place past the end is that of an Append() that threw.
    std::erase_if(unsettled_, [&](size_t i) { return i >= size_ || tracer.Visit(terms[i]); });
  }
}

}  // namespace lnf::everyday
