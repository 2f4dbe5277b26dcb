// The answers of one call of a tabled predicate. Calls and answers are frozen terms: see
// Transfer::Freeze.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/memory/canonical.h"
#include "runtime/memory/heap.h"

namespace lnf::logic {

struct Branch;
class Predicate;

class Table final : public Foreign {
 public:
  // An answer has a term for each variable of the call, and at least one.
  Table(Predicate& predicate, Term call, size_t variables)
      : predicate_(predicate), call_(call), variables_(variables) {}

  Predicate& predicate() const { return predicate_; }
  Term call() const { return call_; }
  size_t variables() const { return variables_; }
  size_t width() const { return variables_ == 0 ? 1 : variables_; }

  uint32_t size() const { return size_; }
  Terms operator[](size_t number) const { return rows_.span().subspan(number * width(), width()); }
  // False if it has the answer already.
  bool Add(Terms answer);

  bool is_complete() const { return is_complete_; }
  void Complete();

  void Trace(Tracer& tracer) override {
    tracer.Visit(call_);
    rows_.Trace(tracer);
  }
  size_t Bytes() const override {
    return sizeof(*this) + rows_.Bytes() + buckets_.capacity() * sizeof(uint32_t);
  }

  // For the search that fills it.
  size_t awake = 0;               // its branches that can run
  std::vector<Branch*> sleepers;  // the branches that have used all its answers
  std::vector<Table*> needs;      // the tables on which its own branches have slept
  bool is_visited = false;

 private:
  uint32_t& BucketOf(Terms answer);

  Predicate& predicate_;
  Term call_;
  size_t variables_;
  uint32_t size_ = 0;
  bool is_complete_ = false;
  TermVector rows_;
  std::vector<uint32_t> buckets_;  // number + 1, or 0
};

// Tables by their call, as a member of a Foreign.
class TableSet {
 public:
  Table* Find(Term call) const {
    const size_t number = calls_.Find(call);
    return number == TermIndex::kAbsent ? nullptr : As<Table>(tables_[number]);
  }
  // Does nothing if the call has a table.
  void Add(const Table& table) {
    tables_.resize(calls_.size() + 1);
    const size_t last = calls_.size();
    if (calls_.Insert(table.call()) == last) tables_.Set(last, table.term());
  }

  void Trace(Tracer& tracer) {
    calls_.Trace(tracer);
    tables_.Trace(tracer);
  }
  size_t Bytes() const { return calls_.Bytes() + tables_.Bytes(); }

 private:
  TermIndex calls_;
  TermVector tables_;
};

}  // namespace lnf::logic
