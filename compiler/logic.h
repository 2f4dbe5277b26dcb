// What Horn clauses and absolute sets compile to.
#pragma once

#include <memory>
#include <span>

#include "compiler/compile.h"
#include "compiler/lowering.h"

namespace lnf {

// `set` is a kAbsoluteList or a kAbsoluteSet.
Core LowerAbsolute(Lowering& lowering, const Syntax& set);

// What the symbol of a predicate is linked to. All clauses have the same number of arguments.
std::unique_ptr<Definition> CompilePredicate(Heap& heap, Names& names, std::span<const Item> clauses,
                                             bool tabled);

}  // namespace lnf
