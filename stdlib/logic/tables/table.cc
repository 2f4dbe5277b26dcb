#include "stdlib/logic/tables/table.h"

#include <algorithm>

namespace lnf::logic {

inline uint32_t& Table::BucketOf(Terms answer) {
  uint64_t hash = 0;
  for (const Term term : answer) hash = (hash + CanonicalHash(term)) * 0x9e3779b97f4a7c15;
  const size_t mask = buckets_.size() - 1;
  size_t index = hash >> 32 & mask;
  while (buckets_[index] != 0 && !std::ranges::equal((*this)[buckets_[index] - 1], answer)) {
    index = (index + 1) & mask;
  }
  return buckets_[index];
}

bool Table::Add(Terms answer) {
  if (size_t{size_} * 2 >= buckets_.size()) {
    if (size_ >= UINT32_MAX / 2) throw OutOfMemory("a table has more than two billion answers");
    buckets_ = std::vector<uint32_t>(std::max<size_t>(4, buckets_.size() * 2));
    for (uint32_t i = 0; i < size_; ++i) BucketOf((*this)[i]) = i + 1;
  }
  uint32_t& bucket = BucketOf(answer);
  if (bucket != 0) return false;
  Touch();
  for (const Term term : answer) rows_.push_back(term);
  bucket = ++size_;
  return true;
}

void Table::Complete() {
  Touch();
  is_complete_ = true;
  buckets_ = std::vector<uint32_t>();
  needs = std::vector<Table*>();
}

}  // namespace lnf::logic
