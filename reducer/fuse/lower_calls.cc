// Calls. A callee is a template too: the call, with as much of its arguments as is worth compiling
// in.

#include <algorithm>

#include "reducer/functor.h"
#include "reducer/fuse/lowering.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;

constexpr size_t kMaxSpecialisedSize = 400;
constexpr size_t kMaxSpecialisedInputs = 14;

const ListRule* RuleOf(const Expr* call) {
  return call->head->IsSymbol() ? FindListRule(call->head->term.symbol()) : nullptr;
}

}  // namespace

// Takes in the arguments that are known functions, the steps of ranges, and producers of lists,
// which go to `absorbed`. Where that would be too much, it takes in the callee alone.
Cutting Lowering::CutCall(Expr* call, std::vector<Expr*>* absorbed) {
  std::vector<Expr*> calls = {call};
  std::vector<Expr*> code;  // constants within functions
  for (size_t i = 0; i < calls.size(); ++i) {
    const ListRule* rule = RuleOf(calls[i]);
    if (rule == nullptr) continue;
    if (rule->functor >= known::kFb && Resolve(calls[i]->arguments[1])->term.IsSmall())
      code.push_back(Resolve(calls[i]->arguments[1]));
    for (const int position : {rule->list, rule->tail}) {
      Expr* list = position < 0 ? nullptr : Resolve(calls[i]->arguments[position]);
      if (list != nullptr && IsProducer(list)) calls.push_back(list);
    }
  }
  const auto is_function = [this](Expr* expr) {
    return expr->IsLambda() || (expr->Is(Tag::kConstant) && IsFunctionNode(expr->term)) ||
           (expr->IsSymbol() && heap_.symbols()[expr->term.symbol()].IsFunction());
  };
  // Constant data that is passed as an argument stays an argument, or each value would get its own
  // code.
  const auto cut = [&](bool specialises) {
    std::vector<Expr*> passed;
    for (Expr* each : calls) {
      for (Expr* argument : each->arguments) {
        argument = Resolve(argument);
        const bool kept =
            specialises && (is_function(argument) || std::ranges::count(calls, argument) != 0 ||
                            (RuleOf(each) != nullptr && argument == Resolve(each->arguments[1]) &&
                             std::ranges::count(code, argument) != 0));
        if (!kept) passed.push_back(argument);
      }
    }
    return Cut(graph_, unit_.pool(), call,
               {.resolve = [this](Expr* expr) { return Resolve(expr); },
                .cuts =
                    [&](Expr* expr) {
                      if (expr == Resolve(call->head)) return false;
                      if (std::ranges::count(passed, expr) != 0) return true;
                      return !expr->Is(Tag::kConstant) && !expr->IsLambda() &&
                             std::ranges::count(calls, expr) == 0;
                    }});
  };
  Cutting cutting = cut(true);
  // A function that wraps its argument for its own next call, as with continuations, has no end of
  // them.
  const bool accumulates = call != entry_root_ && RuleOf(call) == nullptr &&
                           call->head->IsSymbol() &&
                           entry_root_->IsCallOf(call->head->term.symbol()) &&
                           cutting.spelling.size() > function_.shape->spelling->size();
  if (accumulates || cutting.spelling.size() > kMaxSpecialisedSize ||
      cutting.inputs.size() > kMaxSpecialisedInputs || !MayDerive(cutting)) {
    calls.resize(1);
    cutting = cut(false);
  }
  cutting.loops |= calls.size() > 1;
  if (absorbed != nullptr) *absorbed = std::move(calls);
  return cutting;
}

// A function that would begin by calling itself has to unfold that call instead.
void Lowering::MarkUnfolding(Expr* root) {
  if (!root->Is(Tag::kWork)) return;
  std::vector<Expr*> calls;
  const Cutting cutting = CutCall(root, &calls);
  const auto is_ready = [](Expr* input) {
    return input->Is(Tag::kInput) || input->Is(Tag::kConstant);
  };
  if (!std::ranges::all_of(cutting.inputs, is_ready)) return;
  for (Expr* call : calls) call->unfolds = true;
}

// Reduces the arguments that the functor's record asks for.
bool Lowering::ReduceNeeded(Expr* call) {
  const Functor& functor = *heap_.symbols()[call->head->term.symbol()].functor;
  for (size_t i = 0; i < functor.arity(); ++i) {
    if (functor.needs[i] >= kReduced && Reduce(call->arguments[i], Place::kInner) == nullptr)
      return false;
    if (functor.needs[i] == kCanonical) break;
  }
  return true;
}

