#include "reducer/fuse/expr.h"

#include <algorithm>
#include <array>

#include "runtime/combinators.h"
#include "runtime/memory/build.h"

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

struct Rewriter {
  template <typename... Front>
  Expr* Go(Expr* head, Front... front) const {
    return graph.Apply(head, Concatenate(std::array<Expr*, sizeof...(Front)>{front...}, rest));
  }
  Expr* Delay(Expr* function, Expr* argument) const { return graph.Apply(function, {argument}); }
  Expr* Knot(Expr* function) const {
    Expr* knot = graph.Knot();
    Tie(knot, Delay(function, knot));
    return knot;
  }

  Graph& graph;
  Exprs rest;
};

}  // namespace

void Tie(Expr* knot, Expr* body) {
  // Y I and its like tie no node to refer to.
  if (body->Is(Tag::kKnot) || body->head == nullptr || body->serial < knot->serial) {
    throw TooComplex();
  }
  knot->head = body;
  knot->height = body->height + 1;
}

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

Expr* Graph::Extend(const Expr* call, Exprs arguments) {
  return Join(call->head, Concatenate(call->arguments, arguments));
}

Expr* Graph::Apply(Expr* head, Exprs arguments) {
  if (arguments.empty()) return head;
  if (head->Is(Tag::kPartial) || head->Is(Tag::kConstruction)) {
    // A function that is met again within itself, as in self-application, is left as a call.
    if (head->Is(Tag::kPartial) && std::ranges::count(applying_, head) != 0) {
      return Join(head, arguments);
    }
    applying_.push_back(head);
    Expr* result = Apply(head->head, Concatenate(head->arguments, arguments));
    applying_.pop_back();
    return result;
  }
  if (!head->Is(Tag::kConstant)) return Join(head, arguments);
  const Term term = head->term;
  const bool fires = term.IsSymbol() && known::IsCombinator(term.symbol()) &&
                     arguments.size() >= heap_.symbols()[term.symbol()].arity;
  // Likewise a constant, which is then recursive.
  const bool opens = IsFunctionNode(term) && std::ranges::find(open_, term) == open_.end();
  if (!fires && !opens) return Join(head, arguments);
  if (--fuel_ < 0 || ++depth_ > kMaxDepth) throw TooComplex();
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

Expr* Graph::Fire(SymbolId combinator, Exprs arguments) {
  Rewriter rewriter{*this, arguments.subspan(CombinatorArity(combinator))};
  return FireCombinator(combinator, rewriter, arguments);
}

}  // namespace lnf::fuse
