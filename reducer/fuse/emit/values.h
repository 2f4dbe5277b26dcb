// Machine code for the operations that only look at values and compute with them.
#pragma once

#include "reducer/fuse/emit/registers.h"

namespace lnf::fuse {

// Jumps unless the word is a small integer or a symbol.
void UnlessAtomic(Assembler& a, Register word, Label otherwise);
// Of two strings, in neither kA nor kB, which it uses.
void UnlessSameString(Assembler& a, Register left, Register right, Label otherwise);

// Jumps if a Test::kCompare has this outcome, which for reals is false.
void EmitComparison(Assembler& a, Registers& registers, const Op& op, bool outcome, Label target);
void EmitTest(Assembler& a, Registers& registers, const Op& op, Label otherwise);
// For kCompute, kRoot and kRound. `otherwise` may be missing, for a real.
void EmitKey(Assembler& a, Registers& registers, const Op& op);
void EmitCompute(Assembler& a, Registers& registers, const Op& op, Label otherwise);

}  // namespace lnf::fuse
