// The collector: precise, copying and generational.
//
// Invariants:
//  1. It runs only between steps. Every live term is then reachable from a Root or the running
//     stack.
//  2. An old node that points to a young one is in Heap::remembered_ or, if it is an indirection,
//     in the list Nursery::updated. A Foreign that does is touched; a Root that does is listed as
//     written. A minor collection visits those and the running stack, and nothing else that is old.
//  3. What they reach is promoted at once, since it will outlive the next collection anyway.
//  4. What only the stack reaches stays young for one more collection, even through a major one.
//     Otherwise the tail of a lazy list would be promoted, and once updated would drag every later
//     cell into the old generation.
//  5. No indirection is copied, nor a selection (see selection.h) whose subject is there. Pinned
//     nodes, Foreigns among them, are old from birth and never move.
//  6. All the room that copying can need is reserved before anything moves.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/memory/heap.h"
#include "runtime/memory/old_space.h"

namespace lnf {

// One collection.
class Collector {
 public:
  static constexpr size_t kSurvivorWords = (size_t{2} << 20) / sizeof(Term);
  static constexpr size_t kMaxNurseryWords = (size_t{16} << 20) / sizeof(Term);

  Collector(Heap& heap, bool major);

  void Run() noexcept;
  // What it cost, in words copied.
  size_t work() const { return copied_words_ + skimmed_words_ / 4; }

  // For Tracer::Visit.
  bool Visit(Term& slot);
  void NoteSkimmed(size_t words) { skimmed_words_ += words; }

 private:
  template <bool kMajor>
  void Evacuate(Term& slot, bool may_stay_young);
  template <bool kMajor>
  size_t Scan(Node* node, bool young);
  template <bool kMajor>
  void Drain();
  bool MaySelect(Node& node) const;
  Term Selected(Node& node) const;
  void Mark(Node* pinned);
  void Trace(Foreign& foreign);
  void VisitRoots();
  void VisitRemembered();
  void SweepCanonical();
  void SweepForeigns();
  Term Survivor(Term term) const;

  bool InFromSpace(const Node* node) const {
    return std::bit_cast<uintptr_t>(node) - from_start_ < from_bytes_;
  }
  bool InSurvivors(const Node* node) const {
    return std::bit_cast<uintptr_t>(node) - std::bit_cast<uintptr_t>(survivors_) <
           kSurvivorWords * sizeof(Term);
  }

  Heap& heap_;
  OldSpace& old_;
  bool major_;
  bool on_stack_ = false;
  uintptr_t from_start_;
  uintptr_t from_bytes_;
  Term* survivors_;
  Term* survivor_scan_;
  Term* survivor_next_;
  OldSpace::Cursor old_scan_;
  Node* marked_ = nullptr;  // pinned nodes yet to be scanned, linked through their marks
  size_t copied_words_ = 0;
  size_t skimmed_words_ = 0;
};

}  // namespace lnf
