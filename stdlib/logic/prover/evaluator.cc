// Calls over logic variables.
//
// The solver applies arithmetic and comparisons itself. Any other call is rebuilt as a graph from
// the current bindings, for the machine to reduce, and only the call's value field, which is
// trailed, learns the result. So no branch sees what another's bindings gave.
//
// If the graph has unbound variables, it is kept as the call's attempt. A value is then taken over
// one level at a time: field i becomes the call `ARG i original`, with that field as its attempt.
// An attempt that is held up by a variable is made again once that is bound.
#include "stdlib/logic/prover/evaluator.h"

#include <algorithm>

#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "stdlib/logic/prover/speculator.h"
#include "stdlib/logic/rules/operator.h"

namespace lnf::logic {
namespace {

constexpr int kMostReified = 500;
// About what it costs to go on in a process instead.
constexpr int64_t kStepsPerTry = 2048;

uint32_t ArgumentCount(const Word* call) { return SizeOf(call[0]) - kFunctionField; }

// How many arguments the solver reduces before it applies the function; 0 if it does not.
uint32_t StrictCount(Word function, uint32_t count) {
  if (function == WordOf(known::kNot)) return count == 1 ? 1 : 0;
  if (function == WordOf(known::kIf)) return count == 3 ? 1 : 0;
  if (function == WordOf(known::kAnd) || function == WordOf(known::kOr)) return count == 2 ? 1 : 0;
  return OperatorArity(function) == count ? count : 0;
}

// The commonest operators on any two numbers. Null for the machine to decide.
Term Calculate(Heap& heap, Word function, Term a, Term b) {
  if (!a.IsNumber() || !b.IsNumber()) return {};
  if (function == WordOf(known::kAdd)) return Add(heap, a, b);
  if (function == WordOf(known::kSubtract)) return Subtract(heap, a, b);
  if (function == WordOf(known::kMultiply)) return Multiply(heap, a, b);
  if (OrdersOf(function) == 0 || function == WordOf(known::kEqual)) return {};
  const Word zero = WordOf(Term::Small(0));
  return Boolean(InOrder(OrdersOf(function), WordOf(Term::Small(CompareNumbers(a, b))), zero));
}

bool IsRangeOfIntegers(Term term) {
  if (!term.Is(Kind::kCall)) return false;
  const Terms parts = term.node()->span();
  const bool is_range = parts[0] == Atom(known::kFbtPrime)
                            ? parts.size() == 4
                            : parts[0] == Atom(known::kFbPrime) && parts.size() == 3;
  return is_range && std::ranges::all_of(parts.subspan(1), &Term::IsSmall);
}

}  // namespace

// Fires the functor of a range here: it takes one step, and the machine would cost more.
Term Evaluator::Unroll(Term range) {
  Node& call = *range.node();
  const Functor& functor = *heap_.symbols()[call[0].symbol()].functor;
  Redex redex(proof_.redex.machine(), heap_, functor, call[0], &call[1]);
  const Term list = functor.fire(redex);
  heap_.Update(&call, list);
  ++proof_.steps;
  return list;
}

Term Evaluator::Try(Term term, bool is_ahead) {
  if (proof_.watcher != nullptr || term.Is(Kind::kBlackhole)) return term;
  ++proof_.reductions;
  if (IsRangeOfIntegers(term)) return Unroll(term);
  const Machine& machine = proof_.redex.machine();
  const uint64_t before = machine.steps();
  term =
      is_ahead ? proof_.redex.TryAhead(term, kStepsPerTry) : proof_.redex.Try(term, kStepsPerTry);
  const auto steps = static_cast<uint32_t>(machine.steps() - before);
  proof_.steps += steps;
  proof_.charged += steps;
  // Work that was not asked for gives no reason to change the order of the answers.
  if (!is_ahead) proof_.branch.chores += steps;
  return term;
}

Forced Evaluator::ForceLeaf(Word leaf) {
  Term term = store_.Leaf(leaf);
  if (!term.IsReduced()) {
    term = proof_.redex.Poll(term);
    if (!term.IsReduced()) {
      Speculator(heap_, workspace_).NoteNeeded(term);
      term = Try(term);
    }
    store_.Improve(leaf, term);
  }
  if (!term.IsReduced()) return {Forced::kBusy, leaf};
  if (!term.IsHeld()) return {Forced::kValue, store_.View(leaf)};
  if (term.Is(Kind::kStuck)) return {Forced::kStuck, leaf};
  const Term variable = Culprit(term);
  const bool is_outer = variable.IsNumbered() && variable.payload() >= kFirstLogicNumber;
  return {is_outer ? Forced::kHeld : Forced::kWaiting, store_.Import(variable)};
}

Forced Evaluator::Force(Word word) {
  word = store_.View(word);
  if (IsLeaf(word)) return ForceLeaf(word);
  if (!store_.IsCall(word)) return {Forced::kValue, word};

  std::vector<Word>& path = proof_.branch.forcing;
  if (path.empty() || path[0] != word) path.assign(1, word);
  Forced forced{Forced::kValue, word};
  while (true) {
    const Word top = store_.View(path.back());
    if (!store_.IsCall(top)) {
      forced = IsLeaf(top) ? ForceLeaf(top) : Forced{Forced::kValue, top};
    } else if (const Word operand = forced.status == Forced::kOpaque ? kNone : NeededOperand(top);
               operand != kNone) {
      path.push_back(operand);
      continue;
    } else if (ApplyOperator(top) || !Evaluate(top, forced)) {
      ++proof_.steps;
      forced.status = Forced::kValue;
      continue;
    }
    if (forced.status == Forced::kBusy) return forced;
    path.pop_back();
    if (!path.empty() && forced.status == Forced::kValue && store_.IsVariable(forced.word)) {
      forced.status = Forced::kWaiting;
    }
    if (path.empty() || forced.status > Forced::kOpaque) {
      path.clear();
      return forced;
    }
  }
}

// The first operand that the solver has to reduce before it can apply the call, or kNone.
Word Evaluator::NeededOperand(Word call) {
  const Word* fields = store_.NodeFields(call);
  if (fields[kAttemptField] != kNone) return kNone;
  const uint32_t strict = StrictCount(fields[kFunctionField], ArgumentCount(fields));
  for (uint32_t i = 1; i <= strict; ++i) {
    const Word operand = store_.View(fields[kFunctionField + i]);
    if (unifier_.IsLazy(operand) || store_.IsVariable(operand)) return operand;
  }
  return kNone;
}

// Gives the call its value if that takes no reduction.
bool Evaluator::ApplyOperator(Word call) {
  const Word* fields = store_.NodeFields(call);
  const Word function = fields[kFunctionField];
  const uint32_t strict = StrictCount(function, ArgumentCount(fields));
  if (strict == 0) return false;
  const Word* operands = fields + kFunctionField + 1;
  const Word a = store_.View(operands[0]);
  const Word b = store_.View(operands[strict - 1]);
  Word value = kNone;
  if (OperatorArity(function) == 0) {
    if (a != WordOf(kTrue) && a != WordOf(kFalse)) return false;
    const bool holds = a == WordOf(kTrue);
    if (function == WordOf(known::kNot)) {
      value = WordOf(Boolean(!holds));
    } else if (function == WordOf(known::kIf)) {
      value = operands[holds ? 1 : 2];
    } else {
      value = holds == (function == WordOf(known::kAnd)) ? operands[1] : a;
    }
  } else if (function == WordOf(known::kEqual) && IsImmediate(a) && IsImmediate(b)) {
    value = WordOf(Boolean(a == b));
  } else if (IsSmall(a & b)) {
    value = Operate(function, a, b);
  } else if (strict == 2 && (IsSmall(a) || IsLeaf(a)) && (IsSmall(b) || IsLeaf(b))) {
    const Term x = store_.Closed(a);
    const Term y = store_.Closed(b);
    // This may run before the value is needed, so it must be cheap.
    const auto is_cheap = [](Term each) { return each.IsSmall() || each.IsFloat(); };
    if (!is_cheap(x) || !is_cheap(y)) return false;
    if (const Term result = Calculate(heap_, function, x, y)) {
      value = store_.Import(result);
    }
  }
  if (value != kNone) store_.Set(PlaceOf(call) + kValueField, value);
  return value != kNone;
}

// Reduces a call through the machine. False if the call has changed and is to be looked at again.
bool Evaluator::Evaluate(Word call, Forced& forced) {
  const Cell attempt_cell = PlaceOf(call) + kAttemptField;
  if (store_[attempt_cell] == kNone) {
    const uint64_t first = workspace_.next_number;
    const Term graph = transfer_.Export(call, first);
    if (workspace_.variables.empty()) return false;
    workspace_.next_number += workspace_.variables.size();
    const Word numbering = store_.Make(
        kNumbering, {WordOf(Term::Small(static_cast<int64_t>(first)))}, workspace_.variables);
    const Word attempt = store_.Make(kAttempt, {store_.ImportLeaf(graph), numbering});
    store_.Set(attempt_cell, attempt);
  }
  const Word leaf = store_.Fields(store_[attempt_cell])[1];
  const Word numbering = store_.Fields(store_[attempt_cell])[2];
  forced = ForceLeaf(leaf);
  if (forced.status == Forced::kStuck) forced.word = WithNames(leaf, numbering);
  if (forced.status == Forced::kBusy || forced.status == Forced::kStuck) return true;

  const Term term = store_.Leaf(leaf);
  if (term.IsHeld() && !term.IsVariable()) {
    const Word variable = OwnVariable(Culprit(term), numbering);
    if (variable == kNone) return true;
    forced = {Forced::kWaiting, store_.View(variable)};
    if (store_.IsVariable(forced.word)) return true;
  } else if (const Word value = ImportOpen(term, call, numbering); value != kNone) {
    store_.Set(PlaceOf(call) + kValueField, value);
    return false;
  } else if (!IsStale(numbering)) {
    forced = {Forced::kOpaque, call};
    return true;
  }
  store_.Set(attempt_cell, kNone);
  return false;
}

bool Evaluator::IsStale(Word numbering) {
  const Word* fields = store_.Fields(numbering);
  return !std::all_of(fields + 2, fields + 1 + SizeOf(fields[0]),
                      [this](Word variable) { return store_.IsVariable(store_.View(variable)); });
}

Word Evaluator::OwnVariable(Term term, Word numbering) {
  if (!term.IsNumbered()) return kNone;
  const Word* fields = store_.Fields(numbering);
  const uint64_t index = term.payload() - TermOf(fields[1]).small();
  return index < SizeOf(fields[0]) - 1 ? fields[2 + index] : kNone;
}

// The word of a part of an attempt that is a variable or plainly holds none; else kNone.
Word Evaluator::ImportClosed(Term term, Word numbering) {
  if (numbering == kNone) return store_.Import(term);
  if (const Word variable = OwnVariable(term, numbering); variable != kNone) return variable;
  const bool is_closed =
      !term.IsNode() || term.IsNumber() || term.IsString() || term.Is(Kind::kConstant);
  return is_closed ? store_.Import(term) : kNone;
}

// kNone for a value that cannot be taken apart.
Word Evaluator::ImportOpen(Term value, Word call, Word numbering) {
  if (const Word closed = ImportClosed(value, numbering); closed != kNone) return closed;
  if (!value.IsConstruction() && !value.Is(Kind::kPartial)) return kNone;

  const Word* source = store_.NodeFields(call);
  std::vector<Word> fields(source + kFunctionField, source + 1 + SizeOf(source[0]));
  const Word original = store_.MakeCall(fields[0], std::span(fields).subspan(1));
  fields.clear();
  int64_t position = value.node()->id() == known::kApplied ? 0 : 1;
  for (const Term field : value.node()->span()) {
    Word word = ImportClosed(Follow(field), numbering);
    if (word == kNone) {
      const Word attempt = store_.Make(kAttempt, {store_.ImportLeaf(field), numbering});
      const Word arguments[] = {WordOf(Term::Small(position)), original};
      word = store_.MakeCall(WordOf(known::kArg), arguments);
      store_.NodeFields(word)[kAttemptField] = attempt;
    }
    fields.push_back(word);
    ++position;
  }
  return store_.Make(value.node()->id(), {}, fields);
}

// A small graph as a word, unreduced parts included; else kNone. The budget bounds the recursion.
Word Evaluator::Reify(Term term, Word numbering, int& budget) {
  term = Expose(heap_, term);
  if (const Word closed = ImportClosed(term, numbering); closed != kNone) return closed;
  const Terms arguments = lnf::Arguments(term);
  if (arguments.empty() || --budget < 0) return kNone;
  std::vector<Word> parts = {Reify(Head(term), numbering, budget)};
  for (const Term argument : arguments) parts.push_back(Reify(argument, numbering, budget));
  if (std::ranges::find(parts, kNone) != parts.end()) return kNone;
  return transfer_.Apply(parts[0], std::span(parts).subspan(1));
}

// The cause of a stuck attempt, with its variables as a message names them.
Word Evaluator::WithNames(Word stuck, Word numbering) {
  const Term culprit = Culprit(store_.Leaf(stuck));
  int budget = kMostReified;
  const Word call = Reify(culprit, numbering, budget);
  if (call == kNone || unifier_.FindVariable(call, kNone).variable == kNone) return stuck;
  return store_.Import(reporter_.StuckAs(call, Reason(culprit)));
}

// A goal that reduced to `=`, NOT, AND or OR and is held there, as that call; else kNone.
Word Evaluator::ReifyGoal(Word goal) {
  goal = store_.View(goal);
  Word numbering = kNone;
  if (store_.IsCall(goal)) {
    const Word attempt = store_.NodeFields(goal)[kAttemptField];
    if (attempt == kNone) return kNone;
    goal = store_.Fields(attempt)[1];
    numbering = store_.Fields(attempt)[2];
  }
  if (!IsLeaf(goal)) return kNone;
  const Term held = store_.Leaf(goal);
  const Terms arguments = lnf::Arguments(held);
  const Term head = Head(held);
  const bool is_binary =
      head == Atom(known::kEqual) || head == Atom(known::kAnd) || head == Atom(known::kOr);
  if (!held.IsHeld() || arguments.size() != (is_binary ? 2 : 1) ||
      (!is_binary && head != Atom(known::kNot))) {
    return kNone;
  }
  // A test that waits for a variable is no goal yet.
  if (is_binary && head != Atom(known::kEqual) && !held.Is(Kind::kStuck)) return kNone;
  int budget = kMostReified;
  std::vector<Word> parts;
  for (const Term argument : arguments) parts.push_back(Reify(argument, numbering, budget));
  if (std::ranges::find(parts, kNone) != parts.end()) return kNone;
  return store_.MakeCall(WordOf(Head(held)), parts);
}

// Views a word, and applies its operator if the operands have become known since it was built.
// Without that, a counter that starts lazy would stay one step behind for ever.
Word Evaluator::Ready(Word word) {
  word = store_.View(word);
  return store_.IsCall(word) && ApplyOperator(word) ? store_.View(word) : word;
}

template <typename Test>
bool Evaluator::HasPart(Word goal, bool within_negation, Test test) {
  std::vector<Word>& work = workspace_.work;
  for (work.assign(1, goal); !work.empty();) {
    goal = store_.View(work.back());
    work.pop_back();
    if (test(goal)) return true;
    if (IsCallOf(goal, WordOf(known::kAnd), 2) || IsCallOf(goal, WordOf(known::kOr), 2)) {
      work.insert(work.end(), {ArgumentOf(goal, 0), ArgumentOf(goal, 1)});
    } else if (IsCallOf(goal, WordOf(known::kIf), 3)) {
      work.insert(work.end(), {ArgumentOf(goal, 1), ArgumentOf(goal, 2)});
    } else if (within_negation && IsCallOf(goal, WordOf(known::kNot), 1)) {
      work.push_back(ArgumentOf(goal, 0));
    }
  }
  return false;
}

bool Evaluator::IsPredicateApplied(Word goal) const {
  const Term term = IsLeaf(goal) ? store_.Leaf(goal) : Term();
  if (IsLeaf(goal)) return term.IsConstruction();
  return IsStructure(goal) ||
         (transfer_.IsConstructor(goal) && goal != WordOf(kTrue) && goal != WordOf(kFalse));
}

// For a table, HOLDS must not go to the machine, which would hide a cycle through it.
bool Evaluator::IsRelational(Word goal) {
  return HasPart(goal, true, [this](Word part) {
    return IsPredicateApplied(part) || IsCallOf(part, workspace_.some, 2) ||
           (IsCallOf(part, workspace_.holds, 1) &&
            (proof_.branch.owner != nullptr || IsCallOf(ArgumentOf(part, 0), workspace_.some, 2)));
  });
}

bool Evaluator::MayBind(Word goal) {
  return HasPart(goal, false, [this](Word part) {
    return IsPredicateApplied(part) || IsCallOf(part, WordOf(known::kEqual), 2);
  });
}

}  // namespace lnf::logic
