// The rules of the list functors, learnt from the functors themselves.
//
// A functor is fired on stand-ins for its arguments, with a pair of stand-ins or [] for each list
// that it has asked for. What it builds of them is the right side of its rule.

#include <array>
#include <cassert>

#include "reducer/functor.h"
#include "reducer/fuse/lower/steps.h"

namespace lnf::fuse {
namespace {

constexpr size_t kMaxUnrolled = 4;

}  // namespace

// A step or a function that is known stands for itself. No other number does: the functor would
// compute with it, and each turn of a loop would get code of its own.
Term Rules::StandIn(Expr* expr, Shape shape) {
  if (shape == Shape::kStep ? expr->term.IsSmall() : shape == Shape::kFunction && expr->IsSymbol())
    return expr->term;
  const bool reduced = shape != Shape::kAny;
  const Term variable = Term::Numbered(stood_for_.size());
  stood_for_.push_back(expr);
  return reduced ? variable : Call(lowering_.heap, variable, {});
}

// An integer under a name of its own. A range that starts at an outer variable has that as its
// first item, and each such coincidence among nested loops would otherwise get code of its own.
Expr* Rules::Apart(Expr* number) {
  if (!number->Is(Tag::kInput) || TypeOf(number) != Type::kSmall) return number;
  return paths_.NewInput(paths_.WordOf(number), Type::kSmall);
}

// Arithmetic on numbers is done at once, as the functor does it. `overflow` is made when needed.
Expr* Rules::Import(Term term, Expr* call, Block*& overflow) {
  if (term.IsNumbered()) return stood_for_[term.payload()];
  std::vector<Expr*> arguments;
  if (term.IsHeld()) {
    arguments.push_back(call->head);
    arguments.insert(arguments.end(), call->arguments.begin(), call->arguments.end());
    return graph_.Apply(graph_.Constant(Atom(known::kEquations)), arguments);
  }
  if (!term.Is(Kind::kCall) && !term.IsConstruction()) return graph_.Constant(term);
  for (const auto& [cell, list] : cells_) {
    if (term == cell) return list;
  }
  for (const Term argument : Arguments(term)) arguments.push_back(Import(argument, call, overflow));
  Expr* expr = graph_.Apply(Resolve(Import(Head(term), call, overflow)), arguments);
  if (Head(term).IsSymbol() && Numbers::PrimitiveOf(expr) &&
      !Numbers::PrimitiveOf(expr)->compares()) {
    if (overflow == nullptr)
      overflow = paths_.ExitBlock(paths_.Remainder(), Exit::Cause::kOverflow);
    Numbers(lowering_).ComputeAhead(expr, overflow);
  }
  return expr;
}

bool Rules::IsSpeltOut(Expr* list) {
  for (size_t cells = 0; cells <= kMaxUnrolled; ++cells) {
    list = Resolve(list);
    if (list->term == kNil) return true;
    if (!list->Is(Tag::kConstruction) || list->head->term != Atom(known::kPair) ||
        list->arguments.size() != 2) {
      break;
    }
    list = list->arguments[1];
  }
  return false;
}

// A producer stays a call, for its consumer to take in.
bool Rules::Unrolls(Expr* call) {
  const Shapes shapes = Shapes::Of(lowering_.heap, call->head->term, call->arguments.size());
  if (!shapes || shapes.yields() || lowering_.builder.IsLarge()) return false;
  for (size_t i = 0; i < call->arguments.size(); ++i) {
    if (shapes[i] == Shape::kList && !IsSpeltOut(call->arguments[i])) return false;
  }
  return true;
}

bool Rules::Step(Expr* expr, Place place, Shapes shapes) {
  const Exprs x = expr->arguments;
  const Functor& functor = lowering_.FunctorOf(expr);
  Heap& heap = lowering_.heap;
  Calls calls(lowering_);
  Patterns patterns(lowering_);
  std::array<Term, 2 * Functor::kMaxArity> given{};
  bool loops = shapes.is_range();
  for (size_t i = 0; i < x.size(); ++i) {
    Expr* argument = Resolve(x[i]);
    loops |= shapes[i] == Shape::kList;
    given[i] = StandIn(argument, Shape::kAny);
    if (shapes[i] != Shape::kFunction) continue;
    if (!argument->IsSymbol() && !argument->IsLambda() &&
        !(argument->term && IsFunctionNode(argument->term))) {
      return calls.Fire(expr, place);
    }
    given[i] = StandIn(argument, Shape::kFunction);
  }
  if (loops && !paths_.Unfolds(expr) && !Unrolls(expr)) return calls.Known(expr, place);

  // In the engine's order: all that the record asks for is reduced before any is looked at.
  uint64_t wanted = 0, shown = 0;
  for (size_t i = 0; i < x.size(); ++i) wanted |= uint64_t{functor.needs[i] >= kReduced} << i;
  while (true) {
    for (size_t i = 0; i < x.size(); ++i) {
      if (((wanted & ~shown) >> i & 1) == 0) continue;
      Expr* value =
          lowering_.Reduce(x[i], shapes[i] == Shape::kList ? Place::kList : Place::kInner);
      if (value == nullptr) return false;
      if (paths_.IsPending(value)) return paths_.Of(expr).folded = true;
    }
    for (size_t i = 0; i < x.size(); ++i) {
      if (((wanted & ~shown) >> i & 1) == 0 || shapes[i] == Shape::kAny) continue;
      if (shapes[i] != Shape::kList) {
        if (paths_.Remainder().shape->overflows ||
            !Numbers(lowering_).Expect(x.subspan(i, 1), shapes[i] != Shape::kInteger)) {
          return calls.Fire(expr, place);
        }
        given[i] = StandIn(Apart(Resolve(x[i])), shapes[i]);
      } else if (patterns.HasPair(x[i])) {
        const Term hd = StandIn(patterns.Fields(x[i])[0], Shape::kAny);
        given[i] = Pair(heap, hd, StandIn(patterns.Fields(x[i])[1], Shape::kAny));
        cells_.emplace_back(given[i], Resolve(x[i]));
      } else if (patterns.Has(x[i], kNil, 0)) {
        given[i] = kNil;
      } else {
        return paths_.GiveUp();
      }
    }
    shown = wanted;
    std::array slots = given;
    std::fill(slots.begin() + std::ssize(x), slots.end(), kNil);
    Redex redex(lowering_.unit.machine(), heap, functor, expr->head->term, slots.data(), true);
    const Term result = functor.fire(redex);
    if (!result.IsMarker()) {
      graph_.Continue(expr->lineage);
      Block* overflow = nullptr;
      return paths_.Rewrite(expr, Import(result, expr, overflow));
    }
    assert(Redex::RequestOf(result) == Redex::Request::kReduce &&
           shapes[Redex::SlotOf(result)] == Shape::kList);
    wanted |= uint64_t{1} << Redex::SlotOf(result);
  }
}

}  // namespace lnf::fuse
