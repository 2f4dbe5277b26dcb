#include "stdlib/everyday/collections/key_index.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/hash/hash.h"
#include "runtime/memory/canonical.h"
#include "stdlib/everyday/collections/gathering.h"
#include "stdlib/everyday/collections/key.h"

namespace lnf::everyday {
namespace {

// A fingerprint is the key itself if that is not on the heap. Else it has one of these tags, which
// no such key has: a whole string of up to seven bytes, or a hash that other keys may share.
constexpr uint64_t kWholeTag = Term::kConstructionTag, kHashTag = Term::kValueTag;

// The key is a string, or canonical.
uint64_t FingerprintOf(Term key) {
  if (!key.IsNode()) return key.bits();
  if (!key.IsString()) return CanonicalHash(key) << 3 | kHashTag;
  const std::string_view text = key.string();
  if (text.size() >= sizeof(Term))
    return absl::Hash<absl::string_view>()({text.data(), text.size()}) << 3 | kHashTag;
  return (text.empty() ? 0 : (*key.node())[1].bits() << 8) | text.size() << 3 | kWholeTag;
}

}  // namespace

size_t KeyIndex::Home(uint64_t fingerprint) const {
  return absl::Hash<uint64_t>()(fingerprint) & (buckets_.size() - 1);
}

void KeyIndex::Grow(Heap& heap) {
  const size_t count = std::max<size_t>(8, 2 * buckets_.size());
  heap.Require(count * sizeof(Bucket));
  for (const Bucket& bucket : std::exchange(buckets_, std::vector<Bucket>(count))) {
    if (bucket.fingerprint == 0) continue;
    size_t at = Home(bucket.fingerprint);
    while (buckets_[at].fingerprint != 0) at = (at + 1) & (count - 1);
    buckets_[at] = bucket;
  }
}

void KeyIndex::Prefetch(Term key) const {
  if (IsSimpleKey(key) && !buckets_.empty())
    __builtin_prefetch(&buckets_[Home(FingerprintOf(key))]);
}

size_t KeyIndex::Insert(Heap& heap, Term key) {
  if (4 * size() >= 3 * buckets_.size()) Grow(heap);
  if (!IsSimpleKey(key)) key = InternKey(heap, key);
  const uint64_t fingerprint = FingerprintOf(key);
  size_t at = Home(fingerprint);
  for (; buckets_[at].fingerprint != 0; at = (at + 1) & (buckets_.size() - 1)) {
    const Bucket& bucket = buckets_[at];
    if (bucket.fingerprint != fingerprint) continue;
    if ((fingerprint & Term::kTagMask) != kHashTag ||
        CompareKeys(heap, key, keys_[bucket.number]) == 0) {
      return bucket.number;
    }
  }
  Reserve(heap, keys_, 1);
  buckets_[at] = {fingerprint, size()};
  keys_.push_back(key);
  return size() - 1;
}

}  // namespace lnf::everyday
