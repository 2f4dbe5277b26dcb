#include "stdlib/logic/rules/arithmetic_function.h"

#include <utility>

#include "runtime/memory/build.h"
#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {
namespace {

// Its functions give kNone if they cannot. The budget bounds the recursion.
struct Translation {
  Operand Translate(Term term) {
    term = Follow(term);
    if (!term.IsReduced()) term = reduce(term);
    if (IsWord(term)) return WordOf(term);
    if (term.IsNumbered()) {
      return term.payload() < operands.size() ? operands[term.payload()] : kNone;
    }
    if (!term.Is(Kind::kSymbolic) || budget-- == 0) return kNone;
    const Word function = WordOf(Head(term));
    const Terms arguments = Arguments(term);
    if (arguments.empty() || ArityOf(function) != arguments.size()) return kNone;
    std::vector<Operand> parts;
    for (const Term argument : arguments) {
      if (parts.emplace_back(Translate(argument)) == kNone) return kNone;
    }
    Instruction& instruction = code.emplace_back(InstructionOf(function, parts));
    instruction.target = next_register++;
    return Register(instruction.target);
  }

  static size_t ArityOf(Word function) {
    if (function == WordOf(known::kIf)) return 3;
    if (function == WordOf(known::kAnd) || function == WordOf(known::kOr)) return 2;
    return function == WordOf(known::kNot) ? 1 : OperatorArity(function);
  }

  static Instruction InstructionOf(Word function, const std::vector<Operand>& parts) {
    const auto pick = [&](Operand if_true, Operand if_false) {
      return Instruction{.operation = kPickOp, .word = if_false, .x = parts[0], .y = if_true};
    };
    const Word zero = WordOf(Term::Small(0));
    switch (TermOf(function).symbol()) {
      case known::kIf:
        return pick(parts[1], parts[2]);
      case known::kAnd:
        return pick(parts[1], WordOf(kFalse));
      case known::kOr:
        return pick(WordOf(kTrue), parts[1]);
      case known::kNot:
        return pick(WordOf(kFalse), WordOf(kTrue));
      case known::kMinus:
        return Operating(WordOf(known::kSubtract), zero, parts[0]);
      default:
        return Operating(function, parts[0], parts.back());
    }
  }

  std::span<const Operand> operands;
  uint32_t next_register;
  absl::FunctionRef<Term(Term)> reduce;
  size_t budget = kMostInlined;
  std::vector<Instruction> code{};
};

}  // namespace

std::vector<Instruction> AsInstructions(Heap& heap, const Instruction& apply,
                                        uint32_t first_register,
                                        absl::FunctionRef<Term(Term)> reduce) {
  const Term function = TermOf(apply.x);
  if (!function.IsSymbol() || (heap.symbols()[function.symbol()].role != Role::kDefinition &&
                               Translation::ArityOf(apply.x) != apply.operands.size())) {
    return {};
  }
  std::vector<Term> unknowns;
  for (size_t i = 0; i < apply.operands.size(); ++i) unknowns.push_back(Term::Numbered(i));
  Translation translation{apply.operands, first_register, reduce};
  if (translation.Translate(Call(heap, function, unknowns)) == kNone) return {};
  return std::move(translation.code);
}

}  // namespace lnf::logic
