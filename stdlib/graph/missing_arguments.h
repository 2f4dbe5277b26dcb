// An operator that gets its graph too early takes it for a name or a value, and waits for another.
#pragma once

#include <string>

#include "runtime/memory/heap.h"

namespace lnf::graph {

// If the term is such a waiting operator, the error that says so; else empty. It is a slip only
// where no function is wanted, since a graph can be a name or a value.
std::string MissingArgumentsError(Heap& heap, Term term);

// For an operator that finds the reduced `term` in place of its graph: what reduces to that error,
// or else to `otherwise`.
Term UnlessArgumentsAreMissing(Heap& heap, Term term, Term otherwise);

}  // namespace lnf::graph