// Reduces the arguments that the callee would, to save their thunks.
bool Lowering::ReduceStrict(Expr* call) {
  const Exprs x = call->arguments;
  if (const ListRule* rule = RuleOf(call)) {
    const Functor& functor = *heap_.symbols()[rule->functor].functor;
    for (size_t i = 0; i < x.size(); ++i) {
      if (functor.needs[i] < kReduced || !IsPending(Resolve(x[i]))) continue;
      Expr* value = Reduce(x[i], static_cast<int>(i) == rule->list ? Place::kList : Place::kInner);
      if (value == nullptr || (IsPending(value) && !ReduceStrict(value))) return false;
    }
    return true;
  }
  while (std::ranges::any_of(x, [this](Expr* argument) { return IsPending(Resolve(argument)); })) {
    const Strictness::Mask integers = strictness_.Integers(call);
    const auto find_strict = [&](Strictness::Mask mask) -> Expr* {
      for (size_t i = 0; i < x.size(); ++i) {
        if (IsPending(Resolve(x[i])) && strictness_.Reduces(call, i, mask)) return x[i];
      }
      return nullptr;
    };
    if (Expr* argument = find_strict(integers)) {
      if (Reduce(argument, Place::kInner) == nullptr) return false;
      continue;
    }
    // More may be strict once the callee's tests are known to be on integers.
    Strictness::Mask hoped = integers;
    std::vector<Expr*> tested;
    for (size_t i = 0; i < x.size(); ++i) {
      Expr* argument = Resolve(x[i]);
      if (!IsComputed(argument) || TypeOf(argument) >= Type::kSmall ||
          !strictness_.Reduces(call, i, integers))
        continue;
      hoped |= Strictness::Mask{1} << i;
      tested.push_back(argument);
    }
    if (hoped == integers || find_strict(hoped) == nullptr) break;
    for (Expr* argument : tested) {
      if (Reduce(argument, Place::kInner) == nullptr) return false;
    }
    if (!ExpectSmall(tested)) break;
  }
  return true;
}

bool Lowering::Call(Expr* expr, Place place) {
  if (!ReduceStrict(expr)) return false;
  Speculate(CutCall(expr).inputs);
  const Cutting cutting = CutCall(expr);
  const bool plain = cutting.spelling.size() <= cutting.inputs.size() + 4;
  return CallTemplate(expr, place, cutting, plain ? 0 : function_.shape->depth + 1);
}

// Leaves the expression to a function of its own.
bool Lowering::Outline(Expr* expr, Place place) {
  Speculate(CutOwned(expr).inputs);
  return CallTemplate(expr, place, CutOwned(expr), function_.shape->depth + 1);
}

bool Lowering::CallTemplate(Expr* expr, Place place, const Cutting& cutting, int depth) {
  std::vector<Type> types;
  for (Expr* input : cutting.inputs) {
    const Type type = TypeOf(input);
    types.push_back(type == Type::kSolid || type == Type::kAtomic ? Type::kValue : type);
  }
  Op call{.code = Op::Code::kCall, .callee = &unit_.Version(unit_.Intern(cutting, depth), types)};
  std::vector<Expr*> words;
  for (size_t i = 0; i < types.size(); ++i) {
    if (types[i] != Type::kFloat) words.push_back(cutting.inputs[i]);
  }
  const std::vector<Value> built = Allocate(words);
  for (size_t i = 0, word = 0; i < types.size(); ++i) {
    call.operands.push_back(types[i] == Type::kFloat ? RealOf(cutting.inputs[i]) : built[word++]);
  }
  return Finish(expr, place, std::move(call));
}

bool Lowering::CallUnknown(Expr* expr, Place place) {
  if (expr->arguments.size() > kMaxApplied)
    return expr->head->IsSymbol() ? GiveUp() : Split(expr, kMaxApplied);
  std::vector<Expr*> operands = expr->arguments;
  operands.push_back(expr->head);
  return Finish(expr, place, {.code = Op::Code::kApply, .operands = Build(operands)});
}

bool Lowering::Fire(Expr* expr, Place place) {
  return ReduceNeeded(expr) && Finish(expr, place,
                                      {.code = Op::Code::kFire,
                                       .operands = Build(expr->arguments),
                                       .bits = expr->head->term.symbol()});
}

bool Lowering::Finish(Expr* expr, Place place, Op call) {
  Check(place != Place::kTail);
  if (place != Place::kTail) call.result = NewValue(ValueInfo::Form::kWord);
  const Value result = Add(std::move(call)).result;
  return place != Place::kTail && Rewrite(expr, NewInput(result, Type::kValue));
}

}  // namespace lnf::fuse
