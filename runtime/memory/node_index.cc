#include "runtime/memory/node_index.h"

#include <bit>

namespace lnf {

uint32_t& NodeIndex::Bucket(Term term) {
  const size_t mask = buckets_.size() - 1;
  size_t index = (term.bits() * 0x9e3779b97f4a7c15 >> 32) & mask;
  while (buckets_[index] != 0 && terms_[buckets_[index] - 1] != term) index = (index + 1) & mask;
  return buckets_[index];
}

void NodeIndex::Refresh() {
  if (!stale_ && size() * 2 < buckets_.size()) return;
  buckets_.assign(std::bit_ceil(size() * 2 + 8), 0);
  for (uint32_t i = 0; i < size(); ++i) Bucket(terms_[i]) = i + 1;
  stale_ = false;
}

size_t NodeIndex::Find(Term term) {
  Refresh();
  return size_t{Bucket(term)} - 1;
}

size_t NodeIndex::Insert(Term term) {
  Refresh();
  uint32_t& bucket = Bucket(term);
  if (bucket == 0) {
    terms_.push_back(term);
    bucket = static_cast<uint32_t>(size());
  }
  return bucket - 1;
}

}  // namespace lnf
