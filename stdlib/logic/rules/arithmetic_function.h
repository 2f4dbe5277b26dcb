// Functions that are arithmetic on their arguments, as instructions that can stand for a call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "stdlib/logic/rules/rule.h"

namespace lnf::logic {

// The registers that such instructions may write.
inline constexpr size_t kMostInlined = 24;

// `value` is the lazy normal form of a function applied to Term::Numbered(0), Term::Numbered(1) and
// so on, which stand for the operands. If only operators on those and on small integers hold it up,
// this gives their instructions, of which the last has the result; else none. They write registers
// from `first_register` on.
std::vector<Instruction> AsInstructions(Term value, std::span<const Operand> operands,
                                        uint32_t first_register);

}  // namespace lnf::logic
