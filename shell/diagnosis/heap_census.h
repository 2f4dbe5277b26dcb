// What a sample of the heap is made of.
#pragma once

#include <cstddef>
#include <map>
#include <utility>

#include "runtime/memory/hash_table.h"
#include "runtime/memory/heap.h"

namespace lnf {

// Nothing may be collected while it lives. It does not look into a Foreign.
class HeapCensus {
 public:
  enum class Class : uint8_t {
    kChain,  // suspended calls that only other suspended calls lead to; by the maker's symbol
    kKept,   // by the symbol of the name that keeps it
    kData,   // all else
  };

  explicit HeapCensus(Heap& heap) : heap_(heap) {}

  // Counts what the term reaches and nothing earlier did, but stops after about `most_bytes`.
  // `keeper` is the definition that has the term as its value, or 0. Gives the bytes.
  size_t Count(Term term, SymbolId keeper, size_t most_bytes);

  std::map<std::pair<Class, SymbolId>, size_t>& bytes() { return bytes_; }

 private:
  Heap& heap_;
  HashSet<const Node*> seen_;
  std::map<std::pair<Class, SymbolId>, size_t> bytes_;
};

}  // namespace lnf
