// Anonymous functions and hand-typed combinators that the plain engine applies often.
#pragma once

#include "reducer/fuse/unit.h"

namespace lnf::fuse {

// Overwrites a partial application of a combinator with a closure that stands for the same graph.
// Data and unreduced parts become captures, so that the unit does not keep them alive.
// Returns whether no function of its form has been converted before.
bool ConvertToClosure(Unit& unit, Node* partial);

// Y applied to the function, as a thunk; null if that gives data. Throws TooComplex.
Term TieAsThunk(Unit& unit, Node* partial);

// Whether the definition seems to have a local recursive one.
bool MentionsY(const Definition& definition);

}  // namespace lnf::fuse
