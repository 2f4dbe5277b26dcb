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
constexpr int kMaxAliases = 8;  // names for names that are followed
// In structural rules, and in levels of arguments. Past the first of each, constant functions are
// called and no longer looked into.
constexpr int kManyRules = 6000, kMaxRules = 30000, kManyLevels = 64;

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
  Application Go(Expr* head, Front... front) const {
    return {head, graph.Concatenate(std::array<Expr*, sizeof...(Front)>{front...}, rest)};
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

Term Shortened(Heap& heap, Term term, int depth) {
  term = Follow(term);
  if (!term.Is(Kind::kCall) || depth == kMaxAliases) return term;
  const bool is_named = Head(term) == Atom(known::kNamed) && Arguments(term).size() == 2;
  const Terms arguments = is_named ? Terms() : Arguments(term);
  Term function = Shortened(heap, is_named ? Arguments(term)[1] : Head(term), depth + 1);
  if (function.Is(Kind::kConstant)) {
    const Symbol& name = heap.symbols()[function.node()->id()];
    if (name.definition == nullptr || name.arity != 0) return term;
    function = Follow(*name.definition->equations.front().body);
  }
  if (!function.IsSymbol() && !function.Is(Kind::kPartial)) return term;
  const Symbol& symbol = heap.symbols()[Head(function).symbol()];
  if (!symbol.IsFunction() || Arguments(function).size() + arguments.size() >= symbol.arity)
    return term;
  const Term partial = arguments.empty() ? function : Apply(heap, function, arguments);
  heap.Update(term.node(), partial);
  return partial;
}

bool IsOpenData(Heap& heap, Term term) {
  return term.IsConstruction() && term.node()->size() < kMaxArguments / 4 &&
         term.node()->id() != known::kApplied && !heap.symbols()[term.node()->id()].IsFunction();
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
  term = Shortened(heap_, term);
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
  const size_t applying = applying_.size(), open = open_.size();
  if (++depth_ > kMaxDepth) throw TooComplex();
  Application application{head, arguments};
  for (bool outermost = depth_ == 1;
       !application.arguments.empty() && Step(application, outermost);)
    outermost = false;
  --depth_;
  applying_.resize(applying);
  open_.resize(open);
  return application.arguments.empty() ? application.head
                                       : Join(application.head, application.arguments);
}

// One move at the head; false if there is none.
bool ExprGraph::Step(Application& application, bool outermost) {
  const auto [head, arguments] = application;
  if (rules_ > kMaxRules || arguments.size() > kMaxDepth) throw TooComplex();
  if (head->Is(Tag::kPartial) || head->Is(Tag::kConstruction)) {
    // A function that is met again within itself, as in self-application, is left as a call.
    if (head->Is(Tag::kPartial) && std::ranges::count(applying_, head) != 0) return false;
    applying_.push_back(head);
    application = {head->head, Concatenate(head->arguments, arguments)};
    return true;
  }
  const Term term = head->term;
  if (term.IsSymbol() && known::IsCombinator(term.symbol()) &&
      arguments.size() >= CombinatorArity(term.symbol())) {
    ++rules_;
    Rewriter rewriter{*this, arguments.subspan(CombinatorArity(term.symbol()))};
    application = FireCombinator(term.symbol(), rewriter, arguments);
    return true;
  }
  // Likewise a constant, which is then recursive.
  const bool opens = head->Is(Tag::kConstant) && IsFunctionNode(term) &&
                     (outermost || (rules_ < kManyRules && depth_ < kManyLevels)) &&
                     std::ranges::find(open_, term) == open_.end();
  const Term exposed = opens ? Expose(heap_, term) : term;
  if (opens ? !exposed.Is(Kind::kPartial) : !IsOpenData(heap_, term)) return false;
  ++rules_;
  if (opens) open_.push_back(term);
  application = Open(exposed, arguments);
  return true;
}

ExprGraph::Application ExprGraph::Open(Term constant, Exprs arguments) {
  std::vector<Expr*> held;
  for (const Term argument : Arguments(constant)) held.push_back(Constant(argument));
  return {Constant(Head(constant)), Concatenate(held, arguments)};
}

}  // namespace lnf::fuse
