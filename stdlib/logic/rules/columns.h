// Choosing among few clauses, as a set of bits.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "stdlib/logic/rules/clause_index.h"

namespace lnf::logic {

// What the clauses have at one position.
struct Column {
  uint32_t argument = 0;
  std::vector<uint32_t> fields{};                 // the way from the argument to the position
  uint32_t open = 0;                              // the clauses that take anything
  std::vector<std::pair<Key, uint32_t>> keyed{};  // and with each key, all that take it
};

class Predicate;

// Those that tell any clauses apart, each after the one for the term that holds its position.
std::vector<Column> ColumnsOf(const Predicate& predicate);

}  // namespace lnf::logic
