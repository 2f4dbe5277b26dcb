// The instructions' slow paths, and those that are seldom run.
#include <algorithm>
#include <vector>

#include "runtime/memory/build.h"
#include "stdlib/logic/native/compile.h"
#include "stdlib/logic/prover/prover.h"
#include "stdlib/logic/prover/speculator.h"
#include "stdlib/logic/rules/arithmetic_function.h"
#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {
namespace {

constexpr ptrdiff_t kRoomToTry = 1024;  // in words

}  // namespace

Word Prover::OperateSlowly(const Instruction& instruction) {
  const Word operands[] = {evaluator_.Ready(Read(instruction.x)),
                           evaluator_.Ready(Read(instruction.y))};
  if (IsSmall(operands[0] & operands[1])) {
    const Word result = Operate(instruction.word, operands[0], operands[1]);
    if (result != kNone) return result;
  }
  const Word function = instruction.operands[0];
  return evaluator_.Ready(
      store_.MakeCall(function, std::span(operands).first(OperatorArity(function))));
}

bool Prover::TestSlowly(const Instruction& instruction) {
  const Word sides[] = {evaluator_.Ready(Read(instruction.x)),
                        evaluator_.Ready(Read(instruction.y))};
  if (IsSmall(sides[0] & sides[1])) return InOrder(instruction.orders, sides[0], sides[1]);
  const bool is_negated = instruction.orders != OrdersOf(instruction.word);
  if (instruction.word == WordOf(known::kEqual) && IsImmediate(sides[0]) && IsImmediate(sides[1])) {
    return (sides[0] == sides[1]) != is_negated;
  }
  if (instruction.word == WordOf(known::kEqual) && std::ranges::any_of(sides, IsImmediate) &&
      std::ranges::any_of(sides, IsStructure)) {
    return is_negated;
  }
  const Word test = evaluator_.Ready(store_.MakeCall(instruction.word, sides));
  if (IsImmediate(test)) return test == WordOf(Boolean(!is_negated));
  workspace_.pending.push_back(is_negated ? store_.MakeCall(WordOf(known::kNot), {&test, 1})
                                          : test);
  return true;
}

Word Prover::ApplyLazily(const Instruction& instruction) {
  const Word function = store_.View(Read(instruction.x));
  const std::span<Word> arguments(proof_.spare, instruction.operands.size());
  for (size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = store_.View(Read(instruction.operands[i]));
  }
  if (function == workspace_.known && arguments.size() == 1) {
    if (unifier_.FindVariable(arguments[0], kNone).variable != kNone) return WordOf(kNil);
    return store_.Make(known::kPair, {arguments[0], WordOf(kNil)});
  }
  const bool is_control = function == WordOf(known::kNot) || function == WordOf(known::kIf) ||
                          function == WordOf(known::kAnd) || function == WordOf(known::kOr) ||
                          function == workspace_.holds;
  if (is_control) return evaluator_.Ready(store_.MakeCall(function, arguments));
  const auto is_closed = [](Word word) { return IsImmediate(word) || IsLeaf(word); };
  if (!is_closed(function) || !std::ranges::all_of(arguments, is_closed) ||
      transfer_.IsConstructor(function)) {
    return transfer_.Apply(function, arguments);
  }
  // As a leaf, it is reduced once for all the alternatives that are still to come.
  Node& node = *heap_.Allocate(Kind::kCall, arguments.size() + 1);
  node[0] = store_.Closed(function);
  for (size_t i = 0; i < arguments.size(); ++i) node[i + 1] = store_.Closed(arguments[i]);
  Term call = Term::Unreduced(&node);
  const bool is_ahead = Speculator::IsPromising(instruction);
  if (!is_ahead && !Speculator::IsEager(instruction)) {
    Speculator(heap_, workspace_).NoteLazy(instruction, call);
  } else if (call = evaluator_.Try(call, is_ahead); !call.IsReduced() && !heap_.WantsCollection()) {
    Speculator::NoteUnfinished(instruction);
  }
  // No call is tried while a collection is due, and one lazy call makes an accumulator a chain.
  const Heap::Nursery& nursery = heap_.nursery();
  if (is_ahead && (heap_.WantsCollection() || nursery.limit - nursery.next < kRoomToTry))
    wants_room_ = true, last_step_ = 0;
  return store_.Import(call);
}

void Prover::Compile(Predicate* predicate) {
  const auto link = [this](const Instruction& call) { return Link(call); };
  const auto unfold = [this](const Instruction& apply, uint32_t first_register) {
    return AsInstructions(heap_, apply, first_register,
                          [this](Term term) { return evaluator_.Try(term); });
  };
  CompileNatively(heap_, proof_.branch, predicate, {Assist, link, unfold});
}

// The predicate that a call means, if there is one with that many arguments.
Predicate* Prover::Link(const Instruction& call) {
  if (call.callee != nullptr) return call.callee;
  Predicate* callee = LoadPredicate(TermOf(call.word).symbol());
  if (callee == nullptr || callee->arity() != call.operands.size()) return nullptr;
  if (call.owner->AsPredicate() != nullptr) {
    call.owner->Keep(callee->term());
    call.callee = callee;
    call.owner->AsPredicate()->NoteLink(call);
  } else {
    Keep(*callee);
  }
  return callee;
}

// The arguments are in the registers.
Flow Prover::CallSlowly(const Instruction& instruction) {
  const size_t count = instruction.operands.size();
  if (proof_.predicate == nullptr) {
    proof_.predicate = Link(instruction);
    if (proof_.predicate == nullptr) {
      const SymbolId symbol = TermOf(instruction.word).symbol();
      Push(kSolve,
           {count == 0 ? instruction.word : store_.Make(symbol, {}, {proof_.registers, count})});
      return kProceed;
    }
  }
  if (workspace_.pending.empty()) return kInvoke;
  store_.next = CallFrame(kEnter);
  return kProceed;
}

}  // namespace lnf::logic
