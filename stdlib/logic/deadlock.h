// Finding a search that waits for itself: for a table that needs a function's value, which needs
// the answers of that search.
#pragma once

#include <cstddef>
#include <vector>

#include "reducer/functor.h"
#include "stdlib/logic/sleeping_searches.h"
#include "stdlib/logic/tables/table.h"

namespace lnf::logic {

struct Deadlock {
  bool is_total = false;  // nothing that the search waits for can go on
  std::vector<const Table*>
      cycle;  // if so, the tables on a way back to the search, if there is one
  size_t steps = 0;
};

Deadlock FindDeadlock(Redex& r, const SleepingSearches& sleeping, const ProofSearch& search);

}  // namespace lnf::logic
