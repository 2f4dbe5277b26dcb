// Finds the few equations of a long definition that an argument can match.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/memory/definition.h"

namespace lnf::fuse {

// A word that is equal for values that pass the same test of a pattern, and mostly differs for
// others. It is a small integer. Op::Code::kKey computes the same.
int64_t KeyOf(Term head, size_t count);

class EquationIndex {
 public:
  // So many keys are tried in turn.
  static constexpr size_t kFewKeys = 4;

  EquationIndex() = default;
  explicit EquationIndex(const std::vector<Equation>& equations);

  // The one that the first equation tests first.
  size_t argument() const { return argument_; }
  // Distinct, in ascending order.
  const std::vector<int64_t>& keys() const { return keys_; }
  // Whether the equation may match, or has to be tried, if the argument's key is none of those
  // outside [first, last).
  bool Admits(size_t equation, size_t first, size_t last) const {
    const size_t place = places_[equation];
    return place == kEveryKey || (place >= first && place < last);
  }

 private:
  static constexpr size_t kEveryKey = SIZE_MAX;

  size_t argument_ = 0;
  std::vector<int64_t> keys_;
  std::vector<size_t> places_;  // of each equation's key
};

}  // namespace lnf::fuse
