// From a procedure to machine code.
#pragma once

#include "reducer/fuse/ir.h"

namespace lnf::fuse {

// Assembles the procedure as the function's code. Throws TooComplex or OutOfMemory.
void Emit(Unit& unit, Function& function, const Procedure& procedure);

}  // namespace lnf::fuse
