// The well-founded model of the conditional rows of some tables.
#pragma once

#include <span>

#include "stdlib/logic/tables/table.h"

namespace lnf::logic {

// Makes each conditional row true, false or undefined. The tables have all their rows, and any
// other table that their literals name is complete. If one has a problem, so have all, and no
// conditional row is an answer.
void DecideConditionalRows(std::span<Table* const> component);

}  // namespace lnf::logic
