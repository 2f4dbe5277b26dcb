#include "stdlib/logic/tables/row_set.h"

#include <bit>

namespace lnf::logic {
namespace {

uint64_t HashOf(Terms row) {
  uint64_t hash = 0;
  for (const Term term : row) hash = (hash + CanonicalHash(term)) * 0x9e3779b97f4a7c15;
  return hash;
}

}  // namespace

inline bool RowSet::Has(uint32_t number, Terms row) const {
  const Term* own = (*this)[number].data();
  for (const Term term : row) {
    if (*own++ != term) return false;
  }
  return true;
}

uint32_t RowSet::Scan(Terms row) const {
  for (uint32_t number = 0; number < size_; ++number) {
    if (Has(number, row)) return number;
  }
  return kNoRow;
}

inline uint32_t& RowSet::BucketOf(Terms row, uint32_t& tag) {
  assert(row.size() == width_);
  if (size_t{size_} * 2 >= buckets_.size()) Rehash();
  const uint64_t hash = HashOf(row);
  const auto mask = static_cast<uint32_t>(buckets_.size() - 1);
  tag = hash & ~mask;
  for (uint32_t index = hash >> 32 & mask;; index = (index + 1) & mask) {
    uint32_t& bucket = buckets_[index];
    if (bucket == 0 || ((bucket & ~mask) == tag && Has((bucket & mask) - 1, row))) return bucket;
  }
}

void RowSet::Rehash() {
  if (size_ >= UINT32_MAX / 2) throw OutOfMemory("a table has more than two billion rows");
  Shrink();
  buckets_.resize(std::bit_ceil(size_t{size_} * 2 + 1));
  const auto mask = static_cast<uint32_t>(buckets_.size() - 1);
  for (uint32_t number = 0; number < size_; ++number) {
    const uint64_t hash = HashOf((*this)[number]);
    uint32_t index = hash >> 32 & mask;
    while (buckets_[index] != 0) index = (index + 1) & mask;
    buckets_[index] = (hash & ~mask) | (number + 1);
  }
}

void RowSet::Prefetch(Terms rows) const {
  if (buckets_.empty()) return;
  const auto mask = static_cast<uint32_t>(buckets_.size() - 1);
  for (size_t at = 0; at < rows.size(); at += width_) {
    __builtin_prefetch(&buckets_[HashOf(rows.subspan(at, width_)) >> 32 & mask]);
  }
  for (size_t at = 0; at < rows.size(); at += width_) {
    const uint64_t hash = HashOf(rows.subspan(at, width_));
    const uint32_t bucket = buckets_[hash >> 32 & mask];
    if (bucket != 0 && ((bucket ^ hash) & ~mask) == 0)
      __builtin_prefetch((*this)[(bucket & mask) - 1].data());
  }
}

uint32_t RowSet::Find(Terms row) {
  if (size_ <= kMostScanned) return Scan(row);
  uint32_t tag = 0;
  const uint32_t bucket = BucketOf(row, tag);
  return bucket == 0 ? kNoRow : bucket - tag - 1;
}

std::pair<uint32_t, bool> RowSet::Insert(Terms row) {
  if (size_ <= kMostScanned) {
    const uint32_t number = Scan(row);
    return number == kNoRow ? std::pair(Append(row), true) : std::pair(number, false);
  }
  uint32_t tag = 0;
  uint32_t& bucket = BucketOf(row, tag);
  if (bucket != 0) return {bucket - tag - 1, false};
  const uint32_t number = Append(row);
  bucket = tag | (number + 1);
  return {number, true};
}

uint32_t RowSet::Append(Terms row) {
  assert(row.size() == width_);
  // Making room first leaves no half row behind a failed allocation.
  if (terms_.Bytes() < (terms_.size() + width_) * sizeof(Term)) {
    terms_.reserve(2 * terms_.size() + width_);
  }
  for (const Term term : row) terms_.push_back(term);
  return size_++;
}

}  // namespace lnf::logic
