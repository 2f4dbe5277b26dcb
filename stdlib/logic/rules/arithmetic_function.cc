#include "stdlib/logic/rules/arithmetic_function.h"

#include "runtime/memory/build.h"
#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {
namespace {

struct Translation {
  // kNone if it cannot. The budget bounds the recursion.
  Operand Translate(Term term) {
    term = Follow(term);
    if (term.IsSmall()) return WordOf(term);
    if (term.IsNumbered())
      return term.payload() < operands.size() ? operands[term.payload()] : kNone;
    if (!term.Is(Kind::kSymbolic) || budget-- == 0) return kNone;
    const Terms arguments = Arguments(term);
    const Word function = WordOf(Head(term));
    if (arguments.empty() || OperatorArity(function) != arguments.size()) return kNone;
    const Operand x = Translate(arguments[0]);
    const Operand y = x == kNone || arguments.size() == 1 ? x : Translate(arguments[1]);
    if (y == kNone) return kNone;
    Instruction& instruction = code.emplace_back(Operating(function, x, y));
    instruction.target = next_register++;
    return Register(instruction.target);
  }

  std::span<const Operand> operands;
  uint32_t next_register;
  size_t budget = kMostInlined;
  std::vector<Instruction> code{};
};

}  // namespace

std::vector<Instruction> AsInstructions(Term value, std::span<const Operand> operands,
                                        uint32_t first_register) {
  Translation translation{operands, first_register};
  if (translation.Translate(value) == kNone) return {};
  return std::move(translation.code);
}

}  // namespace lnf::logic
