// The rules of the list functors, as in stdlib/, for whatever is a proper list.
//
// A function may be compiled for one of them together with its function argument and the producers
// of its list. Unfolding each once gives a loop in which the cells between them are never built.

#include <algorithm>

#include "reducer/fuse/lowering.h"

namespace lnf::fuse {
namespace {

constexpr ListRule kRules[] = {
    {known::kAppend, 0, 1, true},     {known::kMap, 1, -1, true},
    {known::kFilter, 1, -1, true},    {known::kRreduce, 2, 1, true},
    {known::kZipWith, 1, -1, true},   {known::kAccumulate, 2, -1, true},
    {known::kIterate, -1, -1, true},  {known::kFb, -1, -1, true},
    {known::kFbPrime, -1, -1, true},  {known::kFbt, -1, -1, true},
    {known::kFbtPrime, -1, -1, true}, {known::kInterleave, 0, -1, false},
    {known::kFlatmap, 1, -1, false},  {known::kNth, 1, -1, false},
    {known::kMember, 1, -1, false},   {known::kDropWhile, 1, -1, false},
    {known::kLreduce, 2, -1, false},  {known::kStrictLreduce, 2, -1, false},
};

bool IsRange(SymbolId id) { return id >= known::kFb && id <= known::kFbtPrime; }

}  // namespace

const ListRule* FindListRule(SymbolId functor) {
  const auto* found = std::ranges::find(kRules, functor, &ListRule::functor);
  return found == std::end(kRules) ? nullptr : found;
}

// Whether this is a call that yields a list to one consumer alone.
bool Lowering::IsProducer(Expr* expr) {
  if (!IsPending(expr) || !expr->head->IsSymbol()) return false;
  const ListRule* rule = FindListRule(expr->head->term.symbol());
  return rule != nullptr && rule->produces &&
         expr->arguments.size() == heap_.symbols()[rule->functor].arity && !IsShared(expr);
}

// Guards that the reduced values are small integers. False, with nothing emitted, if they may not
// be.
bool Lowering::ExpectSmall(Exprs values) {
  const Residue residue = Remainder();
  for (Expr* value : values) {
    value = Resolve(value);
    const bool plausible = value->Is(Expr::Tag::kInput) && TypeOf(value) != Type::kFloat &&
                           (residue.SeenOf(value) & ~(kSeenSmall | kSeenUnreduced)) == 0;
    if (TypeOf(value) != Type::kSmall && !plausible) return false;
  }
  for (Expr* value : values) {
    value = Resolve(value);
    if (TypeOf(value) != Type::kSmall)
      Guard(value, Type::kSmall, ExitBlock(residue, Exit::Cause::kType));
  }
  return true;
}

bool Lowering::StepRange(Expr* expr, Place place) {
  const Exprs x = expr->arguments;
  if (!ReduceNeeded(expr)) return false;
  const bool bounded = x.size() == 3;
  const Term step = Resolve(x[1])->term;
  if (Remainder().shape->overflows || (bounded && step == Term::Small(0)) || !ExpectSmall(x)) {
    return Fire(expr, place);
  }
  Expr* next = graph_.Apply(known::kAdd, {x[0], x[1]});
  Compute(next, ExitBlock(Remainder(), Exit::Cause::kOverflow));
  if (!bounded)
    return Rewrite(expr,
                   graph_.Apply(known::kPair, {x[0], graph_.Apply(known::kFbPrime, {next, x[1]})}));
  Expr* cell =
      graph_.Apply(known::kPair, {x[0], graph_.Apply(known::kFbtPrime, {next, x[1], x[2]})});
  const auto unless_past = [&](SymbolId beyond) {
    return graph_.Apply(known::kIf,
                        {graph_.Apply(beyond, {x[0], x[2]}), graph_.Constant(kNil), cell});
  };
  if (step) return Rewrite(expr, unless_past(step.small() > 0 ? known::kGreater : known::kLess));
  Expr* result = graph_.Apply(known::kEquations, {expr->head, x[0], x[1], x[2]});
  for (const SymbolId sign : {known::kLess, known::kGreater}) {
    Expr* test = graph_.Apply(sign, {x[1], graph_.Constant(Term::Small(0))});
    result = graph_.Apply(known::kIf, {test, unless_past(sign), result});
  }
  return Rewrite(expr, result);
}

// The right side of the functor's rule for the list [hd•tl]. ZIP-WITH's second list is a pair too.
Expr* Lowering::OnPair(Expr* expr, Expr* hd, Expr* tl) {
  const SymbolId id = expr->head->term.symbol();
  const Exprs x = expr->arguments;
  Expr* const f = Resolve(x[0]);
  const auto call = [this](auto head, std::initializer_list<Expr*> arguments) {
    return graph_.Apply(head, arguments);
  };
  const auto pair = [&](Expr* first, Expr* rest) { return call(known::kPair, {first, rest}); };
  switch (id) {
    case known::kAppend:
      return pair(hd, call(id, {tl, x[1]}));
    case known::kInterleave:
      return pair(hd, call(id, {x[1], tl}));
    case known::kMap:
      return pair(call(f, {hd}), call(id, {f, tl}));
    case known::kFlatmap:
      return call(known::kInterleave, {call(f, {hd}), call(id, {f, tl})});
    case known::kZipWith:
      return pair(call(f, {hd, Fields(x[2])[0]}), call(id, {f, tl, Fields(x[2])[1]}));
    case known::kRreduce:
      return call(f, {hd, call(id, {f, x[1], tl})});
    case known::kAccumulate:
      return pair(x[1], call(id, {f, call(f, {x[1], hd}), tl}));
    case known::kDropWhile:
      return call(known::kIf, {call(f, {hd}), call(id, {f, tl}), x[1]});
    case known::kMember:
      return call(known::kOr, {call(known::kEqual, {f, hd}), call(id, {f, tl})});
    case known::kFilter: {
      Expr* rest = call(id, {f, tl});
      return call(known::kIf, {call(f, {hd}), pair(hd, rest), rest});
    }
    case known::kNth: {
      Expr* one = graph_.Constant(Term::Small(1));
      Expr* last = call(known::kIf, {call(known::kEqual, {f, one}), hd,
                                     call(known::kEquations, {expr->head, f, x[1]})});
      return call(known::kIf,
                  {call(known::kGreater, {f, one}), call(id, {call(known::kSub1, {f}), tl}), last});
    }
    default:
      return call(id, {f, call(f, {x[1], hd}), tl});
  }
}

bool Lowering::StepList(Expr* expr, Place place, const ListRule& rule) {
  const Exprs x = expr->arguments;
  const SymbolId id = rule.functor;
  if (id == known::kLreduce) {
    // Its rule depends on whether the function is arithmetic.
    Expr* f = Resolve(x[0]);
    const Term atom = f->IsSymbol() ? f->term : Term();
    if (atom == Atom(known::kAdd) || atom == Atom(known::kMultiply)) {
      Expr* list = Reduce(x[2], Place::kInner);
      if (list == nullptr) return false;
      return HasPair(list) ? Rewrite(expr, graph_.Apply(known::kStrictLreduce, {f, x[1], list}))
                           : Fire(expr, place);
    }
    const bool known_lazy = atom ? heap_.symbols()[atom.symbol()].role != Role::kFunctor
                                 : f->IsLambda() || (f->term && IsFunctionNode(f->term));
    if (!known_lazy) return Fire(expr, place);
  }
  if (id == known::kIterate) {
    return Rewrite(
        expr, graph_.Apply(known::kPair,
                           {x[1], graph_.Apply(id, {x[0], graph_.Apply(Resolve(x[0]), {x[1]})})}));
  }
  if (!Unfolds(expr)) return Call(expr, place);
  if (IsRange(id)) return StepRange(expr, place);

  if ((id == known::kNth && Reduce(x[0], Place::kInner) == nullptr) ||
      (id == known::kStrictLreduce && Reduce(x[1], Place::kInner) == nullptr)) {
    return false;
  }
  Expr* list = Reduce(x[rule.list], Place::kList);
  if (list == nullptr) return false;
  if (IsPending(list)) return Of(expr).folded = true;
  if (id == known::kNth && !ExpectSmall(x.first(1))) return Fire(expr, place);
  if (HasPair(list)) {
    if (id == known::kZipWith) {
      if (Reduce(x[2], Place::kInner) == nullptr) return false;
      if (!HasPair(x[2]))
        return Has(x[2], kNil, 0) ? Rewrite(expr, graph_.Constant(kNil)) : GiveUp();
    }
    graph_.Continue(expr->lineage);
    return Rewrite(expr, OnPair(expr, Fields(list)[0], Fields(list)[1]));
  }
  if (id == known::kNth || !Has(list, kNil, 0)) return GiveUp();
  switch (id) {
    case known::kAppend:
    case known::kInterleave:
    case known::kRreduce:
    case known::kLreduce:
    case known::kStrictLreduce:
      return Rewrite(expr, x[1]);
    case known::kAccumulate:
      return Rewrite(expr, graph_.Apply(known::kPair, {x[1], graph_.Constant(kNil)}));
    default:
      return Rewrite(expr, graph_.Constant(id == known::kMember ? kFalse : kNil));
  }
}

}  // namespace lnf::fuse
