// What one search wants of tables: its branches that sleep until a table changes, and the blocked
// branches of tables whose leaves it has the machine reduce.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "reducer/functor.h"
#include "stdlib/logic/tables/table_pool.h"
#include "stdlib/logic/turns/turns.h"

namespace lnf::logic {

// The search's turns and pool keep all that it points to.
class TableDemand {
 public:
  struct Sleeper {
    Branch* branch;
    Table* table;
    uint32_t version;  // that it has seen

    bool has_news() const { return table->version() != version; }
  };

  bool empty() const { return sleepers_.empty(); }
  std::span<const Sleeper> sleepers() const { return sleepers_; }
  void AddSleeper(Branch& branch, Table& table) {
    sleepers_.push_back({&branch, &table, table.version()});
  }
  // Queues those that have news, and returns whether there were any.
  bool WakeSleepers(Turns& turns);

  bool has_blocked() const { return !blocked_.empty(); }
  void AddBlocked(Branch& branch) { blocked_.push_back(&branch); }
  // The leaves of the first few, or of only the first.
  std::vector<Term> Leaves(bool only_first) const;
  // Queues those of the first few whose leaves are reduced, and returns whether there were any.
  bool Unblock(Redex& r, TablePool& pool);
  // Sends the first to the back, after it has waited so many steps.
  void Postpone(TablePool& pool, uint64_t steps);
  // Finds the blocked branches that the sleepers' tables need: all, or the nearest. Returns a
  // measure of the work.
  size_t FindBlocked(bool all);

  // Tells all of them that they have waited so many steps, so that their alternatives get a turn.
  void Neglect(Turns& turns, TablePool& pool, uint64_t steps);

  size_t Bytes() const {
    return sleepers_.capacity() * sizeof(Sleeper) + blocked_.capacity() * sizeof(void*);
  }

 private:
  std::span<Branch* const> FirstFew() const;

  std::vector<Sleeper> sleepers_;
  std::vector<Branch*> blocked_;  // the first is at the back
  size_t walks_ = 0;
};

}  // namespace lnf::logic
