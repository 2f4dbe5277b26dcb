#include "reducer/fuse/expr.h"

#include <algorithm>

#include "runtime/build.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;

// Bounds the recursion of everything that walks a graph.
constexpr int kMaxDepth = 300;
constexpr size_t kMaxArguments = 60;

std::vector<Expr*> Concatenate(Exprs front, Exprs back) {
  std::vector<Expr*> all(front.begin(), front.end());
  all.insert(all.end(), back.begin(), back.end());
  return all;
}

}  // namespace

Expr* Graph::Make(Expr expr) {
  expr.lineage = lineage_;
  expr.serial = exprs_.size();
  if (expr.head != nullptr) expr.height = expr.head->height + 1;
  for (const Expr* part : expr.arguments) expr.height = std::max(expr.height, part->height + 1);
  if (expr.height > kMaxDepth || expr.arguments.size() > kMaxArguments) throw TooComplex();
  return &exprs_.emplace_back(std::move(expr));
}

Expr* Graph::Join(Expr* head, Exprs arguments) {
  Tag tag = Tag::kWork;
  if (head->IsSymbol()) {
    const Symbol& symbol = heap_.symbols()[head->term.symbol()];
    if (symbol.definition != nullptr) symbol.definition->fused = true;
    if (!symbol.IsFunction()) {
      tag = Tag::kConstruction;
    } else if (arguments.size() < symbol.arity) {
      tag = Tag::kPartial;
    }
  }
  return Make({.tag = tag, .head = head, .arguments = {arguments.begin(), arguments.end()}});
}

Expr* Graph::Apply(Expr* head, Exprs arguments) {
  if (arguments.empty()) return head;
  if (head->Is(Tag::kPartial) || head->Is(Tag::kConstruction)) {
    return Apply(head->head, Concatenate(head->arguments, arguments));
  }
  if (!head->Is(Tag::kConstant) || fuel_ <= 0 || depth_ >= kMaxDepth) return Join(head, arguments);
  const Term term = head->term;
  const bool fires = term.IsSymbol() && known::IsCombinator(term.symbol()) &&
                     arguments.size() >= heap_.symbols()[term.symbol()].arity;
  // A constant that is met again within itself is recursive, and is left as a call.
  const bool opens = IsFunctionNode(term) && std::ranges::find(open_, term) == open_.end();
  if (!fires && !opens) return Join(head, arguments);
  --fuel_;
  ++depth_;
  Expr* result = fires ? Fire(term.symbol(), arguments) : Open(head, arguments);
  --depth_;
  return result;
}

Expr* Graph::Open(Expr* constant, Exprs arguments) {
  const Term partial = Expose(heap_, constant->term);
  if (!partial.Is(Kind::kPartial)) return Join(constant, arguments);
  std::vector<Expr*> held;
  for (const Term argument : Arguments(partial)) held.push_back(Constant(argument));
  open_.push_back(constant->term);
  Expr* result = Apply(Constant(Head(partial)), Concatenate(held, arguments));
  open_.pop_back();
  return result;
}

Expr* Graph::Fire(SymbolId combinator, Exprs x) {
  const Exprs rest = x.subspan(heap_.symbols()[combinator].arity);
  const auto go = [&](Expr* head, std::initializer_list<Expr*> front) {
    return Apply(head, Concatenate(front, rest));
  };
  switch (combinator) {
    case known::kS:
      return go(x[0], {x[2], Apply(x[1], {x[2]})});
    case known::kB:
      return go(x[0], {Apply(x[1], {x[2]})});
    case known::kC:
      return go(x[0], {x[2], x[1]});
    case known::kW:
      return go(x[0], {x[1], x[1]});
    case known::kR:
      return go(x[1], {x[0]});
    case known::kSPrime:
      return go(x[0], {Apply(x[1], {x[3]}), Apply(x[2], {x[3]})});
    case known::kBPrime:
      return go(x[0], {x[1], Apply(x[2], {x[3]})});
    case known::kNbPrime:
      return go(x[0], {Apply(x[1], {Apply(x[2], {x[3]})})});
    case known::kCPrime:
      return go(x[0], {Apply(x[1], {x[3]}), x[2]});
    case known::kY: {
      Expr* knot = Knot();
      Expr* body = Apply(x[0], {knot});
      // Y I and its like tie no node to refer to.
      if (body->Is(Tag::kKnot) || body->head == nullptr || body->serial < knot->serial)
        throw TooComplex();
      knot->head = body;
      knot->height = body->height + 1;
      return go(knot, {});
    }
    default:
      return go(x[0], {});  // K and I
  }
}

}  // namespace lnf::fuse
