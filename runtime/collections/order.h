// The standard order, E<.
#pragma once

#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

// Orders two values by all but their arguments: negative, positive, or zero if the arguments, then
// equally many, decide. Neither is held, a closure or a Foreign.
int CompareHeads(Heap& heap, Term a, Term b);

// Orders two canonical terms.
int CompareCanonical(Heap& heap, Term a, Term b);

}  // namespace lnf
