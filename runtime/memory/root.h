// Terms that outlive a step of the machine, held from C++.
#pragma once

#include <deque>
#include <utility>
#include <vector>

#include "runtime/term.h"

namespace lnf {

// The slots behind all Roots of a heap. A minor collection visits only those written since the
// last.
class RootTable {
 public:
  Term* Acquire();
  void Release(Term* slot) noexcept;
  void Write(Term* slot, Term term);

 private:
  friend class Collector;
  friend class HeapVerifier;

  std::deque<Term> slots_;
  // Free slots form a list; each holds the next one's address, tagged as a small integer.
  Term* free_ = nullptr;
  std::vector<Term*> written_;
  bool all_written_ = false;
};

// Keeps a term alive, and follows it when it moves. Must not outlive its heap. Inside a Foreign,
// hold plain Terms instead: a Root there would keep cycles alive for ever.
class Root {
 public:
  Root() = default;
  Root(RootTable& table, Term term) : table_(&table), slot_(table.Acquire()) { Set(term); }
  Root(Root&& other) noexcept : table_(other.table_), slot_(std::exchange(other.slot_, nullptr)) {}
  Root& operator=(Root&& other) noexcept {
    std::swap(table_, other.table_);
    std::swap(slot_, other.slot_);
    return *this;
  }
  ~Root() {
    if (slot_ != nullptr) table_->Release(slot_);
  }

  // False if default-constructed or moved from; nothing else may be called then.
  explicit operator bool() const { return slot_ != nullptr; }
  Term operator*() const { return *slot_; }
  void Set(Term term) { table_->Write(slot_, term); }
  // The address does not change, so native code can load from it.
  const Term* slot() const { return slot_; }

 private:
  RootTable* table_ = nullptr;
  Term* slot_ = nullptr;
};

}  // namespace lnf
