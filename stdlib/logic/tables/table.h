// The answers of one call of a tabled predicate, or whether one negated goal has a proof.
//
// Calls and answers are frozen terms: see Transfer::Freeze. A table is incomplete while more
// answers may come; a TablePool fills it until then.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "runtime/memory/heap.h"
#include "stdlib/logic/store/snapshots.h"
#include "stdlib/logic/tables/answer_index.h"
#include "stdlib/logic/tables/row_set.h"

namespace lnf::logic {

struct Branch;
class Table;
class TablePool;

// Whether a row is an answer.
enum class Truth : uint8_t {
  kTrue,
  kConditional,  // if some delayed literals hold, which is known when the table is complete
  kUndefined,    // the well-founded model says neither yes nor no
  kFalse,        // its literals failed, or a better row has come
};

// That a row of a table is an answer or, with kNoRow, that the table has none.
struct Literal {
  Table* table = nullptr;
  uint32_t row = kNoRow;

  bool is_negative() const { return row == kNoRow; }
};

// A proof for one table that waits for another.
struct Consumer {
  enum State : uint8_t {
    kAwake,
    kAwaitsRow,
    kAwaitsEnd,  // or the news that its owner and the table depend on each other
  };

  Table* owner = nullptr;
  Snapshot snapshot{};
  uint32_t cursor = 0;     // as in Choice
  uint32_t next = kNoRow;  // that awaits the same rows
  State state = kAwake;
};

// What a table needs only until it is complete. It is the pool's to change.
struct Progress {
  // One way to prove a conditional row: the literals up to `end`, from where the one before ends.
  struct Support {
    uint32_t row;
    uint32_t end;
  };

  size_t Bytes() const;

  TablePool* pool = nullptr;  // or one that has been merged into it
  uint64_t serial = 0;        // later tables have greater ones

  std::vector<Consumer> consumers;
  Snapshots snapshots;
  uint32_t sleepers = kNoRow;       // the first consumer that awaits any row
  uint32_t ready_consumers = 0;     // in the pool's queues
  std::vector<uint32_t> processes;  // whose searches sleep until it changes

  uint32_t active = 0;        // its generator, consumers and branches that do not wait for a table
  std::vector<Branch*> busy;  // those of them that wait for the machine
  std::vector<Table*> needs;  // the tables that they have waited for
  std::vector<Table*> dependents;
  // Tables with the same one, unless it is 0, were found to depend on each other.
  uint64_t component = 0;
  uint32_t visit = 0;       // by a walk over the tables; 0 outside one
  bool is_suspect = false;  // it is listed as one that may be complete

  std::vector<Support> supports;
  std::vector<Literal> literals;

  // If it keeps only the best rows: each value of the other columns, and its best row.
  RowSet groups{0};
  std::vector<uint32_t> best;
};

class Table final : public Foreign {
 public:
  // An answer has a term for each variable of the call, or is [] if there is none. `order` is -1 or
  // 1 to keep only the rows whose last term is least or greatest, else 0. `generator` is the
  // Predicate whose clauses give the answers. It and `call` are null for a negated goal.
  Table(Term generator, Term call, size_t variables, int order);

  Term generator() const { return generator_; }
  Term call() const { return call_; }
  size_t variables() const { return variables_; }
  bool aggregates() const { return order_ != 0; }

  uint32_t size() const { return rows_.size(); }
  Terms operator[](uint32_t row) const { return rows_[row]; }
  Truth truth(uint32_t row) const { return row < truths_.size() ? truths_[row] : Truth::kTrue; }
  // Of a call without variables.
  Truth truth() const { return size() == 0 ? Truth::kFalse : truth(0); }
  // Changes whenever a reader may get further.
  uint32_t version() const { return version_; }
  uint32_t Find(Terms row) { return rows_.Find(row); }
  void Prefetch(Terms rows) const { rows_.Prefetch(rows); }
  AnswerIndex& IndexOn(Positions columns);
  std::span<const std::unique_ptr<AnswerIndex>> indexes() const { return indexes_; }

  // Adds a row that holds if the literals do, and returns whether it is a new one. The caller gives
  // a new row to the indexes.
  bool Add(Heap& heap, Terms row, std::span<const Literal> literals);
  void Decide(uint32_t row, Truth truth);
  // Of an undefined row: an undefined literal that it rests on. These lead to a cycle through a
  // negation.
  Literal cause(uint32_t row) const { return causes_[row]; }
  void SetCause(uint32_t row, Literal cause);

  // Why answers may be missing: a stuck term, or the variable of an enclosing search that a negated
  // goal needs. Null if none are.
  Term problem() const { return problem_; }
  void Report(Term problem);

  bool is_complete() const { return is_complete_; }
  // It outlasts the table's completion while consumers have rows left to read.
  Progress& progress() const {
    assert(progress_ != nullptr);
    return *progress_;
  }
  void Complete();
  void DropProgress();

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

 private:
  bool AddIfBetter(Heap& heap, Terms row);

  Term generator_;
  Term call_;
  Term problem_;
  uint32_t variables_;
  uint32_t version_ = 0;
  int8_t order_;
  bool is_complete_ = false;
  RowSet rows_;
  std::vector<Truth> truths_;  // the rows after these are true
  std::vector<Literal> causes_;
  std::vector<std::unique_ptr<AnswerIndex>> indexes_;
  std::unique_ptr<Progress> progress_;
};

}  // namespace lnf::logic
