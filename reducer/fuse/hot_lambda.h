// Graphs on the heap that no definition names, made into closures and thunks.
#pragma once

#include "reducer/fuse/unit.h"

namespace lnf::fuse {

// Overwrites a partial application of a combinator with a closure that stands for the same graph.
// Data and unreduced parts become captures, so that the unit does not keep them alive.
// Returns whether no function of its form has been converted before.
bool ConvertToClosure(Unit& unit, Node* partial);

// Y applied to the function, as a thunk; null if that gives data. Throws TooComplex.
Term TieAsThunk(Unit& unit, Node* partial);

// A call that stands in the source, as a thunk. Throws TooComplex.
Term WrittenAsThunk(Unit& unit, Node* call);

// Whether the graphs hold a local recursive definition, or what looks like a long range.
bool SeemsToLoop(std::vector<Term> parts);

}  // namespace lnf::fuse
