// Rows of canonical terms, all equally wide, numbered in order of arrival and found by hashing.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/memory/canonical.h"
#include "runtime/memory/heap.h"

namespace lnf::logic {

inline constexpr uint32_t kNoRow = UINT32_MAX;

// A member of a Foreign.
class RowSet {
 public:
  explicit RowSet(size_t width) : width_(static_cast<uint32_t>(width)) {}

  uint32_t size() const { return size_; }
  size_t width() const { return width_; }
  Terms operator[](size_t number) const {
    assert(number < size_);
    return terms_.span().subspan(number * width_, width_);
  }

  // kNoRow if it is absent.
  uint32_t Find(Terms row);
  // The number of the row, and whether it is new.
  std::pair<uint32_t, bool> Insert(Terms row);
  // Starts to load the memory that looking up these rows, one after another, will read.
  void Prefetch(Terms rows) const;
  // For a set in which nothing is ever looked up: adds the row even if it is there.
  uint32_t Append(Terms row);
  // Frees the hash table, which the next look-up makes again.
  void Shrink() { buckets_ = std::vector<uint32_t>(); }
  // Keeps the rows whose number passes, and numbers them anew. It allocates nothing.
  template <typename Keeps>
  void Filter(Keeps keeps) {
    uint32_t kept = 0;
    for (uint32_t number = 0; number < size_; ++number) {
      if (!keeps(number)) continue;
      for (size_t i = 0; i < width_; ++i) terms_.Set(size_t{kept} * width_ + i, (*this)[number][i]);
      ++kept;
    }
    size_ = kept;
    terms_.resize(size_t{kept} * width_);
    if (kept == 0) terms_ = {};
    Shrink();
  }

  void Trace(Tracer& tracer) { terms_.Trace(tracer); }
  size_t Bytes() const { return terms_.Bytes() + buckets_.capacity() * sizeof(uint32_t); }

 private:
  // So few rows are compared one by one.
  static constexpr uint32_t kMostScanned = 6;

  bool Has(uint32_t number, Terms row) const;
  uint32_t Scan(Terms row) const;
  uint32_t& BucketOf(Terms row, uint32_t& tag);
  void Rehash();

  uint32_t width_;
  uint32_t size_ = 0;
  TermVector terms_;
  // 0 if free. Else number + 1 in the bits that index a bucket, and more of the hash above them.
  std::vector<uint32_t> buckets_;
};

}  // namespace lnf::logic
