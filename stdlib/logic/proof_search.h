// One search for the items of a set, or for one proof. It runs its own branches, and while any of
// them waits for a table, those of that table's pool for as many steps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "reducer/functor.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/sleeping_searches.h"
#include "stdlib/logic/table_demand.h"
#include "stdlib/logic/turns/turns.h"

namespace lnf::logic {

class ProofSearch final : public Foreign {
 public:
  // `parameters` is a TUPLE, or [] if the query has none.
  ProofSearch(Machine& machine, const Query& query, Term parameters);
  // A search with the one item TRUE if the goal has a proof.
  ProofSearch(Machine& machine, Term goal);
  ~ProofSearch() override { StopSleeping(); }

  // Does a bounded amount of work for the functor that is firing, whose scratch `slot` it uses.
  // Returns a request, or the rest of the list: [], a held term, or an item and a call of
  // C-LIST-OF.
  Term Advance(Redex& r, size_t slot);

  const Turns& turns() const { return turns_; }
  const TableDemand& demand() const { return demand_; }

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;
  // TUPLE n query parameters: the items after the first n.
  Term Spelling(Heap& heap) override;

 private:
  enum class State : uint8_t { kNew, kRunning, kBroken };
  // What it has asked the machine for.
  enum class Request : uint8_t {
    kNothing,
    kOwnLeaf,    // that of the current branch
    kTableLeaf,  // a turn for that of one blocked branch
    kAnyNews,    // it has nothing to do until a table changes or a leaf is reduced
  };

  // Those that return a term return null to go on.
  void Start();
  void Abort();
  Term Work(Redex& r, size_t slot);
  Term RunOwn(Redex& r, size_t slot);
  Term RunTables(Redex& r);
  Term Review(Redex& r);
  Proof Prove(Redex& r, Branch& branch, int64_t fuel);
  void Provide(Branch& branch);
  Term Ask(Redex& r, size_t slot, Word leaf);
  Term Await(Redex& r, Request request, Terms leaves, uint64_t steps);
  void Resume(Redex& r, size_t slot);
  void StopSleeping();
  void CountReductions(uint64_t count);
  uint64_t Patience(uint64_t steps);
  TablePool& pool() { return *(findings_.pool = &findings_.pool->Root()); }
  SleepingSearches& sleeping();
  Term Finish(Redex& r);
  void Clear();

  Heap& heap_;
  Machine& machine_;
  Workspace& workspace_;
  Term origin_;  // the parameters or the goal, until the search has grown long
  State state_ = State::kNew;
  Findings findings_;
  Turns turns_;
  TableDemand demand_;
  uint64_t answers_ = 0;
  uint64_t reductions_ = 0;  // of leaves

  size_t uncounted_bytes_ = 0;  // growth since the heap last asked
  size_t required_bytes_ = 0;   // how much of that it is known to have room for
  bool is_between_steps_ = false;

  uint64_t clock_ = 0;  // its steps, and those that it has waited
  uint64_t reviewed_at_ = 0;
  uint64_t next_review_ = 0;
  uint64_t next_table_leaf_ = 0;
  int64_t owed_to_tables_ = 0;

  Request request_ = Request::kNothing;
  uint32_t process_ = 0;  // that sleeps for it, or 0
  std::weak_ptr<SleepingSearches> sleeps_among_;
  uint64_t asked_at_ = 0;
  uint64_t asked_for_ = 0;
  size_t blocked_turns_ = 0;  // in a row, which ended with a leaf still unreduced
  size_t stalls_ = 0;         // the same, where the machine had nothing that it could reduce
};

}  // namespace lnf::logic
