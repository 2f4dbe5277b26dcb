// The rows of a table by their terms in some columns. It lets a call with more bound arguments
// read the table of one with fewer.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "stdlib/logic/tables/row_set.h"

namespace lnf::logic {

// A set of arguments or of columns, as bits.
using Positions = uint64_t;
inline constexpr size_t kMostPositions = 64;
constexpr Positions AllPositions(size_t count) {
  return count >= kMostPositions ? ~Positions{0} : (Positions{1} << count) - 1;
}

class AnswerIndex {
 public:
  explicit AnswerIndex(Positions columns) : columns_(columns), keys_(std::popcount(columns)) {}

  Positions columns() const { return columns_; }
  // The number of a key, which has a term for each of the columns; kNoRow if it is unknown.
  uint32_t Find(Terms key) { return keys_.Find(key); }
  uint32_t Insert(Terms key) {
    const auto [number, is_new] = keys_.Insert(key);
    if (is_new) chains_.emplace_back();
    return number;
  }

  // Takes the table's next row, and returns the number of its key.
  uint32_t Add(Terms row) {
    Term terms[kMostPositions];
    size_t count = 0;
    for (Positions left = columns_; left != 0; left &= left - 1) {
      terms[count++] = row[std::countr_zero(left)];
    }
    const uint32_t key = Insert({terms, count});
    const auto number = static_cast<uint32_t>(next_.size());
    next_.push_back(kNoRow);
    Chain& chain = chains_[key];
    (chain.first == kNoRow ? chain.first : next_[chain.last]) = number;
    chain.last = number;
    return key;
  }

  // The next row with the key, or kNoRow. `cursor` is 0, or one more than the row before.
  uint32_t Next(uint32_t key, uint32_t cursor) const {
    return cursor == 0 ? chains_[key].first : next_[cursor - 1];
  }
  // The first of the consumers that wait for a row with the key.
  uint32_t& sleepers(uint32_t key) { return chains_[key].sleepers; }

  void Trace(Tracer& tracer) { keys_.Trace(tracer); }
  size_t Bytes() const {
    return sizeof(*this) + keys_.Bytes() + chains_.capacity() * sizeof(Chain) +
           next_.capacity() * sizeof(uint32_t);
  }

 private:
  struct Chain {
    uint32_t first = kNoRow;
    uint32_t last = kNoRow;
    uint32_t sleepers = kNoRow;
  };

  Positions columns_;
  RowSet keys_;
  std::vector<Chain> chains_;   // by key
  std::vector<uint32_t> next_;  // by row
};

}  // namespace lnf::logic
