// A vector of terms for a Foreign, with cheap stores anywhere in it.
//
// Each takes 1, 16, 32 or 64 bits: the fewest that hold all that were ever stored. So truth values,
// symbols and small integers take little memory, and the collector does not look at them.
#pragma once

#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <vector>

#include "runtime/known.h"
#include "runtime/memory/heap.h"

namespace lnf::everyday {

// It takes markers too. Its owner is touched whenever that is needed.
class PackedTerms {
 public:
  explicit PackedTerms(Foreign& owner) : owner_(owner) {}

  size_t size() const { return size_; }
  bool may_hold_nodes() const { return width_ == 64; }
  size_t Bytes() const {
    return BytesFor(capacity_, width_) + unsettled_.capacity() * sizeof(size_t);
  }

  Term operator[](size_t index) const {
    assert(index < size_);
    if (width_ == 32) return Term::FromBits(As<int32_t>()[index]);
    if (width_ == 16) return Term::FromBits(As<int16_t>()[index]);
    if (width_ == 1) return Boolean((As<uint32_t>()[index / 32] >> index % 32 & 1) != 0);
    return As<Term>()[index];
  }

  // Storing takes two steps, of which only the first may throw.
  void Prepare(Heap& heap, size_t index, Term term) {
    if (width_ < WidthOf(term)) [[unlikely]] {
      Reallocate(heap, capacity_, WidthOf(term));
    }
    if (term.IsNode() && heap.IsYoung(term.node())) NoteUnsettled(index);
  }
  bool NeedsNoPreparing(Term term) const { return !term.IsNode() && width_ >= WidthOf(term); }
  void Commit(size_t index, Term term) noexcept {
    assert(index < size_ && width_ >= WidthOf(term));
    Store(words_.get(), width_, index, term);
  }
  void Set(Heap& heap, size_t index, Term term) {
    Prepare(heap, index, term);
    Commit(index, term);
  }

  void Append(Heap& heap, Term term);
  // These two are for an empty vector.
  void Fill(Heap& heap, size_t count, Term term);
  void CopyFrom(Heap& heap, const PackedTerms& other);

  void Trace(Tracer& tracer);

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  static size_t WidthOf(Term term) {
    const auto word = static_cast<int64_t>(term.bits());
    if (term.IsNode()) return 64;
    if (term == kTrue || term == kFalse) return 1;
    if (word == static_cast<int16_t>(word)) return 16;
    return word == static_cast<int32_t>(word) ? 32 : 64;
  }
  // In whole words.
  static size_t BytesFor(size_t count, size_t width) { return (count * width + 63) / 64 * 8; }
  static void Store(void* words, size_t width, size_t index, Term term) {
    if (width == 32) {
      static_cast<int32_t*>(words)[index] = static_cast<int32_t>(term.bits());
    } else if (width == 16) {
      static_cast<int16_t*>(words)[index] = static_cast<int16_t>(term.bits());
    } else if (width == 1) {
      uint32_t& word = static_cast<uint32_t*>(words)[index / 32];
      word = (word & ~(1U << index % 32)) | (term == kTrue ? 1U : 0U) << index % 32;
    } else {
      static_cast<Term*>(words)[index] = term;
    }
  }
  template <typename Word>
  Word* As() const {
    return static_cast<Word*>(words_.get());
  }
  void Reallocate(Heap& heap, size_t capacity, size_t width);
  void NoteUnsettled(size_t index);

  Foreign& owner_;
  std::unique_ptr<void, Free> words_;
  size_t size_ = 0;
  size_t capacity_ = 0;
  size_t width_ = 1;  // in bits
  // Where young terms may be: at these places, or anywhere.
  std::vector<size_t> unsettled_;
  bool all_unsettled_ = false;
};

}  // namespace lnf::everyday
