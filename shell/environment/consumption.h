// Which definitions a statement can take over, so that nothing else keeps their values.
#pragma once

#include <vector>

#include "compiler/syntax/syntax.h"
#include "shell/environment/scopes.h"

namespace lnf {

// `last_used` is what the expression reaches and no later statement does, the nearest first. Gives
// those of them that Linker::Drop may drop before the expression is reduced, with no change to
// what it prints.
std::vector<Entry*> ConsumedEntries(Scopes& scopes, const Syntax& expression,
                                    const std::vector<Entry*>& last_used);

}  // namespace lnf
