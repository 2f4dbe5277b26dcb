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

// The arithmetic that native code may do ahead of need, on small integers and floats that it has.
constexpr bool IsSpeculated(SymbolId functor) {
  return (functor >= known::kAdd && functor <= known::kSub1) ||
         (functor >= known::kIdiv && functor <= known::kMod) || functor == known::kDiv;
}

}  // namespace lnf
