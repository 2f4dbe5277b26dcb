// Structures: the inert values of `'e` and `up`.
//
// A structure is `%QUOTE data`, in normal form, so the machine needs to know nothing of it. The
// data has the expression's shape, but a head that could be reduced or held is wrapped:
//   %FUNCTION id arguments...   a functor or a definition
//   %FUNCTION (K call) ...      a call that is half done, which can be run but not taken apart
//   %VARIABLE n arguments...    a free variable: its symbol, or minus its number
// So the data of a quoted list is a list.
#pragma once

#include <string_view>

#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

inline constexpr std::string_view kQuoteName = "%QUOTE";

// How a graph refers to a symbol: by its atom, or by a Constant if it is a definition without
// arguments.
Term Reference(Heap& heap, Term symbol);

// The structure of a graph as it stands, with its sharing. Null if the graph has a cycle or is
// under reduction.
Term Quote(Heap& heap, Term graph);

bool IsStructure(Heap& heap, Term term);

// A new, unreduced graph of the expression in a structure whose data is in normal form. Null if
// the data has a cycle.
Term Unquote(Heap& heap, Term structure);

}  // namespace lnf
