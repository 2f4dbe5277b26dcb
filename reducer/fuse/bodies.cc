#include "reducer/fuse/bodies.h"

#include <algorithm>

#include "reducer/fuse/unit.h"

namespace lnf::fuse {
namespace {

constexpr size_t kMaxEquations = 2000;
constexpr size_t kMaxLiteralWords = 9;
constexpr size_t kMaxUnrolledSize = kMaxInlinedSize / 2;

// Whether the expression may give a list that goes on with a call of the definition.
bool Yields(Heap& heap, const Expr& expr, SymbolId id, bool after_item) {
  const Exprs x = expr.arguments;
  if (expr.IsCallOf(id)) return after_item && x.size() == heap.symbols()[id].arity;
  if (expr.head == nullptr || !expr.head->IsSymbol()) return false;
  if (expr.IsCallOf(known::kIf) && x.size() == 3) {
    return Yields(heap, *x[1], id, after_item) || Yields(heap, *x[2], id, after_item);
  }
  if (expr.head->term == Atom(known::kPair) && x.size() == 2) return Yields(heap, *x[1], id, true);
  const Shapes shapes = Shapes::Of(heap, expr.head->term, x.size());
  for (size_t i = 0; shapes && i < x.size(); ++i) {
    if (shapes[i] == Shape::kTail && Yields(heap, *x[i], id, true)) return true;
  }
  return false;
}

// For each argument, the variable that the left side binds to its tail, or null.
std::vector<Expr*> TailsOf(const Equation& equation, Exprs bound) {
  std::vector<Expr*> tails;
  size_t variable = 0;
  for (auto pattern = equation.patterns.begin(); pattern != equation.patterns.end();) {
    const bool pair = pattern->count == 2 && *pattern->head == Atom(known::kPair);
    // In pre-order, what ends a pair's pattern is its tail, or a part of that.
    for (size_t left = 1; left != 0; ++pattern) {
      variable += pattern->test == Pattern::Test::kBind ? 1 : 0;
      left = left - 1 + pattern->count;
    }
    Expr* tail =
        pair && (pattern - 1)->test == Pattern::Test::kBind ? bound[variable - 1] : nullptr;
    tails.push_back(tail);
  }
  return tails;
}

}  // namespace

bool IsTestable(Heap& heap, Term head, size_t count) {
  if (count != 0) {
    return head.IsSymbol() && !heap.symbols()[head.symbol()].IsFunction() && count <= kMaxInputs;
  }
  if (!head.IsNode()) return !head.IsVariable();
  return head.IsFloat() || (head.IsString() && head.node()->size() <= kMaxLiteralWords);
}

Bodies Analyse(Unit& unit, SymbolId id) {
  Heap& heap = unit.heap();
  Definition* definition = heap.symbols()[id].definition.get();
  if (definition == nullptr) return {};
  definition->fused = true;
  const size_t arity = heap.symbols()[id].arity;
  if (definition->memo || definition->equations.size() > kMaxEquations || arity == 0 ||
      arity > kMaxInputs)
    return {};
  Bodies bodies;
  bodies.index = EquationIndex(definition->equations);
  size_t size = 0;
  bool recursive = false, names_producer = false;
  for (const Equation& equation : definition->equations) {
    ExprGraph graph(heap);
    std::vector<Expr*> bound;
    for (const Pattern& pattern : equation.patterns) {
      if (pattern.test == Pattern::Test::kBind) bound.push_back(graph.Input());
      if (pattern.test == Pattern::Test::kMatch && !IsTestable(heap, *pattern.head, pattern.count))
        return {};
    }
    const std::vector<Expr*> tails = TailsOf(equation, bound);
    const auto note = [&](Expr* expr) {
      if (!expr->IsCallOf(id)) return false;
      recursive = true;
      for (size_t i = 0; i < arity; ++i)
        bodies.walks |= uint64_t{expr->arguments[i] == tails[i]} << i;
      return false;
    };
    Expr* body = graph.Apply(graph.Constant(*equation.body), bound);
    note(body);
    names_producer = body->Is(Expr::Tag::kWork) &&
                     Shapes::Of(heap, body->head->term, body->arguments.size()).yields();
    bodies.yields |= Yields(heap, *body, id, false);
    const auto same = [](Expr* expr) { return expr; };
    bodies.shapes.push_back(&unit.Intern(Cut(graph, unit.pool(), body, {same, note}, bound), 0));
    size += bodies.shapes.back()->spelling->size() + equation.patterns.size();
  }
  bodies.inlines = !recursive && size <= kMaxInlinedSize;
  bodies.unrolls = recursive && size <= kMaxUnrolledSize && !bodies.yields;
  // Each pairing of a producer with a consumer is compiled anew.
  if (size > kMaxInlinedSize) bodies.walks = 0, bodies.yields = false;
  // A name for a comprehension or a pipeline is no more code than that is.
  bodies.yields |= names_producer && !recursive && definition->equations.size() == 1;
  return bodies;
}

}  // namespace lnf::fuse
