// Decides which calls in rules are reduced as soon as they are made.
//
// A lazy call costs several times what a small function does. So an instruction begins by trying
// its calls at once, for a bounded number of steps and short of any effect. The first that takes
// more makes it lazy. It is eager again once every call that it has made lately was needed before
// its next one.
#pragma once

#include <cstdint>
#include <span>

#include "stdlib/logic/rules/rule.h"
#include "stdlib/logic/store/workspace.h"

namespace lnf::logic {

class Speculator {
 public:
  Speculator(const Heap& heap, Workspace& workspace)
      : recent_(workspace.recent_calls), epoch_(heap.epoch()) {}

  static bool IsEager(const Instruction& site) { return site.needed_in_a_row >= kConvincing; }
  static bool IsPromising(const Instruction& site) { return site.is_promising; }
  static void NoteUnfinished(const Instruction& site) {
    site.needed_in_a_row = 0;
    site.is_promising = false;
  }

  void NoteLazy(const Instruction& site, Term call) {
    if (site.is_awaited) site.needed_in_a_row = 0;
    site.is_awaited = true;
    PlaceOf(call) = {call, epoch_, &site};
  }
  void NoteNeeded(Term call) {
    const Workspace::RecentCall& recent = PlaceOf(call);
    if (recent.call != call || recent.epoch != epoch_ || !recent.site->is_awaited) return;
    recent.site->is_awaited = false;
    ++recent.site->needed_in_a_row;
  }

 private:
  static constexpr uint8_t kConvincing = 16;

  // By bits of its address that are the same in every run.
  Workspace::RecentCall& PlaceOf(Term call) const {
    return recent_[call.bits() / sizeof(Term) % recent_.size()];
  }

  std::span<Workspace::RecentCall> recent_;
  uint64_t epoch_;
};

}  // namespace lnf::logic
