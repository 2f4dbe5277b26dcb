// Unreduced terms as a reader wants to see them.
#pragma once

#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

// For a branch that a held call leaves unreduced: Expose(), and then undo the plumbing at its head,
// so that `S * (B FAC SUB1) ?N` reads `* ?N (B FAC SUB1 ?N)`. Apply it to each argument in turn.
// Calls that stand in the source are kept as written, and a local recursive function is not
// entered. But for how far such a function is shown reduced, the result is the same under both
// engines. No node is changed.
Term Readable(Heap& heap, Term term);

}  // namespace lnf
