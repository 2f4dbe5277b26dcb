// One search for the items of a set, or for one proof: its branches, their turns, and the tables
// that they are filling.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "reducer/functor.h"
#include "runtime/memory/canonical.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/rules/predicate.h"
#include "stdlib/logic/store/branch.h"

namespace lnf::logic {

class ProofSearch : public Foreign, public ProofClient {
 public:
  // `parameters` is a TUPLE, or [] if the query has none.
  ProofSearch(Machine& machine, const Query& query, Term parameters);
  // A search with the one item TRUE if the goal has a proof.
  ProofSearch(Machine& machine, Term goal);

  // Does a bounded amount of work for the functor that is firing, whose scratch `slot` it uses.
  // Returns a request, or the rest of the list: [], a held term, or an item and a call of
  // C-LIST-OF.
  Term Advance(Redex& r, size_t slot);

  const Query& query() const override { return *query_; }
  bool is_distinct() const override { return is_distinct_; }
  bool IsNew(Term frozen) override {
    const size_t before = seen_.size();
    return seen_.Insert(frozen) == before;
  }
  void CountReduction() override;
  void Keep(const Predicate& predicate) override;
  void Report(Term stuck) override {
    if (!problem_) problem_ = stuck;
  }
  bool has_problem() const override { return static_cast<bool>(problem_); }
  Table& TableFor(Predicate& predicate, Term call, size_t variables) override;
  void Record(Table& table, Terms answer) override;

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;
  // TUPLE n query parameters: the items after the first n.
  Term Spelling(Heap& heap) override;

 private:
  enum class State : uint8_t { kNew, kRunning, kBroken };
  enum class Turn : uint8_t { kOrdinary, kHasty, kExtra };

  // proof_search.cc
  void Start();
  void Provide(Branch& branch);
  Term Work(Redex& r, size_t slot);
  Term Ask(Redex& r, size_t slot, Word leaf);
  void Resume(Redex& r, size_t slot);
  Term Finish(Term rest);
  void Clear();

  // turns.cc
  size_t Queued() const { return queue_.size() - queue_front_; }
  size_t Others() const { return Queued() - (turn_ == Turn::kExtra ? 1 : 0); }
  void BeginTurn();
  void Spend(uint64_t steps);
  bool IsPilingUp() const;
  void EndTurn();
  bool HasWaitedLong(Branch& branch) const;
  void Split(Branch& branch);
  void Unlink(Branch& branch);
  Branch& NewBranch(Table* owner);
  void Enqueue(Branch& branch);
  void Retire();
  void Discard(Branch& branch);

  // completion.cc
  void Starve(Table& table);
  void Sleep(Branch& branch, Table& table);
  void Rest(Branch& branch);
  void CompleteWhatIsIdle();
  bool IsIdle(Table& table, std::vector<Table*>& group);
  void Complete(Table& table);

  Heap& heap_;
  Machine& machine_;
  Workspace& workspace_;
  const Query* query_ = nullptr;
  Term origin_;  // the parameters or the goal, until the search has grown long
  bool is_distinct_ = false;
  State state_ = State::kNew;
  uint64_t answers_ = 0;
  Term problem_;
  TermIndex seen_;
  TermVector kept_;
  size_t uncounted_bytes_ = 0;  // growth since the heap last asked
  size_t required_bytes_ = 0;   // how much of that it is known to have room for
  bool is_between_steps_ = false;

  TermVector branches_;
  std::vector<Branch*> unused_;
  std::vector<Branch*> queue_;
  size_t queue_front_ = 0;
  size_t own_branches_ = 0;  // that are not a table's
  uint64_t clock_ = 0;
  size_t copied_ = 0;         // the weight of all branches
  Branch* leader_ = nullptr;  // the leftmost
  uint64_t lag_ = 0;          // the steps that it is owed
  int64_t haste_ = 0;         // the steps that may yet be taken in hasty turns

  // The turn.
  Branch* current_ = nullptr;
  Turn turn_ = Turn::kOrdinary;
  int64_t fuel_ = 0;
  size_t choices_at_start_ = 0;
  Word asked_ = kNone;  // the leaf that the machine is reducing
  uint64_t asked_at_ = 0;
  uint64_t reductions_ = 0;  // of leaves
  size_t stalls_ = 0;        // turns in a row in which the machine had nothing that it could reduce

  TableSet tables_;
  std::vector<Table*> incomplete_;
  std::vector<Table*> resting_;  // tables whose last running branch has stopped
  size_t awake_ = 0;             // the branches of all tables that can run
  uint64_t completion_work_ = 0;
};

}  // namespace lnf::logic
