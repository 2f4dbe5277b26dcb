// The tables of one predicate, by their calls.
//
// A call is a row with a frozen term for each argument, where an argument that is variable number n
// is Term::Numbered(n). It is plain if its other arguments are ground and no variable is repeated;
// its mode is then the set of those that are ground.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "stdlib/logic/tables/table.h"
#include "stdlib/logic/tables/table_pool.h"

namespace lnf::logic {

// A member of a Foreign.
class CallIndex {
 public:
  explicit CallIndex(size_t arity = 0) : calls_(arity) {}

  // Null if the call has no table, or one that will never be complete.
  Table* Find(Terms call) {
    const uint32_t number = calls_.Find(call);
    if (number == kNoRow || !tables_[number]) return nullptr;
    Table& table = TableAt(number);
    return table.is_complete() || !TablePool::Of(table).is_broken() ? &table : nullptr;
  }
  void Add(Terms call, const Table& table) {
    tables_.resize(size_t{calls_.size()} + 1);
    tables_.Set(calls_.Insert(call).first, table.term());
  }

  // Those of the plain calls that others may read.
  std::span<const Positions> modes() const { return modes_; }
  void AddMode(Positions mode) {
    if (std::ranges::find(modes_, mode) == modes_.end()) modes_.push_back(mode);
  }

  // It allocates nothing.
  void DropIncomplete() {
    size_t kept = 0;
    calls_.Filter([&](uint32_t number) {
      if (!tables_[number] || !TableAt(number).is_complete()) return false;
      tables_.Set(kept++, tables_[number]);
      return true;
    });
    tables_.resize(kept);
    if (kept == 0) tables_ = {};
  }

  void Trace(Tracer& tracer) {
    calls_.Trace(tracer);
    tables_.Trace(tracer);
  }
  size_t Bytes() const { return calls_.Bytes() + tables_.Bytes(); }

 private:
  Table& TableAt(uint32_t number) const {
    return *static_cast<Table*>(Foreign::Of(tables_[number]));
  }

  RowSet calls_;
  TermVector tables_;
  std::vector<Positions> modes_;
};

}  // namespace lnf::logic
