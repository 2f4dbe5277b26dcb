// Which of some branches runs, and when one is split.
//
// Branches take turns of one time slice. One whose oldest alternative has waited too long hands it
// to a new branch, so every alternative is reached in the end. Two more rules make that soon:
//
// - The leftmost branch gets extra turns, as many steps as all others take. So an answer that is
//   near in depth-first order comes however many branches there are.
// - A branch that sinks ever deeper suggests an infinite search. Its steps buy as many in hasty
//   turns, which are short and split at once: breadth first, for the answers near the root.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/memory/heap.h"
#include "stdlib/logic/turns/branch.h"

namespace lnf::logic {

// A member of a Foreign. A branch that it has made has the turn, is in the queue, is detached, or
// has been discarded.
class Turns {
 public:
  explicit Turns(Heap& heap) : heap_(heap) {}

  // Detached, with an empty store.
  Branch& NewBranch(Table* owner);
  // Makes the first branch the leftmost one. Without this, there are no extra turns.
  void Lead(Branch& branch) { leader_ = &branch; }
  void Enqueue(Branch& branch);
  void Discard(Branch& branch);

  Branch* current() const { return current_; }
  // Those that have not been discarded.
  size_t live() const { return branches_.size() - unused_.size(); }
  std::span<Branch* const> queue() const { return std::span(queue_).subspan(queue_front_); }
  // Those in the queue but the current one.
  size_t others() const { return queue().size() - (turn_ == Turn::kExtra ? 1 : 0); }
  bool can_run() const { return current_ != nullptr || !queue().empty(); }
  // The steps that are left of the turn.
  int64_t fuel() const { return fuel_; }

  // Gives the turn to the next in the queue, or to a detached branch.
  void Begin(uint64_t slice);
  void Begin(uint64_t slice, Branch& branch);
  void Spend(uint64_t steps);
  void Shorten(int64_t steps) { fuel_ -= steps; }
  bool IsOver() const { return fuel_ <= 0 || IsPilingUp(); }

  // These end the turn. End() queues the branch, and returns how many it split off.
  size_t End();
  // Null in an extra turn, since the branch is then in the queue too.
  Branch* Detach();
  // For a branch that has nothing left to try.
  void Retire();

  // Tells that a detached branch has waited so many steps. Returns how many it split off.
  size_t Neglect(Branch& branch, uint64_t steps);

  // Takes over all branches of another that has no leader.
  void Absorb(Turns& other);
  // Forgets all branches, and frees their stores now.
  void Clear();

  void Trace(Tracer& tracer) { branches_.Trace(tracer); }
  size_t Bytes() const {
    return branches_.Bytes() + (unused_.capacity() + queue_.capacity()) * sizeof(void*);
  }

 private:
  enum class Turn : uint8_t { kOrdinary, kHasty, kExtra };

  void Start(Branch& branch, Turn turn, uint64_t steps);
  bool IsPilingUp() const;
  bool HasWaitedLong(Branch& branch) const;
  size_t Split(Branch& branch);
  void Weigh(Branch& branch);
  void Unlink(Branch& branch);

  Heap& heap_;
  uint64_t slice_ = 1;
  TermVector branches_;
  std::vector<Branch*> unused_;
  std::vector<Branch*> queue_;
  size_t queue_front_ = 0;
  uint64_t clock_ = 0;
  size_t copied_ = 0;         // the weight of all branches
  Branch* leader_ = nullptr;  // the leftmost
  uint64_t lag_ = 0;          // the steps that it is owed
  int64_t haste_ = 0;         // the steps that may yet be taken in hasty turns

  Branch* current_ = nullptr;
  Turn turn_ = Turn::kOrdinary;
  int64_t fuel_ = 0;
  size_t choices_at_start_ = 0;
};

// Moves the items of one vector to another, in no order, at the cost of the shorter.
template <typename Vector>
void Pour(Vector& from, Vector& into) {
  if (from.size() > into.size()) std::swap(from, into);
  for (size_t i = 0; i < from.size(); ++i) into.push_back(from[i]);
  from = Vector();
}

}  // namespace lnf::logic
