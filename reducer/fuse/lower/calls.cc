// Calls. A callee is a template too: the call, with as much of its arguments as is worth compiling
// in.

#include <algorithm>
#include <ranges>

#include "absl/cleanup/cleanup.h"
#include "reducer/functor.h"
#include "reducer/fuse/lower/steps.h"

namespace lnf::fuse {
namespace {

constexpr size_t kMaxAdvanced = 16;  // in applications

}  // namespace

// A producer is left for the callee to take in, but what it needs in turn is reduced.
bool Calls::ReduceArgument(Expr* call, size_t index) {
  const bool walked = (lowering_.cutter.UseOf(call).walks >> index & 1) != 0;
  Expr* value = lowering_.Reduce(call->arguments[index], walked ? Place::kList : Place::kInner);
  return value != nullptr && (!paths_.IsPending(value) || ReduceStrict(value));
}

// Reduces the arguments that the callee would, to save their thunks.
bool Calls::ReduceStrict(Expr* call) {
  const Exprs x = call->arguments;
  Strictness::Mask done = 0;
  const auto is_open = [&](size_t i) {
    return (done >> i & 1) == 0 && paths_.IsPending(Resolve(x[i]));
  };
  if (Shapes::Of(lowering_.heap, call->head->term, x.size())) {
    for (size_t i = 0; i < x.size(); ++i) {
      if (lowering_.FunctorOf(call).needs[i] >= kReduced && is_open(i) && !ReduceArgument(call, i))
        return false;
    }
    return true;
  }
  Strictness& strictness = lowering_.strictness;
  const auto find_strict = [&](Strictness::Mask integers) {
    size_t i = 0;
    while (i < x.size() && !(is_open(i) && strictness.Reduces(call, i, integers))) ++i;
    return i;
  };
  while (std::ranges::any_of(std::views::iota(size_t{0}, x.size()), is_open)) {
    const Strictness::Mask integers = strictness.Integers(call);
    if (const size_t i = find_strict(integers); i < x.size()) {
      done |= Strictness::Mask{1} << i;
      if (!ReduceArgument(call, i)) return false;
      continue;
    }
    // More may be strict once the callee's tests are known to be on integers.
    Strictness::Mask hoped = integers;
    std::vector<Expr*> tested;
    for (size_t i = 0; i < x.size(); ++i) {
      Expr* argument = Resolve(x[i]);
      if (!paths_.IsComputed(argument) || TypeOf(argument) >= Type::kSmall ||
          !strictness.Reduces(call, i, integers))
        continue;
      hoped |= Strictness::Mask{1} << i;
      tested.push_back(argument);
    }
    if (hoped == integers || find_strict(hoped) == x.size()) break;
    for (Expr* argument : tested) {
      if (lowering_.Reduce(argument, Place::kInner) == nullptr) return false;
    }
    if (!Numbers(lowering_).Expect(tested, false)) break;
  }
  return true;
}

// Whether the expression seems to take a few steps at most.
bool Calls::IsBounded(Expr* expr, size_t& budget) {
  expr = Resolve(expr);
  if (!paths_.IsPending(expr)) return true;
  if (budget-- == 0 || !expr->head->IsSymbol() || expr->IsLifted()) return false;
  const SymbolId id = expr->head->term.symbol();
  const bool inlines = lowering_.heap.symbols()[id].role == Role::kDefinition
                           ? lowering_.unit.BodiesOf(id).inlines
                           : !Shapes::Of(lowering_.heap, expr->head->term, expr->arguments.size());
  return inlines && !lowering_.cutter.UseOf(expr).yields &&
         std::ranges::all_of(expr->arguments, [&](Expr* part) { return IsBounded(part, budget); });
}

// A loop's state would grow into a chain of thunks, where it cannot be shown to be needed. But
// reducing it does no harm so long as that needs only values that are at hand, and calls nothing.
bool Calls::Advance(Expr* call) {
  for (Expr* argument : call->arguments) {
    std::vector<Expr*> leaves;
    size_t budget = kMaxAdvanced;
    if (!paths_.current().advances || lowering_.builder.IsLarge()) break;
    if (!paths_.IsPending(Resolve(argument)) || Numbers(lowering_).IsSum(argument, leaves, 0) ||
        !IsBounded(argument, budget)) {
      continue;
    }
    paths_.tentative = true;
    const Expr* value = lowering_.Reduce(argument, Place::kInner);
    paths_.tentative = false;
    if (value == nullptr) return false;
  }
  return true;
}

bool Calls::Known(Expr* expr, Place place) {
  if (paths_.tentative) return paths_.Retreat();
  if (!ReduceStrict(expr)) return false;
  if (Rules(lowering_).Unrolls(expr)) return true;
  paths_.turning = place == Place::kTail && lowering_.cutter.Recurs(expr);
  const absl::Cleanup turned = [this] { paths_.turning = false; };
  if (paths_.turning && !Advance(expr)) return false;
  Cutter::Callee callee = lowering_.cutter.CutCall(expr);
  if (Numbers(lowering_).Speculate(callee.cutting.inputs)) callee = lowering_.cutter.CutCall(expr);
  return ToTemplate(expr, place, callee.cutting, callee.depth);
}

bool Calls::Outline(Expr* expr, Place place) {
  if (paths_.tentative) return paths_.Retreat();
  Cutting cutting = lowering_.cutter.CutOwned(expr);
  if (Numbers(lowering_).Speculate(cutting.inputs)) cutting = lowering_.cutter.CutOwned(expr);
  return ToTemplate(expr, place, cutting, lowering_.function.shape->depth + 1);
}

bool Calls::ToTemplate(Expr* expr, Place place, const Cutting& cutting, int depth) {
  std::vector<Type> types;
  for (Expr* input : cutting.inputs) {
    const Type type = TypeOf(input);
    types.push_back(type == Type::kDefinite || type == Type::kAtomic ? Type::kValue : type);
    // The turns of a loop would each come in many versions.
    if (cutting.loops && types.back() == Type::kValue) types.back() = Type::kUnknown;
    // A lifted λ does little with what it knows, and each version is more code.
    if (expr->IsLifted() && type != Type::kFloat) types.back() = Type::kUnknown;
  }
  Unit& unit = lowering_.unit;
  Op call{.code = Op::Code::kCall, .callee = &unit.Version(unit.Intern(cutting, depth), types)};
  std::vector<Expr*> words;
  for (size_t i = 0; i < types.size(); ++i) {
    if (types[i] != Type::kFloat) words.push_back(cutting.inputs[i]);
  }
  const std::vector<Value> built = TermBuilder(lowering_).Allocate(words);
  for (size_t i = 0, word = 0; i < types.size(); ++i) {
    call.operands.push_back(types[i] == Type::kFloat ? Numbers(lowering_).RealOf(cutting.inputs[i])
                                                     : built[word++]);
  }
  return Finish(expr, place, std::move(call));
}

bool Calls::Unknown(Expr* expr, Place place) {
  if (paths_.tentative) return paths_.Retreat();
  if (expr->arguments.size() > kMaxApplied)
    return expr->head->IsSymbol() ? paths_.GiveUp() : lowering_.Split(expr, kMaxApplied);
  std::vector<Expr*> operands(expr->arguments.begin(), expr->arguments.end());
  operands.push_back(expr->head);
  return Finish(expr, place,
                {.code = Op::Code::kApply, .operands = TermBuilder(lowering_).Build(operands)});
}

bool Calls::Fire(Expr* expr, Place place) {
  if (paths_.tentative) return paths_.Retreat();
  if (!lowering_.ReduceNeeded(expr)) return false;
  const Functor& functor = lowering_.FunctorOf(expr);
  const bool direct =
      functor.direct != nullptr && std::ranges::count(functor.needs, kCanonical) == 0;
  for (size_t i = 0; direct && i < functor.arity(); ++i) {
    if (functor.needs[i] == kReduced && !paths_.EnsureDefinite(expr->arguments[i])) return false;
  }
  return Finish(expr, place,
                {.code = Op::Code::kFire,
                 .operands = TermBuilder(lowering_).Build(expr->arguments),
                 .bits = expr->head->term.symbol(),
                 .needs_met = direct});
}

bool Calls::Finish(Expr* expr, Place place, Op call) {
  paths_.Check(place != Place::kTail);
  if (place != Place::kTail) call.result = lowering_.builder.NewValue(Form::kWord);
  const Value result = paths_.Add(std::move(call)).result;
  return place != Place::kTail && paths_.Rewrite(expr, paths_.NewInput(result, Type::kValue));
}

}  // namespace lnf::fuse
