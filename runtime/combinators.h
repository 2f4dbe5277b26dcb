// The rules of the structural combinators, for whatever stands for a graph.
#pragma once

#include <cstddef>

#include "runtime/known.h"

namespace lnf {

constexpr size_t CombinatorArity(SymbolId id) {
  if (id == known::kI || id == known::kY) return 1;
  if (id == known::kK || id == known::kW || id == known::kR) return 2;
  return id == known::kS || id == known::kB || id == known::kC ? 3 : 4;
}

// Rewrites the combinator applied to `x`, by means of
//
//   m.Go(head, arguments...)  the result
//   m.Delay(f, x)             a new application
//   m.Knot(f)                 f, applied to that very application
template <typename Rewriter, typename Arguments>
[[gnu::always_inline]] inline auto FireCombinator(SymbolId id, Rewriter& m, const Arguments& x) {
  switch (id) {
    case known::kS:  // S f g x → f x (g x)
      return m.Go(x[0], x[2], m.Delay(x[1], x[2]));
    case known::kB:  // B f g x → f (g x)
      return m.Go(x[0], m.Delay(x[1], x[2]));
    case known::kC:  // C f g x → f x g
      return m.Go(x[0], x[2], x[1]);
    case known::kW:  // W f x → f x x
      return m.Go(x[0], x[1], x[1]);
    case known::kY:  // Y f → f (Y f), as a cycle
      return m.Go(m.Knot(x[0]));
    case known::kR:  // R x f → f x
      return m.Go(x[1], x[0]);
    case known::kSPrime:  // S^ k f g x → k (f x) (g x)
      return m.Go(x[0], m.Delay(x[1], x[3]), m.Delay(x[2], x[3]));
    case known::kBPrime:  // B^ k f g x → k f (g x)
      return m.Go(x[0], x[1], m.Delay(x[2], x[3]));
    case known::kNbPrime:  // NB^ k f g x → k (f (g x))
      return m.Go(x[0], m.Delay(x[1], m.Delay(x[2], x[3])));
    case known::kCPrime:  // C^ k f g x → k (f x) g
      return m.Go(x[0], m.Delay(x[1], x[3]), x[2]);
    default:  // K x y → x, and I x → x
      return m.Go(x[0]);
  }
}

}  // namespace lnf
