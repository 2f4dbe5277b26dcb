// Finding tables that depend on each other and on nothing else that is incomplete.
#pragma once

#include <cstdint>
#include <vector>

#include "stdlib/logic/tables/table.h"

namespace lnf::logic {

struct IdleComponent {
  std::vector<Table*> tables;  // empty if none was found
  int64_t steps = 0;
  bool has_given_up = false;
};

// Walks from an incomplete table through those that it needs, until it has a strongly connected
// component, meets a table that is active, or has taken `most_steps`. On the way, tables forget the
// complete ones that they needed, and take over their problems.
IdleComponent FindIdleComponent(Table& root, int64_t most_steps);

}  // namespace lnf::logic
