// The instructions' slow paths, and those that are seldom run.
#include <algorithm>
#include <vector>

#include "runtime/memory/build.h"
#include "stdlib/logic/operator.h"
#include "stdlib/logic/prover.h"
#include "stdlib/logic/search.h"

namespace lnf::logic {

// Views a word, and applies its operator if the operands have become known since it was built.
// Without that, a counter that starts lazy would stay one step behind for ever.
Word Prover::Ready(Word word) {
  word = store_.View(word);
  return store_.IsCall(word) && ApplyOperator(word) ? store_.View(word) : word;
}

Word Prover::OperateSlowly(const Instruction& instruction) {
  const Word operands[] = {Ready(Read(instruction.x)), Ready(Read(instruction.y))};
  if (IsSmall(operands[0] & operands[1])) {
    const Word result = Operate(instruction.word, operands[0], operands[1]);
    if (result != kNone) return result;
  }
  const Word function = instruction.operands[0];
  return Ready(store_.MakeCall(function, std::span(operands).first(OperatorArity(function))));
}

bool Prover::TestSlowly(const Instruction& instruction) {
  const Word sides[] = {Ready(Read(instruction.x)), Ready(Read(instruction.y))};
  if (IsSmall(sides[0] & sides[1])) return InOrder(instruction.orders, sides[0], sides[1]);
  const bool is_negated = instruction.orders != OrdersOf(instruction.word);
  if (instruction.word == WordOf(known::kEqual) && IsImmediate(sides[0]) && IsImmediate(sides[1])) {
    return (sides[0] == sides[1]) != is_negated;
  }
  const Word test = Ready(store_.MakeCall(instruction.word, sides));
  if (IsImmediate(test)) return test == WordOf(Boolean(!is_negated));
  workspace_.pending.push_back(is_negated ? store_.MakeCall(WordOf(known::kNot), {&test, 1})
                                          : test);
  return true;
}

Word Prover::ApplyLazily(const Instruction& instruction) {
  const Word function = store_.View(Read(instruction.x));
  const std::span<Word> arguments(spare_, instruction.operands.size());
  for (size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = store_.View(Read(instruction.operands[i]));
  }
  if (function == workspace_.known && arguments.size() == 1) {
    if (FindVariable(arguments[0], kNone).variable != kNone) return WordOf(kNil);
    return store_.Make(known::kPair, {arguments[0], WordOf(kNil)});
  }
  const auto is_closed = [](Word word) { return IsImmediate(word) || IsLeaf(word); };
  const bool is_control = function == WordOf(known::kNot) || function == WordOf(known::kIf) ||
                          function == workspace_.holds;
  if (is_control || !is_closed(function) || IsConstructor(function) ||
      !std::ranges::all_of(arguments, is_closed)) {
    return Apply(function, arguments);
  }
  // As a leaf, it is reduced once for all the alternatives that are still to come.
  std::vector<Term>& terms = workspace_.terms;
  terms.clear();
  for (const Word argument : arguments) terms.push_back(store_.Closed(argument));
  return store_.Import(lnf::Call(heap_, store_.Closed(function), terms));
}

// Loading it may move the registers.
Predicate* Prover::LoadPredicate(SymbolId symbol) {
  const size_t bank = registers_ == workspace_.banks[0].data() ? 0 : 1;
  Predicate* predicate = Predicate::Of(heap_, workspace_, symbol);
  registers_ = workspace_.banks[bank].data();
  spare_ = workspace_.banks[1 - bank].data();
  return predicate;
}

Predicate* Prover::FindPredicate(SymbolId symbol) {
  Predicate* predicate = LoadPredicate(symbol);
  if (predicate != nullptr) search_.Keep(*predicate);
  return predicate;
}

// The predicate that a call means, if there is one with that many arguments.
Predicate* Prover::Link(const Instruction& call) {
  if (call.callee != nullptr) return call.callee;
  Predicate* callee = LoadPredicate(TermOf(call.word).symbol());
  if (callee == nullptr || callee->arity() != call.operands.size()) return nullptr;
  if (call.program->AsPredicate() != nullptr) {
    call.program->Keep(callee->term());
    call.callee = callee;
  } else {
    search_.Keep(*callee);
  }
  return callee;
}

// The arguments are in the registers.
Prover::Flow Prover::CallSlowly(const Instruction& instruction) {
  const size_t count = instruction.operands.size();
  if (predicate_ == nullptr) {
    predicate_ = Link(instruction);
    if (predicate_ == nullptr) {
      const SymbolId symbol = TermOf(instruction.word).symbol();
      Push(kSolve, {count == 0 ? instruction.word : store_.Make(symbol, {}, {registers_, count})});
      return kProceed;
    }
  }
  if (workspace_.pending.empty()) return kInvoke;
  store_.next = CallFrame(kEnter);
  return kProceed;
}

}  // namespace lnf::logic
