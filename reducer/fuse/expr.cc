#include "reducer/fuse/expr.h"

#include <algorithm>
#include <array>
#include <cassert>

#include "runtime/combinators.h"
#include "runtime/memory/build.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;

// Bounds the recursion of everything that walks a graph.
constexpr int kMaxDepth = 300;
constexpr size_t kMaxArguments = 60;
// In structural rules. Past the first, constant functions are called and no longer looked into.
constexpr int kManyRules = 6000, kMaxRules = 30000;

// `A-S c n TUPLE x`, with a constructor and a count that native code can test for.
bool IsRepacking(Heap& heap, const Expr& expr) {
  const Exprs x = expr.arguments;
  return expr.IsCallOf(known::kApplyFields) && x.size() == 4 && x[0]->IsSymbol() &&
         !heap.symbols()[x[0]->term.symbol()].IsFunction() && x[1]->term.IsSmall() &&
         x[1]->term.small() > 0 && x[1]->term.small() <= int64_t{kMaxArguments} &&
         x[2]->term == Atom(known::kTuple);
}

}  // namespace

struct ExprGraph::Rewriter {
  template <typename... Front>
  Expr* Go(Expr* head, Front... front) const {
    return graph.Apply(head,
                       graph.Concatenate(std::array<Expr*, sizeof...(Front)>{front...}, rest));
  }
  Expr* Delay(Expr* function, Expr* argument) const { return graph.Apply(function, {argument}); }
  Expr* Knot(Expr* function) const {
    Expr* knot = graph.Knot();
    Tie(knot, Delay(function, knot));
    return knot;
  }

  ExprGraph& graph;
  Exprs rest;
};

uint32_t AppliedBy(SymbolId combinator) {
  switch (combinator) {
    case known::kK:
    case known::kR:
      return 0;
    case known::kC:
      return 0b1;
    case known::kCPrime:
      return 0b11;
    case known::kBPrime:
      return 0b101;
    default:
      return 0b111;
  }
}

std::pair<Selection, Expr*> SelectionOf(const Expr& expr) {
  assert(expr.selects);
  Selection selection{.index = static_cast<uint32_t>(expr.arguments[0]->term.small() - 1)};
  Expr* subject = expr.arguments[1];
  if (!subject->is_cheap || !subject->IsCallOf(known::kApplyFields)) return {selection, subject};
  selection.constructor = subject->arguments[0]->term.symbol();
  selection.count = static_cast<uint32_t>(subject->arguments[1]->term.small());
  return {selection, subject->arguments[3]};
}

bool IsWrittenRange(Heap& heap, Term term) {
  return term.Is(Kind::kCall) && term.node()->Has(Node::kWritten) &&
         Shapes::Of(heap, Head(term), Arguments(term).size()).is_range() &&
         std::ranges::all_of(Arguments(term), &Term::IsSmall);
}

void Tie(Expr* knot, Expr* body) {
  // Y I and its like tie no node to refer to.
  if (body->Is(Tag::kKnot) || body->head == nullptr || body->serial < knot->serial) {
    throw TooComplex();
  }
  knot->head = body;
  knot->height = body->height + 1;
}

Expr* ExprGraph::Make(Expr expr) {
  expr.lineage = lineage_;
  expr.serial = made_++;
  if (expr.head != nullptr) expr.height = expr.head->height + 1;
  for (const Expr* part : expr.arguments) expr.height = std::max(expr.height, part->height + 1);
  if (expr.height > kMaxDepth || expr.arguments.size() > kMaxArguments) throw TooComplex();
  return allocator_.new_object<Expr>(expr);
}

Exprs ExprGraph::Concatenate(Exprs front, Exprs back) {
  Expr** all = allocator_.allocate_object<Expr*>(front.size() + back.size());
  std::ranges::copy(back, std::ranges::copy(front, all).out);
  return {all, front.size() + back.size()};
}

