// The order in which a tabled predicate proves the goals of its clauses.
//
// Goals that are Datalog are taken cheapest first, given the variables that are bound by then. No
// goal passes one that is not Datalog, and one that can be stuck passes none, so the answers stay
// the same.
#pragma once

#include "stdlib/logic/rules/predicate.h"

namespace lnf::logic {

// Whether it is known to be Datalog, and has rules but no table. Tabled rules call an ordered copy.
bool IsHelper(const Predicate& predicate);

// For calls whose arguments in `mode` are ground. The plan has the predicate, or a copy that it
// keeps.
Plan OrderedFor(Heap& heap, Workspace& workspace, Predicate& predicate, Positions mode);

}  // namespace lnf::logic
