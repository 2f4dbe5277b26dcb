// The means to state a functor's rule once, for both engines.
//
// A record with `shapes` is also fired on stand-ins, from which native code learns its rule. So the
// rule decides nothing about a number or a truth value by itself, but asks the functions below:
// they give the answer where they can, and otherwise build the call that will.
#pragma once

#include <algorithm>
#include <initializer_list>

#include "runtime/numbers/number.h"
#include "stdlib/core/walking.h"

namespace lnf {

// Whether the argument is of the kind that its shape says. A stand-in is.
inline bool IsNumeric(Term term) { return term.IsSmall() || term.IsNumbered() || term.IsNumber(); }
inline bool IsIntegral(Term term) { return term.IsSmall() || term.IsNumbered() || IsInteger(term); }

inline Term Less(Redex& r, Term a, Term b) {
  if (a.IsSmall() && b.IsSmall()) return Boolean(a.small() < b.small());
  if (a.IsNumbered() || b.IsNumbered()) return r.Call(Atom(known::kLess), {a, b});
  return Boolean(CompareNumbers(a, b) < 0);
}

// Taken at once. Null where it is not finite.
inline Term Sum(Redex& r, Term a, Term b) {
  if (a.IsSmall() && b.IsSmall()) return Integer(r.heap(), a.small() + b.small());
  return a.IsNumbered() || b.IsNumbered() ? r.Call(Atom(known::kAdd), {a, b}) : Add(r.heap(), a, b);
}

// `yes` and `no` make the branches. Neither changes a slot, but through Loop().
template <typename Yes, typename No>
Term If(Redex& r, Term test, Yes yes, No no) {
  if (test == kTrue) return yes();
  if (test == kFalse) return no();
  const Term if_true = yes();
  return r.Call(Atom(known::kIf), {test, if_true, no()});
}

inline Term Self(Redex& r, std::initializer_list<Term> arguments) {
  return r.Call(r.self(), arguments);
}

// Self() as the rule's whole result, which needs no node.
inline Term Loop(Redex& r, std::initializer_list<Term> arguments) {
  if (r.learning()) return Self(r, arguments);
  std::ranges::copy(arguments, &r[0]);
  return Redex::Again();
}

// Fires a rule that loops over the list in one slot for as long as that list is there.
template <Term (*kRule)(Redex&), size_t kList>
Term Along(Redex& r) {
  for (int items = 1;; ++items) {
    const Term result = kRule(r);
    if (result != Redex::Again() || items == kItemsPerFiring) return result;
    if (r[kList] = Follow(r[kList]); !r[kList].IsPair()) return result;
    r.Charge(1);
  }
}

}  // namespace lnf
