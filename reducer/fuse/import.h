// Graphs on the heap that no definition names, made into closures and thunks.
#pragma once

#include "reducer/fuse/unit.h"

namespace lnf::fuse {

// Whether a site has the code that is wanted.
using HasCode = absl::FunctionRef<bool(uint32_t site)>;

// Overwrites a partial application of a combinator with a closure that stands for the same graph.
// Data and unreduced parts become captures, so that the unit does not keep them alive. False, with
// nothing changed, unless the closure has code. Throws TooComplex.
bool ConvertToClosure(Unit& unit, Node* partial, HasCode has_code);
// The same for one of a bulk combinator.
bool ConvertLifted(Unit& unit, Node* partial, HasCode has_code);

// Y applied to the function, as a thunk; null if that gives data. Throws TooComplex.
Term TieAsThunk(Unit& unit, Node* partial);

// A call that stands in the source, as a thunk. Throws TooComplex.
Term WrittenAsThunk(Unit& unit, Node* call);

// Whether the first `most` nodes of the graphs hold a local recursive definition, or a functor that
// yields a list.
bool SeemsToLoop(Heap& heap, Terms graphs, size_t most);

}  // namespace lnf::fuse
