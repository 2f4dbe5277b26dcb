// The order in which a tabled predicate proves the goals of its clauses.
//
// Goals that are Datalog are taken cheapest first, given the variables that are bound by then. No
// goal passes one that is not Datalog, and one that can be stuck passes none, so the answers stay
// the same.
#pragma once

#include "stdlib/logic/rules/predicate.h"

namespace lnf::logic {

// The predicate, or a copy that it keeps, with the order for calls whose arguments in `mode` are
// ground.
Predicate& OrderedFor(Heap& heap, Workspace& workspace, Predicate& predicate, Positions mode);

}  // namespace lnf::logic
