// The top level's side of stdlib/core/action.h.
#pragma once

#include <cstddef>

#include "reducer/functor.h"
#include "shell/reduction.h"

namespace lnf {

// `functor` is the ActionFunctor of `action`. PRINT-LINES stops after `max_items`.
absl::Status CarryOut(Reduction& reduction, const Functor& functor, Term action, size_t max_items);

}  // namespace lnf
