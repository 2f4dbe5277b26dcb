// Finding the clauses that may match a call, by what the call has at one position.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/memory/hash_table.h"
#include "stdlib/logic/store/word.h"

namespace lnf::logic {

// Terms with different keys do not unify. A term that may turn out to be anything has kAnyKey.
using Key = Word;
inline constexpr Key kAnyKey = 0;

Key KeyOfAtom(Term term);
// `term` is no indirection.
inline Key KeyOf(Term term) {
  if (IsWord(term)) return WordOf(term);
  return term.IsConstruction() ? Header(term.node()->id(), term.node()->size()) : KeyOfAtom(term);
}

// Numbers of clauses, ascending.
using Clauses = std::span<const uint32_t>;

class ClauseIndex {
 public:
  // `keys` has one for each of `clauses`.
  ClauseIndex(Clauses clauses, std::span<const Key> keys);

  // Those with this key or kAnyKey. The span lives as long as the index.
  Clauses Find(Key key);
  // Whether every clause has a key.
  bool is_total() const { return open_.empty(); }
  // Whether none has.
  bool is_void() const { return grouped_.empty(); }
  // How many different ones there are.
  size_t keys() const { return keys_; }
  size_t Bytes() const;

 private:
  struct Bucket {
    Key key = kAnyKey;
    uint32_t begin = 0;
    uint32_t size = 0;
  };

  Bucket& BucketOf(Key key);
  void Rehash(size_t capacity);

  size_t keys_ = 0;
  std::vector<Bucket> buckets_;
  std::vector<uint32_t> grouped_;
  std::vector<uint32_t> open_;
  // A bucket is merged with the open clauses when it is first asked for.
  HashMap<Key, std::vector<uint32_t>> merged_;
  size_t merged_bytes_ = 0;
};

}  // namespace lnf::logic
