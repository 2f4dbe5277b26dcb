#include "reducer/fuse/lower/cutter.h"

#include <algorithm>

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;

// Ends the line of ever larger templates that an accumulating function argument would start.
constexpr int kMaxDerivations = 10;
// For each call in a callee: words of spelling, and inputs.
constexpr size_t kSizeOfCall = 400, kInputsOfCall = 14;
constexpr size_t kMaxCalleeInputs = 48;
// A loop that stacks up its own producers, as a sieve does, would have no end of templates.
constexpr int kMaxAlike = 2;
constexpr size_t kMaxMeasured = 400;

bool Has(Exprs exprs, const Expr* expr) { return std::ranges::find(exprs, expr) != exprs.end(); }
bool IsPair(const Expr* expr) {
  return expr->Is(Tag::kConstruction) && expr->head->term == Atom(known::kPair) &&
         expr->arguments.size() == 2;
}

}  // namespace

ListUse Cutter::UseOf(const Expr* call) {
  if (!call->head->IsSymbol()) return {};
  const SymbolId id = call->head->term.symbol();
  const Symbol& symbol = unit_.heap().symbols()[id];
  if (symbol.role == Role::kDefinition && symbol.arity == call->arguments.size()) {
    const Bodies& bodies = unit_.BodiesOf(id);
    return {.walks = bodies.walks, .yields = bodies.yields, .inlines = bodies.inlines};
  }
  const Shapes shapes = Shapes::Of(unit_.heap(), call->head->term, call->arguments.size());
  ListUse use{.yields = shapes.yields()};
  for (size_t i = 0; shapes && i < call->arguments.size(); ++i) {
    use.walks |= uint64_t{shapes[i] == Shape::kList} << i;
    use.tails |= uint64_t{shapes[i] == Shape::kTail} << i;
  }
  return use;
}

bool Cutter::Recurs(Expr* call) {
  if (!entry_->Is(Tag::kWork) || call->IsLifted()) return false;
  const Expr* head = paths_.Resolve(call->head);
  return head->IsSymbol() ? entry_->head->term == head->term : head == entry_->head;
}

bool Cutter::IsProducer(Expr* expr) {
  return paths_.IsPending(expr) && UseOf(expr).yields && !paths_.IsShared(expr);
}

bool Cutter::IsFunction(Expr* expr) const {
  return expr->IsLambda() || (expr->Is(Tag::kConstant) && IsFunctionNode(expr->term)) ||
         (expr->IsSymbol() && unit_.heap().symbols()[expr->term.symbol()].IsFunction());
}

// Whether it is spelt out where it is a part of a function.
bool Cutter::IsCode(Expr* expr) {
  return expr->Is(Tag::kConstant) || expr->IsLambda() ||
         (expr->is_cheap && !expr->IsCallOf(known::kApplyFields) && !paths_.IsComputed(expr));
}

void Cutter::Measure(Expr* expr, Fingerprint& print) {
  expr = paths_.Resolve(expr);
  if (!IsCode(expr) || ++print.size > kMaxMeasured) return;
  print.hash = (print.hash + expr->term.bits() + 1) * 0x9e3779b97f4a7c15;
  if (expr->head == nullptr || expr->Is(Tag::kKnot)) return;
  Measure(expr->head, print);
  for (Expr* argument : expr->arguments) Measure(argument, print);
}

Cutter::Fingerprint Cutter::FingerprintOf(Expr* call) {
  Fingerprint print{.hash = call->head->term.bits()};
  for (Expr* argument : call->arguments) {
    if (IsFunction(paths_.Resolve(argument))) Measure(argument, print);
  }
  return print;
}

// Outermost first. A cell before a producer, or before the end, counts as a call too.
std::vector<Expr*> Cutter::WithProducers(Expr* call) {
  std::vector<Expr*> calls = {call};
  std::vector<uint64_t> hashes;
  const auto take = [&](Expr* list) {
    if (!IsProducer(list)) return false;
    const uint64_t hash = FingerprintOf(list).hash;
    // Ranges end a line of producers, so they cannot stack up.
    if (!list->is_cheap && std::ranges::count(hashes, hash) == kMaxAlike) return false;
    hashes.push_back(hash);
    calls.push_back(list);
    return true;
  };
  for (size_t i = 0; i < calls.size(); ++i) {
    const ListUse use = UseOf(calls[i]);
    // What the result ends in gains nothing by being taken in, and each cell's thunk would copy it.
    for (uint64_t lists = use.walks | (i == 0 ? 0 : use.tails); lists != 0; lists &= lists - 1) {
      Expr* list = paths_.Resolve(calls[i]->arguments[std::countr_zero(lists)]);
      if (take(list) || !IsPair(list) || paths_.IsComputed(list) || paths_.IsShared(list)) continue;
      Expr* tail = paths_.Resolve(list->arguments[1]);
      if (tail->term == kNil || take(tail)) calls.push_back(list);
    }
  }
  return calls;
}

