// Copying a graph with changes.
#pragma once

#include "absl/functional/function_ref.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

// Makes the copy of a node from its head and its arguments' copies. The head has no arguments,
// unless it is a replacement.
using Joiner = absl::FunctionRef<Term(Term head, Terms arguments)>;

// Copies a graph as it stands from the leaves up, and each shared node once. Where `replace` gives
// a term for a node, that is its copy. Null if the graph has a cycle or is under reduction.
Term Rebuild(Heap& heap, Term graph, absl::FunctionRef<Term(Term)> replace, Joiner join);

}  // namespace lnf
