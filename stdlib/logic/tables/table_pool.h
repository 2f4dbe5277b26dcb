// Incomplete tables, and the branches that fill them.
//
// Any search that waits for one of a pool's tables runs the pool's branches. A search begins a pool
// with its first new table, and pools are merged when one reads a table of another. So no call is
// solved twice, and tables that a search has left unfinished cost the unrelated ones nothing.
//
// This is SLG resolution. Once no table of a strongly connected component can do anything, the
// negations within it are delayed: their proofs go on, and give conditional rows. When there is
// none left to delay, the component is complete, and well_founded.h decides those rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/memory/heap.h"
#include "stdlib/logic/store/workspace.h"
#include "stdlib/logic/tables/agenda.h"
#include "stdlib/logic/tables/table.h"
#include "stdlib/logic/turns/turns.h"

namespace lnf::logic {

class TablePool final : public Foreign {
 public:
  TablePool(Heap& heap, Workspace& workspace) : heap_(heap), workspace_(workspace), turns_(heap) {}

  // The pool that this one has been merged into, or itself.
  TablePool& Root();
  static TablePool& Of(const Table& incomplete) { return incomplete.progress().pool->Root(); }
  // Only this one may have a branch that is running.
  void Absorb(TablePool& other);

  // For the prover. Starts to fill a new table by its generator's clauses, or by proving a frame.
  void Start(Table& table);
  void Start(Table& table, Store& store, Word frame);
  // Notes that `owner` cannot be complete before `table` is.
  static void Depend(Table& owner, Table& table);
  // Puts the proof from a kConsume, kRefute or kAwait frame on to sleep. `sleepers` is the list
  // that it joins, or null to await the table's end.
  void Suspend(Table& owner, Table& table, Store& store, Word frame, uint32_t cursor,
               uint32_t* sleepers);
  void Record(Table& table, Terms row, std::span<const Literal> literals);
  // Rows for a large table are held back, so that their cache misses overlap. This adds them, and
  // returns whether there were any. Call it before the branch stops or sleeps.
  bool Flush();
  // Ends a table early, with the answers that it has.
  void Complete(Table& table);
  // For predicates that its branches call and no other keeps.
  TermVector& kept() { return kept_; }

  // For searches. The branch to run; null if all that is left waits for the machine.
  Branch* Next(uint64_t slice);
  Turns& turns() { return turns_; }
  void Spend(uint64_t steps);
  // These end the turn of that branch: for now, for good, or until the machine has reduced a leaf.
  void EndTurn();
  void Retire();
  void Block(Word leaf);
  bool has_blocked() const { return blocked_ != 0; }
  // For a blocked branch: its leaf has been reduced, or it has waited so many more steps.
  void Unblock(Branch& branch);
  void Neglect(Branch& branch, uint64_t steps);
  // Lets the search for complete tables take so many more steps.
  void Allow(uint64_t steps);
  // The processes of the searches that should look at their tables again. The caller empties it.
  std::vector<uint32_t>& processes_to_wake() { return to_wake_; }

  // For when memory has run out in the middle of a step. Its tables then stay incomplete.
  void Break();
  bool is_broken() const { return is_broken_; }

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

 private:
  void Adopt(Table& table);
  void Add(Table& table, Terms row, std::span<const Literal> literals);
  void BeginTask(uint64_t slice);
  void Wake(Table& table, uint32_t consumer);
  void WakeAll(Table& table, uint32_t& sleepers);
  void WakeSearches(Table& table);
  void Rest(Table& table);
  void Suspect(Table& table);
  void CheckSuspects();
  void Conclude(std::span<Table* const> component);
  void Close(Table& table);
  void Empty();

  Heap& heap_;
  Workspace& workspace_;
  TablePool* merged_into_ = nullptr;
  bool is_broken_ = false;
  // It keeps complete ones too while any is incomplete, since others may point to them.
  TermVector tables_;
  size_t incomplete_ = 0;
  TermVector kept_;
  Table* held_for_ = nullptr;
  std::vector<Term> held_rows_;

  Turns turns_;
  Agenda agenda_;
  bool is_new_task_ = false;   // the current branch came from the agenda
  int64_t agenda_credit_ = 0;  // the steps that such may take before the next one in the queue
  size_t blocked_ = 0;
  std::vector<uint32_t> to_wake_;

  // Tables that may be complete, and those that could not be checked within the allowance.
  std::vector<Table*> suspects_;
  std::vector<Table*> deferred_;
  int64_t allowance_ = 0;
};

}  // namespace lnf::logic
