// Shared by the functors that walk along lists.
#pragma once

#include <cstddef>

#include "reducer/functor.h"

namespace lnf {

// The most items that a functor passes in one firing. Then it returns Again(), so that a cyclic
// list can be interrupted.
inline constexpr int kItemsPerFiring = 256;

// The result of a call that found the reduced term `found` where a list had to go on.
inline Term NoList(Redex& r, Term found) {
  return found.IsHeld() ? r.HeldBy(found) : r.Stuck("a list is needed");
}

// For a reduced `list` that is no pair: `result` if it is [].
inline Term AtEnd(Redex& r, Term list, Term result) {
  return list == kNil ? result : NoList(r, list);
}

// A term that a functor has the machine reduce for it. It takes two scratch slots from `slot` on.
class Question {
 public:
  static constexpr uint8_t kSlots = 2;

  Question(Redex& r, size_t slot) : r_(r), slot_(slot) {}

  // The request to return; the next firing has the answer.
  Term Ask(Term term) {
    r_[slot_] = term;
    r_[slot_ + 1] = kTrue;
    return Redex::Reduce(slot_);
  }
  bool asked() const { return r_[slot_ + 1] != kNil; }
  // In lazy normal form, and perhaps held.
  Term answer() const { return r_[slot_]; }
  void Forget() { r_[slot_] = r_[slot_ + 1] = kNil; }

 private:
  Redex& r_;
  size_t slot_;
};

}  // namespace lnf