Expr* ExprGraph::Constant(Term term) {
  term = Follow(term);
  if (!IsWrittenRange(heap_, term)) return Make({.tag = Tag::kConstant, .term = term});
  std::vector<Expr*> bounds;
  for (const Term bound : Arguments(term)) bounds.push_back(Constant(bound));
  return Join(Constant(Head(term)), bounds);
}

Expr* ExprGraph::Unshared(Expr* expr) {
  return Make(
      {.tag = expr->tag, .head = expr->head, .arguments = expr->arguments, .is_cheap = true});
}

// Notes what is cheap, and gives the application its own copy of such an argument where that pays.
void ExprGraph::Classify(Expr& expr, std::span<Expr*> arguments) {
  const SymbolId id = expr.head->term.symbol();
  if (known::IsCombinator(id)) {
    for (size_t i = 0; i < arguments.size() && i < CombinatorArity(id); ++i) {
      arguments[i]->is_cheap |=
          arguments[i]->Is(Tag::kConstruction) && (AppliedBy(id) >> i & 1) != 0;
    }
  } else if (id == known::kArg && arguments.size() == 2 && arguments[0]->term.IsSmall()) {
    const int64_t position = arguments[0]->term.small();
    expr.selects = position >= 1 && position <= int64_t{kMaxArguments};
    if (expr.selects && IsRepacking(heap_, *arguments[1]) &&
        position <= arguments[1]->arguments[1]->term.small()) {
      arguments[1] = Unshared(arguments[1]);
    }
  } else if (const Shapes shapes = Shapes::Of(heap_, expr.head->term, arguments.size())) {
    expr.is_cheap = shapes.is_range();
    for (size_t i = 0; i < arguments.size(); ++i) {
      if (shapes[i] == Shape::kList && arguments[i]->is_cheap && arguments[i]->Is(Tag::kWork)) {
        arguments[i] = Unshared(arguments[i]);
      }
    }
  }
}

Expr* ExprGraph::Join(Expr* head, Exprs arguments) {
  const std::span<Expr*> own(allocator_.allocate_object<Expr*>(arguments.size()), arguments.size());
  std::ranges::copy(arguments, own.begin());
  Expr expr{.tag = Tag::kWork, .head = head, .arguments = own};
  if (head->IsSymbol()) {
    const Symbol& symbol = heap_.symbols()[head->term.symbol()];
    if (symbol.definition != nullptr) symbol.definition->fused = true;
    if (!symbol.IsFunction()) {
      expr.tag = Tag::kConstruction;
    } else if (arguments.size() < symbol.arity) {
      expr.tag = Tag::kPartial;
    }
    if (symbol.role == Role::kFunctor) Classify(expr, own);
  }
  return Make(expr);
}

Expr* ExprGraph::Extend(const Expr* call, Exprs arguments) {
  return Join(call->head, Concatenate(call->arguments, arguments));
}

Expr* ExprGraph::Apply(Expr* head, Exprs arguments) {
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
  const bool opens = IsFunctionNode(term) && (rules_ < kManyRules || depth_ == 0) &&
                     std::ranges::find(open_, term) == open_.end();
  if (!fires && !opens) return Join(head, arguments);
  if (++rules_ > kMaxRules || ++depth_ > kMaxDepth) throw TooComplex();
  Expr* result = fires ? Fire(term.symbol(), arguments) : Open(head, arguments);
  --depth_;
  return result;
}

Expr* ExprGraph::Open(Expr* constant, Exprs arguments) {
  const Term partial = Expose(heap_, constant->term);
  if (!partial.Is(Kind::kPartial)) return Join(constant, arguments);
  std::vector<Expr*> held;
  for (const Term argument : Arguments(partial)) held.push_back(Constant(argument));
  open_.push_back(constant->term);
  Expr* result = Apply(Constant(Head(partial)), Concatenate(held, arguments));
  open_.pop_back();
  return result;
}

Expr* ExprGraph::Fire(SymbolId combinator, Exprs arguments) {
  Rewriter rewriter{*this, arguments.subspan(CombinatorArity(combinator))};
  return FireCombinator(combinator, rewriter, arguments);
}

}  // namespace lnf::fuse
