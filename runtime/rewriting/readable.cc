#include "runtime/rewriting/readable.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "runtime/combinators.h"
#include "runtime/memory/build.h"
#include "runtime/memory/node_index.h"
#include "runtime/small_arithmetic.h"

namespace lnf {
namespace {

// Structural rules alone can run for ever, as in S I I (S I I).
constexpr int kMaxRules = 10000;
constexpr int kMaxFoldDepth = 64;
constexpr size_t kMaxSearched = 300;

// Fires combinators on a spine that holds its arguments last to first.
struct Rewriter {
  Term Fire(SymbolId combinator) {
    Term x[4];
    for (size_t i = 0; i < CombinatorArity(combinator); ++i) {
      x[i] = spine.back();
      spine.pop_back();
    }
    return FireCombinator(combinator, *this, x);
  }

  template <typename... Rest>
  Term Go(Term head, Rest... rest) {
    const std::array<Term, sizeof...(Rest)> arguments = {rest...};
    spine.insert(spine.end(), arguments.rbegin(), arguments.rend());
    return head;
  }
  Term Delay(Term function, Term argument) const { return Call(heap, function, {argument}); }
  Term Knot(Term function) const { return ApplyAsWritten(heap, Atom(known::kY), {&function, 1}); }

  Heap& heap;
  std::vector<Term>& spine;
};

bool IsLeftOver(Term term) { return term.Is(Kind::kCall) && !term.node()->Has(Node::kWritten); }

// Whether a function holds itself, so that there would be no end to its plumbing. `graph` is the
// function, exposed.
bool IsRecursive(Heap& heap, Term function, Term graph) {
  NodeIndex parts;
  parts.Insert(graph);
  const auto leads_back = [&](Term part) {
    part = Follow(part);
    if (part.IsNode()) parts.Insert(part);
    return part == function || part == graph;
  };
  for (size_t i = 0; i < parts.size() && i < kMaxSearched; ++i) {
    const Term part = Expose(heap, parts[i]);
    if (part.Is(Kind::kCall) && leads_back(Head(part))) return true;
    if (std::ranges::any_of(Arguments(part), leads_back)) return true;
  }
  return false;
}

Term Unplumb(Heap& heap, Term term) {
  term = Expose(heap, term);
  if (!IsLeftOver(term)) return term;
  std::vector<Term> spine;
  Term head = term;
  for (int rules = 0; rules < kMaxRules; ++rules) {
    const Term source = Follow(head);
    head = Expose(heap, source);
    if (head.Is(Kind::kPartial) && IsRecursive(heap, source, head)) {
      std::reverse(spine.begin(), spine.end());
      return spine.empty() ? source : Call(heap, source, spine);
    }
    if (IsLeftOver(head) || head.Is(Kind::kPartial)) {
      const Terms arguments = Arguments(head);
      spine.insert(spine.end(), arguments.rbegin(), arguments.rend());
      head = Head(head);
    } else if (head.IsSymbol() && known::IsCombinator(head.symbol()) && head != Atom(known::kY) &&
               spine.size() >= heap.symbols()[head.symbol()].arity) {
      head = Rewriter{heap, spine}.Fire(head.symbol());
    } else {
      std::reverse(spine.begin(), spine.end());
      return Apply(heap, head, spine);
    }
  }
  return ApplyAsWritten(heap, Head(term), Arguments(term));
}

// The functor on small integers or floats; null if that would take more than the processor has.
Term Speculate(Heap& heap, SymbolId functor, Term a, Term b) {
  if (a.IsSmall() && b.IsSmall()) return OnSmall(functor, a.small(), b.small());
  if (functor >= known::kIdiv && functor <= known::kMod) return {};
  const bool adds = functor == known::kAdd || functor == known::kAdd1;
  const auto real = [](Term n) { return n.IsSmall() ? static_cast<double>(n.small()) : n.real(); };
  const double value = adds                          ? real(a) + real(b)
                       : functor == known::kMultiply ? real(a) * real(b)
                       : functor == known::kDiv      ? real(a) / real(b)
                                                     : real(a) - real(b);
  return std::isfinite(value) ? Float(heap, value) : Term();
}

// Native code does these sums at once instead of suspending them, where the operands are ready.
// Doing the same here keeps that out of sight. Returns null if `call` is no such sum.
Term Fold(Heap& heap, Term call, int depth) {
  if (call.IsSmall() || call.IsFloat()) return call;
  if (!IsLeftOver(call) || !Head(call).IsSymbol() || depth > kMaxFoldDepth) return {};
  const SymbolId functor = Head(call).symbol();
  const Terms arguments = Arguments(call);
  if (!IsSpeculated(functor) || arguments.size() != heap.symbols()[functor].arity) return {};
  Term x[] = {Term(), Term::Small(1)};
  for (size_t i = 0; i < arguments.size(); ++i) {
    x[i] = Fold(heap, Unplumb(heap, arguments[i]), depth + 1);
    if (!x[i]) return {};
  }
  return Speculate(heap, functor, x[0], x[1]);
}

}  // namespace

Term Readable(Heap& heap, Term term) {
  term = Unplumb(heap, term);
  const Term folded = Fold(heap, term, 0);
  return folded ? folded : term;
}

}  // namespace lnf
