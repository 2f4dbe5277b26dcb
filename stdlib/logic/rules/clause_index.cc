#include "stdlib/logic/rules/clause_index.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <string_view>
#include <utility>

#include "runtime/memory/canonical.h"

namespace lnf::logic {

Key KeyOfAtom(Term term) {
  const auto key = [](uint64_t hash) { return Seen(CanonicalHash(Term::FromBits(hash | 1))); };
  if (term.IsString()) return key(std::hash<std::string_view>()(term.string()));
  if (term.IsFloat()) return key((*term.node())[0].bits());
  if (term.Is(Kind::kInteger)) return key((*term.node())[1].bits() << 1);
  if (term.Is(Kind::kRatio)) return key(KeyOf(term.hd()) * 62 + KeyOf(term.tl()) * 2);
  return kAnyKey;
}

ClauseIndex::ClauseIndex(Clauses clauses, std::span<const Key> keys) : buckets_(8) {
  for (size_t i = 0; i < keys.size(); ++i) {
    if (keys[i] == kAnyKey) {
      open_.push_back(clauses[i]);
      continue;
    }
    if (keys_ * 3 >= buckets_.size() * 2) Rehash(buckets_.size() * 2);
    Bucket& bucket = BucketOf(keys[i]);
    bucket.key = keys[i];
    keys_ += bucket.size++ == 0 ? 1 : 0;
  }
  uint32_t end = 0;
  for (Bucket& bucket : buckets_) bucket.begin = end += bucket.size;
  grouped_.resize(end);
  for (size_t i = keys.size(); i-- > 0;) {
    if (keys[i] != kAnyKey) grouped_[--BucketOf(keys[i]).begin] = clauses[i];
  }
}

ClauseIndex::Bucket& ClauseIndex::BucketOf(Key key) {
  const size_t mask = buckets_.size() - 1;
  size_t index = CanonicalHash(Term::FromBits(key << 1 | 1)) & mask;
  while (buckets_[index].key != key && buckets_[index].key != kAnyKey) index = (index + 1) & mask;
  return buckets_[index];
}

void ClauseIndex::Rehash(size_t capacity) {
  for (const Bucket& bucket : std::exchange(buckets_, std::vector<Bucket>(capacity))) {
    if (bucket.key != kAnyKey) BucketOf(bucket.key) = bucket;
  }
}

Clauses ClauseIndex::Find(Key key) {
  const Bucket& bucket = BucketOf(key);
  if (bucket.size == 0) return open_;
  const Clauses keyed = Clauses(grouped_).subspan(bucket.begin, bucket.size);
  if (open_.empty()) return keyed;
  std::vector<uint32_t>& merged = merged_[key];
  if (merged.empty()) {
    merged.reserve(keyed.size() + open_.size());
    std::ranges::merge(keyed, open_, std::back_inserter(merged));
    merged_bytes_ += merged.size() * sizeof(uint32_t) + 2 * sizeof(merged);
  }
  return merged;
}

size_t ClauseIndex::Bytes() const {
  return sizeof(*this) + buckets_.size() * sizeof(Bucket) +
         (grouped_.size() + open_.size()) * sizeof(uint32_t) + merged_bytes_;
}

}  // namespace lnf::logic
