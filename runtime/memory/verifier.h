// Checks the heap against the invariants of term.h and collector.h, and ends the process at the
// first that fails.
#pragma once

#include <vector>

#include "runtime/memory/hash_table.h"
#include "runtime/memory/heap.h"

namespace lnf {

class HeapVerifier {
 public:
  explicit HeapVerifier(Heap& heap) : heap_(heap) {}

  // The term itself: its tag, its place and its node's header.
  void CheckTerm(Term term) const;
  // All that the roots and `stack` reach, but for what Foreigns hold.
  void CheckReachable(Terms stack);

 private:
  void CheckPlace(const Node* node) const;
  void CheckFields(Node& node, const HashSet<const Node*>& remembered) const;

  Heap& heap_;
};

}  // namespace lnf
