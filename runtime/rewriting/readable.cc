#include "runtime/rewriting/readable.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "runtime/combinators.h"
#include "runtime/memory/build.h"
#include "runtime/memory/node_index.h"
#include "runtime/primitives.h"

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

// The primitive on small integers or floats; null if that would take more than the processor has.
Term Speculate(Heap& heap, Primitive primitive, Term a, Term b) {
  const auto [left, right] = primitive.Arrange(a, b, Term::Small);
  if (left.IsSmall() && right.IsSmall()) return OnSmall(primitive, a, b);
  const auto real = [](Term n) { return n.IsSmall() ? static_cast<double>(n.small()) : n.real(); };
  const std::optional<double> value = OnFloats(primitive.operation, real(left), real(right));
  return value ? Float(heap, *value) : Term();
}

// The field that a selection stands for; null if `call` is none, or its subject is not there.
Term Selected(Heap& heap, Term call) {
  const Terms x = Arguments(call);
  if (!IsLeftOver(call) || Head(call) != Atom(known::kArg) || x.size() != 2 || !x[0].IsSmall() ||
      x[0].small() < 1 || x[0].small() > Node::kMaxId) {
    return {};
  }
  Selection selection{.index = static_cast<uint32_t>(x[0].small() - 1)};
  const Term subject = Unplumb(heap, x[1]);
  const Terms match = Arguments(subject);
  if (!IsLeftOver(subject) || Head(subject) != Atom(known::kApplyFields) || match.size() != 4) {
    return selection.From(subject);
  }
  // Native code selects straight from what the pattern is matched against.
  if (!match[0].IsSymbol() || !match[1].IsSmall() || match[1].small() <= selection.index ||
      match[1].small() > Node::kMaxId || match[2] != Atom(known::kTuple)) {
    return {};
  }
  selection.constructor = match[0].symbol();
  selection.count = static_cast<uint32_t>(match[1].small());
  return selection.From(Unplumb(heap, match[3]));
}

Term Simplify(Heap& heap, Term term) {
  term = Unplumb(heap, term);
  for (int rules = 0; rules < kMaxRules; ++rules) {
    const Term field = Selected(heap, term);
    if (!field) break;
    term = Unplumb(heap, field);
  }
  return term;
}

// Native code does these sums at once instead of suspending them, where the operands are ready.
// Doing the same here keeps that out of sight. Returns null if `call` is no such sum.
Term Fold(Heap& heap, Term call, int depth) {
  if (call.IsSmall() || call.IsFloat()) return call;
  if (!IsLeftOver(call) || !Head(call).IsSymbol() || depth > kMaxFoldDepth) return {};
  const std::optional<Primitive> primitive = PrimitiveOf(Head(call).symbol());
  const Terms arguments = Arguments(call);
  if (!primitive || primitive->compares() || arguments.size() != primitive->arity()) return {};
  Term x[2];
  for (size_t i = 0; i < arguments.size(); ++i) {
    x[i] = Fold(heap, Simplify(heap, arguments[i]), depth + 1);
    if (!x[i]) return {};
  }
  return Speculate(heap, *primitive, x[0], x[1]);
}

}  // namespace

Term Readable(Heap& heap, Term term) {
  term = Simplify(heap, term);
  const Term folded = Fold(heap, term, 0);
  return folded ? folded : term;
}

}  // namespace lnf
