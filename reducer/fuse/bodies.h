// What the fused engine makes of a definition before it compiles any call of it.
#pragma once

#include <cstdint>
#include <vector>

#include "reducer/fuse/equation_index.h"
#include "reducer/fuse/template.h"

namespace lnf::fuse {

class Unit;

// A definition's right sides, over the variables that their patterns bind.
struct Bodies {
  std::vector<Template*> shapes;  // empty if the definition cannot be fused
  EquationIndex index;
  bool inlines = false;
  bool unrolls = false;  // it is recursive, but small; see Patterns::Unrolls
  // For a recursive definition: the arguments that it walks along as lists, as bits, and whether it
  // gives a list an item at a time.
  uint64_t walks = 0;
  bool yields = false;
};

// Throws TooComplex.
Bodies Analyse(Unit& unit, SymbolId definition);

// In words of spelling, about two to an application.
inline constexpr size_t kMaxInlinedSize = 160;

// Whether native code can test for `head` applied to `count` arguments.
bool IsTestable(Heap& heap, Term head, size_t count);

}  // namespace lnf::fuse
