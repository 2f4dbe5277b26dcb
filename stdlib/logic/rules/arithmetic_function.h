// Functions that are arithmetic on their arguments, as instructions that can stand for a call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "stdlib/logic/rules/rule.h"

namespace lnf::logic {

// The registers that such instructions may write.
inline constexpr size_t kMostInlined = 32;

// Reduces the function of a kApplyOp on unknown arguments. If only operators and conditions hold it
// up, this gives their instructions, of which the last has the result; else none. They write
// registers from `first_register` on. `reduce` may give up, and return an unreduced term.
std::vector<Instruction> AsInstructions(Heap& heap, const Instruction& apply,
                                        uint32_t first_register,
                                        absl::FunctionRef<Term(Term)> reduce);

}  // namespace lnf::logic