// Constant data that is passed as an argument stays an argument, or each value would get its own
// code.
Cutting Cutter::CutCalls(Exprs calls, bool specialises) {
  std::vector<Expr*> passed, fixed, tails;
  for (Expr* call : calls) {
    const Shapes shapes = Shapes::Of(unit_.heap(), call->head->term, call->arguments.size());
    for (size_t i = 0; i < call->arguments.size(); ++i) {
      Expr* argument = paths_.Resolve(call->arguments[i]);
      const bool is_part = call->IsLifted() ? i == 0
                           : IsPair(call)   ? i == 1
                                            : specialises && IsFunction(argument);
      const bool is_step = shapes && shapes[i] == Shape::kStep && argument->term.IsSmall();
      if (shapes && shapes[i] == Shape::kTail && Has(calls, argument)) tails.push_back(argument);
      (is_part || is_step ? fixed : passed).push_back(argument);
    }
  }
  Expr* const head = paths_.Resolve(calls.front()->head);
  const auto cuts = [&](Expr* expr) {
    if (expr == head || Has(calls, expr)) return false;
    return !IsCode(expr) || (Has(passed, expr) && !Has(fixed, expr));
  };
  if (tails.empty()) return paths_.CutOut(calls.front(), cuts);
  // The first inputs get registers, and should be those of the innermost loop.
  std::vector<Expr*> inner =
      paths_.CutOut(calls.front(), [&](Expr* expr) { return Has(tails, expr) || cuts(expr); })
          .inputs;
  std::vector<Expr*> first;
  for (const bool varies : {true, false}) {
    std::ranges::copy_if(inner, std::back_inserter(first), [&](Expr* input) {
      return Has(passed, input) == varies && !Has(tails, input);
    });
  }
  return paths_.CutOut(calls.front(), cuts, first);
}

bool Cutter::MayDerive(const Cutting& cutting, int most) const {
  return depth_ < most || unit_.Has(cutting.spelling);
}

// Where all would be too much, it takes in fewer producers, and in the end the callee alone.
Cutter::Callee Cutter::CutCall(Expr* call) {
  const auto is_definition = [this](const Expr* each) {
    return !each->head->IsSymbol() ||
           unit_.heap().symbols()[each->head->term.symbol()].role == Role::kDefinition;
  };
  // A function that wraps its argument for its own next call, as with continuations, has no end of
  // them.
  const bool accumulates = call != entry_ && call->head->IsSymbol() && is_definition(call) &&
                           entry_->IsCallOf(call->head->term.symbol()) &&
                           FingerprintOf(call).size > FingerprintOf(entry_).size;
  std::vector<Expr*> calls;
  if (!accumulates && !call->IsLifted()) calls = WithProducers(call);
  for (; !calls.empty(); calls.resize(calls.size() * 2 / 3)) {
    Cutting cutting = CutCalls(calls, true);
    // The turns of one loop are no descent, unless a definition can make its functions grow.
    const bool turns = calls.size() > 1 && std::ranges::none_of(calls, [&](Expr* each) {
                         return is_definition(each) && FingerprintOf(each).size != 0;
                       });
    if (cutting.spelling.size() > kSizeOfCall * calls.size() ||
        cutting.inputs.size() > std::min(kInputsOfCall * calls.size(), kMaxCalleeInputs) ||
        !MayDerive(cutting, kMaxDerivations)) {
      continue;
    }
    cutting.loops |= calls.size() > 1;
    const bool bare = cutting.spelling.size() <= cutting.inputs.size() + 4;
    return {std::move(cutting), bare ? 0 : turns ? depth_ : depth_ + 1, std::move(calls)};
  }
  return {CutCalls({&call, 1}, false), 0, {call}};
}

// A thunk leaves out a selection from what others can reach, which the collector would not find
// within it.
Cutting Cutter::CutOwned(Expr* expr, bool suspended) {
  std::vector<Expr*> outside = paths_.Reachable(expr);
  std::ranges::sort(outside);
  const auto is_outside = [&](Expr* part) {
    return paths_.IsComputed(part) || std::ranges::binary_search(outside, part);
  };
  Expr* const root = expr->Is(Tag::kKnot) ? expr->head : expr;
  Cutting cutting = paths_.CutOut(root, [&](Expr* part) {
    if (part->Is(Tag::kConstant)) return false;
    if (part == expr || paths_.IsComputed(part)) return true;
    if (suspended && part->selects && is_outside(paths_.Resolve(SelectionOf(*part).second)))
      return true;
    return !IsCode(part) && is_outside(part);
  });
  if (MayDerive(cutting, 2 * kMaxDerivations) && cutting.inputs.size() <= kMaxInputs)
    return cutting;
  return paths_.CutOut(root, [](Expr* part) { return !part->Is(Tag::kConstant); });
}

Cutting Cutter::CutThunk(Expr* expr) {
  Cutting cutting = CutOwned(expr, true);
  if (expr->selects) {
    const auto [selection, subject] = SelectionOf(*expr);
    if (cutting.inputs == std::vector{paths_.Resolve(subject)}) cutting.selection = selection;
  }
  return cutting;
}

// The closures of a lifted λ all have one site, as do those that the plain engine makes of it.
Cutting Cutter::CutClosure(Expr* lambda) {
  if (lambda->IsLifted()) return CutCalls({&lambda, 1}, false);
  Cutting cutting = paths_.CutOut(
      lambda, [this](Expr* part) { return !IsCode(part) || paths_.IsComputed(part); });
  if (MayDerive(cutting, 2 * kMaxDerivations) && cutting.inputs.size() <= kMaxInputs)
    return cutting;
  return paths_.CutOut(lambda, [](Expr* part) { return !part->Is(Tag::kConstant); });
}

}  // namespace lnf::fuse
