// A map from the identity of nodes, for walks that the machine may interrupt.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/memory/foreign.h"
#include "runtime/term.h"

namespace lnf {

// Numbers terms by identity, in order of insertion, and keeps them alive. A member for a Foreign,
// which has to Touch(); code that does not return to the machine can also use it as a local.
class NodeIndex {
 public:
  static constexpr size_t kAbsent = SIZE_MAX;

  size_t Find(Term term);
  // Returns the term's number, which is the former size() if it is new.
  size_t Insert(Term term);
  size_t size() const { return terms_.size(); }
  Term operator[](size_t number) const { return terms_[number]; }

  void Trace(Tracer& tracer) {
    terms_.Trace(tracer);
    stale_ = true;
  }
  size_t Bytes() const { return terms_.Bytes() + buckets_.capacity() * sizeof(uint32_t); }

 private:
  uint32_t& Bucket(Term term);
  void Refresh();

  TermVector terms_;
  std::vector<uint32_t> buckets_;  // number + 1, or 0
  bool stale_ = false;
};

}  // namespace lnf
