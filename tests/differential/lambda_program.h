// Random λ-terms of hundreds of nodes.
#pragma once

#include <string>

#include "tests/differential/dice.h"

namespace lnf {

// Each of these is source that defines `result ?free` and `kept`, and whatever they call.

// Simply typed terms over the integers, with functions of up to the fourth order. They all end.
std::string HigherOrderProgram(Dice& dice);
// Pure terms. The results are the tops of their Böhm trees, which do not show how they were
// reduced.
std::string UntypedProgram(Dice& dice);

}  // namespace lnf
