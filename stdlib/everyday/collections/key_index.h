// A hash table of keys (key.h), numbered in the order in which they first come, for a Foreign.
//
// Unlike a TermIndex, it does not make strings canonical, and it settles most searches in the one
// line of the cache where they start.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/memory/heap.h"

namespace lnf::everyday {

class KeyIndex {
 public:
  // The key's number, which is the former size() if it is new.
  size_t Insert(Heap& heap, Term key);

  // Starts to fetch what Insert() will look at first.
  void Prefetch(Term key) const;

  size_t size() const { return keys_.size(); }
  Term operator[](size_t number) const { return keys_[number]; }

  void Trace(Tracer& tracer) { keys_.Trace(tracer); }
  size_t Bytes() const { return keys_.Bytes() + buckets_.capacity() * sizeof(Bucket); }

 private:
  struct Bucket {
    uint64_t fingerprint = 0;  // 0 if the bucket is free
    size_t number = 0;
  };

  size_t Home(uint64_t fingerprint) const;
  void Grow(Heap& heap);

  TermVector keys_;
  std::vector<Bucket> buckets_;
};

}  // namespace lnf::everyday
