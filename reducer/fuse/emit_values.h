// Machine code for the operations that only look at values and compute with them.
#pragma once

#include "reducer/fuse/registers.h"

namespace lnf::fuse {

// Each jumps to `otherwise` as ir.h says, with the operands intact.
void EmitTest(Assembler& a, Registers& registers, const Op& op, const asmjit::Label& otherwise);
void EmitCompute(Assembler& a, Registers& registers, const Op& op, const asmjit::Label& otherwise);

}  // namespace lnf::fuse
