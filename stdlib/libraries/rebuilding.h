// Two ways to copy data with changes: at once, or lazily.
#pragma once

#include <vector>

#include "reducer/functor.h"
#include "runtime/rewriting/rebuild.h"

namespace lnf {

// Rebuild() for canonical data. That has no cycle, but an anonymous function in it may, and is left
// alone.
template <typename Replace, typename Join>
Term RebuildData(Redex& r, Term data, Replace replace, Join join) {
  return Rebuild(
      r.heap(), data,
      [&](Term term) {
        r.Charge(1);
        const Term replacement = replace(term);
        if (replacement) return replacement;
        const bool has_data = term.IsNode() && term.node()->Has(Node::kCanonical);
        return has_data || term.IsSymbol() ? Term() : term;
      },
      join);
}

// Whether the value is a construction, or a named function with some of its arguments.
inline bool HasParts(Term value) {
  return value.IsConstruction() ||
         (value.Is(Kind::kPartial) && !known::IsCombinator(value.node()->id()));
}

// `head` applied to calls of the firing functor, one on each of the parts.
inline Term Descend(Redex& r, Term head, Terms parts) {
  std::vector<Term> calls;
  for (const Term part : parts) calls.push_back(r.Call(r.self(), {part}));
  return Apply(r.heap(), head, calls);
}

}  // namespace lnf
