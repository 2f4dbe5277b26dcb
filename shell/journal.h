// How the running statement's actions have ended, so that it can be reduced again without them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>

#include "absl/status/statusor.h"
#include "runtime/memory/heap.h"

namespace lnf {

// It stops growing at a few megabytes, so that a loop of actions runs in bounded memory.
class Journal {
 public:
  void Clear() {
    records_.clear();
    count_ = bytes_ = 0;
  }
  bool empty() const { return count_ == 0; }
  void Note(Heap& heap, const absl::StatusOr<Term>& outcome);

  void Rewind() { replay_ = Cursor{0, 0}; }
  void StopReplaying() { replay_.reset(); }
  bool is_replaying() const { return replay_.has_value(); }
  // The next action's outcome. It is kCancelled if that is no longer known.
  absl::StatusOr<Term> Next();

 private:
  // Most actions succeed with the result [], and have none.
  struct Record {
    uint64_t action;
    absl::Status status;
    Root result;
  };
  struct Cursor {
    uint64_t action;
    size_t record;
  };

  std::deque<Record> records_;
  uint64_t count_ = 0;
  size_t bytes_ = 0;
  std::optional<Cursor> replay_;
};

}  // namespace lnf
