// The names that code mentions, found without compiling it.
#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "compiler/syntax/syntax.h"
#include "shell/environment/scopes.h"

namespace lnf {

// Visits each node of the tree, parents first and from left to right. It does not recurse.
void ForEachNode(const Syntax& tree, absl::FunctionRef<void(const Syntax&)> visit);

// The same for its kSymbols, but for the name that an equation defines.
void ForEachName(const Syntax& tree, absl::FunctionRef<void(const Syntax&)> visit);

// The children of a node that are patterns. The head of a clause counts as one.
std::span<const Syntax> PatternsOf(const Syntax& node);

// The program's entries that a tree of the current scope reaches, the nearest first. One that
// `wanted` refuses is left out, and is not looked into.
std::vector<Entry*> ReachedEntries(Scopes& scopes, const Syntax& tree,
                                   absl::FunctionRef<bool(const Entry&)> wanted);

}  // namespace lnf
