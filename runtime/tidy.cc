#include "runtime/tidy.h"

#include <cmath>
#include <vector>

#include "runtime/build.h"
#include "runtime/node_index.h"

namespace lnf {
namespace {

// Structural rules alone can run for ever, as in S I I (S I I).
constexpr int kMaxRules = 10000;
constexpr int kMaxFoldDepth = 64;
constexpr size_t kMaxSearched = 300;

// Fires the combinator on `spine`, which holds its arguments last to first. Returns the new head.
Term Fire(Heap& heap, SymbolId combinator, std::vector<Term>& spine) {
  Term x[4];
  for (uint32_t i = 0; i < heap.symbols()[combinator].arity; ++i) {
    x[i] = spine.back();
    spine.pop_back();
  }
  const auto call = [&heap](Term f, Term argument) { return Call(heap, f, {argument}); };
  const auto apply = [&spine](Term f, std::initializer_list<Term> arguments) {
    spine.insert(spine.end(), std::rbegin(arguments), std::rend(arguments));
    return f;
  };
  switch (combinator) {
    case known::kS:
      return apply(x[0], {x[2], call(x[1], x[2])});
    case known::kB:
      return apply(x[0], {call(x[1], x[2])});
    case known::kC:
      return apply(x[0], {x[2], x[1]});
    case known::kW:
      return apply(x[0], {x[1], x[1]});
    case known::kR:
      return apply(x[1], {x[0]});
    case known::kSPrime:
      return apply(x[0], {call(x[1], x[3]), call(x[2], x[3])});
    case known::kBPrime:
      return apply(x[0], {x[1], call(x[2], x[3])});
    case known::kNbPrime:
      return apply(x[0], {call(x[1], call(x[2], x[3]))});
    case known::kCPrime:
      return apply(x[0], {call(x[1], x[3]), x[2]});
    default:
      return x[0];  // K and I
  }
}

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
      head = Fire(heap, head.symbol(), spine);
    } else {
      std::reverse(spine.begin(), spine.end());
      return Apply(heap, head, spine);
    }
  }
  return ApplyAsWritten(heap, Head(term), Arguments(term));
}

// The functor on small integers or floats; null if that would take more than the processor has.
Term Speculate(Heap& heap, SymbolId functor, Term a, Term b) {
  const bool adds = functor == known::kAdd || functor == known::kAdd1;
  const bool divides = functor == known::kIdiv || functor == known::kRem || functor == known::kMod;
  if (a.IsSmall() && b.IsSmall() && functor != known::kDiv) {
    const __int128_t x = a.small(), y = b.small();
    if (divides && y <= 0) return {};
    const __int128_t n = adds                          ? x + y
                         : functor == known::kMultiply ? x * y
                         : functor == known::kIdiv     ? x / y
                         : functor == known::kRem      ? x % y
                         : functor == known::kMod      ? (x % y + y) % y
                                                       : x - y;
    const bool fits = n >= Term::kMinSmall && n <= Term::kMaxSmall;
    return fits ? Term::Small(static_cast<int64_t>(n)) : Term();
  }
  if (divides || (a.IsSmall() && b.IsSmall())) return {};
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

Term Tidy(Heap& heap, Term term) {
  term = Unplumb(heap, term);
  const Term folded = Fold(heap, term, 0);
  return folded ? folded : term;
}

}  // namespace lnf
