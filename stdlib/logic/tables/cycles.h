// The stuck terms for tabled goals that have no meaning.
#pragma once

#include <span>
#include <string_view>

#include "runtime/memory/heap.h"
#include "stdlib/logic/store/workspace.h"
#include "stdlib/logic/tables/table.h"

namespace lnf::logic {

// The call of a table, as a stuck term.
Term StuckCall(Heap& heap, const Workspace& workspace, const Table& table, std::string_view reason);

// For a literal that is undefined in the well-founded model.
Term UndefinedGoal(Heap& heap, const Workspace& workspace, Literal literal);

// For tables of which each needs the next, and the last the first, somewhere through a function.
Term CircularGoal(Heap& heap, const Workspace& workspace, std::span<const Table* const> cycle);

}  // namespace lnf::logic
