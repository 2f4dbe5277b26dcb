// How many arguments an expression can take before it is data, where its text tells.
#pragma once

#include <cstdint>
#include <optional>

#include "compiler/syntax/syntax.h"
#include "shell/environment/scopes.h"

namespace lnf {

// `item` is the equation, clause or expression that `expression` is part of.
std::optional<uint32_t> CapacityOf(Scopes& scopes, const Scope& scope, const Syntax& item,
                                   const Syntax& expression);

}  // namespace lnf
