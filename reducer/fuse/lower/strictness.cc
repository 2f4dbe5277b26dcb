#include "reducer/fuse/lower/strictness.h"

#include <algorithm>

#include "reducer/functor.h"

namespace lnf::fuse {
namespace {

constexpr int kFuel = 1500;
constexpr int kMaxDepth = 60;

}  // namespace

bool Strictness::Reduces(Expr* call, size_t index, Mask integers) {
  fuel_ = kFuel;
  return HoldsOfCall(Claim::kReduces, call, index, integers);
}

Strictness::Mask Strictness::Integers(Expr* call) {
  fuel_ = kFuel;
  return Integers(call, {});
}

Strictness::Mask Strictness::Integers(Expr* call, const Scope& scope) {
  Mask integers = 0;
  for (size_t i = 0; i < call->arguments.size(); ++i) {
    if (Holds(Claim::kInteger, call->arguments[i], scope)) integers |= Mask{1} << i;
  }
  return integers;
}

// Empty if the callee is not known.
const std::vector<Strictness::Clause>& Strictness::ClausesOf(Expr* call, Callee& callee) {
  Expr* head = paths_.Resolve(call->head);
  const bool local = head->Is(Expr::Tag::kKnot) && head->IsLambda();
  callee = {local ? std::bit_cast<uint64_t>(head) : head->term.bits(), call->arguments.size()};
  const auto [entry, fresh] = clauses_.try_emplace(callee);
  std::vector<Clause>& clauses = entry->second;
  if (!fresh) return clauses;
  const auto inputs = [this](size_t count) {
    std::vector<Expr*> made(count);
    for (Expr*& input : made) input = graph_.Input();
    return made;
  };
  if (local || (head->Is(Expr::Tag::kConstant) && IsFunctionNode(head->term))) {
    std::vector<Expr*> bound = inputs(call->arguments.size());
    Expr* body = graph_.Apply(local ? head->head : head, bound);
    clauses.push_back({nullptr, std::move(bound), body});
  } else if (head->IsSymbol() && !known::IsWait(head->term.symbol())) {
    const std::vector<Template*>& shapes = unit_.BodiesOf(head->term.symbol()).shapes;
    const Symbol& symbol = graph_.heap().symbols()[head->term.symbol()];
    for (size_t i = 0; i < shapes.size(); ++i) {
      std::vector<Expr*> bound = inputs(shapes[i]->inputs);
      Expr* body = Paste(graph_, unit_.pool(), *shapes[i]->spelling, bound);
      if (call->arguments.size() > symbol.arity)
        body = graph_.Apply(body, inputs(call->arguments.size() - symbol.arity));
      clauses.push_back({&symbol.definition->equations[i], std::move(bound), body});
    }
  }
  return clauses;
}

// A claim about a recursive call may be assumed while it is shown: that is induction on its steps.
bool Strictness::HoldsOfCall(Claim claim, Expr* call, size_t index, Mask integers) {
  Callee callee;
  const std::vector<Clause>& clauses = ClausesOf(call, callee);
  const auto [assumption, fresh] = assumed_.emplace(claim, callee, index, integers);
  if (!fresh) return true;
  const bool holds = HoldsOfClauses(claim, clauses, index, integers);
  assumed_.erase(assumption);
  return holds;
}

bool Strictness::HoldsOfClauses(Claim claim, const std::vector<Clause>& clauses, size_t index,
                                Mask integers) {
  for (const Clause& clause : clauses) {
    Scope scope;
    size_t bound = 0;
    bool may_fail = false;
    bool tested = false;
    const size_t count =
        clause.equation != nullptr ? clause.equation->patterns.size() : clause.bound.size();
    for (size_t i = 0; i < count && !tested; ++i) {
      const Pattern* pattern = clause.equation != nullptr ? &clause.equation->patterns[i] : nullptr;
      const bool integer = (integers >> i & 1) != 0;
      const bool subject = claim == Claim::kReduces && i == index;
      if (pattern == nullptr || pattern->test == Pattern::Test::kBind) {
        if (integer) scope.integers.push_back(clause.bound[bound]);
        if (subject) scope.subject = clause.bound[bound];
        ++bound;
      } else if (pattern->test == Pattern::Test::kMatch) {
        tested = subject;
        if (tested) break;
        if (!integer || pattern->count != 0) return false;
        may_fail = true;
      }
    }
    if (!tested && !Holds(claim, clause.body, scope)) return false;
    if (!may_fail) return true;
  }
  return false;
}

bool Strictness::Holds(Claim claim, Expr* expr, const Scope& scope) {
  expr = paths_.Resolve(expr);
  if (claim == Claim::kReduces && expr == scope.subject) return true;
  if (claim == Claim::kInteger &&
      (paths_.TypeOf(expr) == Type::kSmall || std::ranges::count(scope.integers, expr) != 0))
    return true;
  if (claim == Claim::kBoolean && (expr->term == kTrue || expr->term == kFalse)) return true;
  if (!expr->Is(Expr::Tag::kWork) || paths_.IsComputed(expr) || --fuel_ < 0 || depth_ > kMaxDepth)
    return false;
  if (claim == Claim::kReduces && scope.subject == nullptr) return false;

  for (Expr* call; (call = paths_.Resolve(expr->head))->Is(Expr::Tag::kWork) &&
                   !call->head->IsSymbol() && !paths_.IsComputed(call) && call != scope.subject;) {
    expr = graph_.Extend(call, expr->arguments);
  }
  ++depth_;
  bool holds = false;
  if (expr->head->IsSymbol() &&
      graph_.heap().symbols()[expr->head->term.symbol()].role == Role::kFunctor) {
    holds = HoldsOfFunctor(claim, expr, scope);
  } else if (claim != Claim::kReduces) {
    holds = HoldsOfCall(claim, expr, 0, Integers(expr, scope));
  } else {
    holds = Holds(claim, expr->head, scope);
    for (size_t i = 0; i < expr->arguments.size() && !holds; ++i) {
      holds = Holds(claim, expr->arguments[i], scope) &&
              HoldsOfCall(claim, expr, i, Integers(expr, scope));
    }
  }
  --depth_;
  return holds;
}

bool Strictness::HoldsOfFunctor(Claim claim, Expr* call, const Scope& scope) {
  const SymbolId id = call->head->term.symbol();
  if (known::IsWait(id)) return false;
  const Functor& functor = *graph_.heap().symbols()[id].functor;
  const Exprs x = call->arguments;
  const auto holds = [&](Expr* expr) { return Holds(claim, expr, scope); };
  const auto integer = [&](Expr* expr) { return Holds(Claim::kInteger, expr, scope); };
  const auto boolean = [&](Expr* expr) { return Holds(Claim::kBoolean, expr, scope); };
  if (claim == Claim::kReduces) {
    for (size_t i = 0; i < functor.arity(); ++i) {
      if (functor.needs[i] >= kReduced && holds(x[i])) return true;
      if (functor.needs[i] == kCanonical) break;
    }
  } else if (x.size() != functor.arity()) {
    return false;
  }
  switch (id) {
    case known::kIf:
      return holds(x[1]) && holds(x[2]) && boolean(x[0]);
    case known::kTestFields:
      return x[0]->term.IsSmall() && x[1]->term == Term::Small(0) && holds(x[2]) && holds(x[3]) &&
             integer(x[4]);
    case known::kSeq:
      return holds(x[1]) && integer(x[0]);
    case known::kAnd:
    case known::kOr:
    case known::kNot:
      return claim == Claim::kBoolean && std::ranges::all_of(x, boolean);
    case known::kEqual:
      return claim == Claim::kBoolean && std::ranges::all_of(x, integer);
    default:
      break;
  }
  const std::optional<Primitive> primitive = PrimitiveOf(id);
  if (!primitive || !primitive->serves_integers() ||
      claim != (primitive->compares() ? Claim::kBoolean : Claim::kInteger))
    return false;
  if (primitive->divides_integers() && (!x[1]->term.IsSmall() || x[1]->term.small() == 0))
    return false;
  return std::ranges::all_of(x, integer);
}

}  // namespace lnf::fuse
