// An immutable map from canonical terms to terms, which it never reduces.
//
// It is a hash trie of ordinary constructions, so a map is itself a term: keep term() in a slot, a
// Root, a Foreign or another map. An update takes O(log n), and shares the rest with the old map.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/known.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

class PersistentMap {
 public:
  struct Entry {
    Term key, value;
  };

  // The empty map, whose term is [].
  PersistentMap() = default;
  // `term` is the term() of a map.
  explicit PersistentMap(Term term) : root_(term) {}

  // Always reduced. Maps with the same keys have the same shape, so `=` compares their contents,
  // unless two keys have the same hash.
  Term term() const { return root_; }
  bool empty() const { return root_ == kNil; }
  size_t size() const;

  // Null if the key is absent.
  Term Find(Term key) const;
  [[nodiscard]] PersistentMap Set(Heap& heap, Term key, Term value) const;
  [[nodiscard]] PersistentMap Erase(Heap& heap, Term key) const;

  // In the order of their hashes, which no result should depend on.
  std::vector<Entry> Entries() const;
  // In the standard order of their keys.
  std::vector<Entry> SortedEntries(Heap& heap) const;

 private:
  Term root_ = kNil;
};

}  // namespace lnf
