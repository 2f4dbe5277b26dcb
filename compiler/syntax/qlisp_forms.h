// The statements of the qlisp library look like calls, but two things in them have a scope of their
// own kind: the variables of a quotation, and the parameters of a QLAMBDA. These are not reserved
// words, so the lowering checks again that a name is the library's.
#pragma once

#include <vector>

#include "compiler/syntax/syntax.h"

namespace lnf {

// Whether `call`, a kApply, starts with the name of a statement that takes a pattern.
bool IsQlispStatement(const Syntax& call);

// The first kVariable of each name in the tree, and the first kWildcard if that is wanted.
std::vector<Syntax> VariablesIn(const Syntax& tree, bool with_wildcard);

// Whether `call` is `qlambda pattern step…` with a variable in its pattern, and not yet enclosed.
bool IsOpenQlambda(const Syntax& call);
// `(λ ?e (qprog qlambda pattern step ?e))…`, whose one step owns the variables of the pattern. So
// they hide any others of their names, and each call has them afresh.
Syntax EncloseQlambda(Script& script, const Syntax& call);

}  // namespace lnf
