// The work for some tables that is ready, and has no branch yet.
//
// New tables go first, so that a consumer finds many rows when it wakes, but they get only so many
// steps for each of the consumers'. Consumers run in rounds, those of the latest tables first. One
// that wakes meanwhile is in the next round, so that none waits for ever.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "stdlib/logic/tables/table.h"
#include "stdlib/logic/turns/turns.h"

namespace lnf::logic {

class Agenda {
 public:
  // A consumer of the table or, with kNoRow, the start of the table's own clauses.
  struct Task {
    Table* table;
    uint32_t consumer;
    uint64_t rank;  // the greatest is taken first
  };

  bool empty() const { return !has_starts() && !has_consumers(); }
  void AddStart(Table& table) { starts_.push_back(&table); }
  void AddConsumer(Table& table, uint32_t consumer) {
    const Table& owner = *table.progress().consumers[consumer].owner;
    next_round_.push_back(
        {&table, consumer,
         owner.progress().serial << 32 | ~static_cast<uint32_t>(next_round_.size())});
  }

  Task Take() {
    took_start_ = has_starts() && (start_credit_ > 0 || !has_consumers());
    if (took_start_) {
      Table* const table = starts_[first_start_++];
      if (first_start_ * 2 >= starts_.size()) DropTakenStarts();
      return {table, kNoRow, 0};
    }
    if (round_.empty()) {
      round_.swap(next_round_);
      std::ranges::reverse(round_);
      if (!std::ranges::is_sorted(round_, {}, &Task::rank))
        std::ranges::sort(round_, {}, &Task::rank);
      start_credit_ = kLeastCredit;
    }
    const Task task = round_.back();
    round_.pop_back();
    return task;
  }
  // The steps of the task that was taken last.
  void Spend(int64_t steps) { start_credit_ += took_start_ ? -steps : kStartShare * steps; }

  void Absorb(Agenda& other) {
    DropTakenStarts();
    other.DropTakenStarts();
    Pour(other.starts_, starts_);
    Pour(other.round_, round_);
    Pour(other.next_round_, next_round_);
  }

  size_t Bytes() const {
    return starts_.capacity() * sizeof(void*) +
           (round_.capacity() + next_round_.capacity()) * sizeof(Task);
  }

 private:
  static constexpr int64_t kLeastCredit = 4096;
  static constexpr int64_t kStartShare = 4;

  bool has_starts() const { return first_start_ < starts_.size(); }
  bool has_consumers() const { return !round_.empty() || !next_round_.empty(); }
  void DropTakenStarts() {
    starts_.erase(starts_.begin(), starts_.begin() + static_cast<ptrdiff_t>(first_start_));
    first_start_ = 0;
  }

  std::vector<Table*> starts_;
  size_t first_start_ = 0;
  std::vector<Task> round_;  // from the back
  std::vector<Task> next_round_;
  int64_t start_credit_ = kLeastCredit;
  bool took_start_ = false;
};

}  // namespace lnf::logic
