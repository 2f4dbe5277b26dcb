// Foreign values that are updated often.
//
// A Foreign is old from birth, so each version of one would carry all that it holds into the old
// generation, even if it is already dead. A view is an ordinary node instead, of Kind::kForeign:
// the term() of a Viewed that many versions share, and then the terms of this version.
#pragma once

#include "runtime/memory/foreign.h"

namespace lnf {

class Viewed : public Foreign {
 public:
  // A new object that has the view's Spelling() and Identity().
  virtual Foreign* Whole(Heap& heap, Term view) = 0;
  // For a view with a nonzero id(): a term that is in normal form only if all the view's items are.
  virtual Term LazyParts(Heap& heap, Term view) { return Whole(heap, view)->Identity(heap); }
};

// The object to ask for the Spelling() or Identity() of any term of Kind::kForeign.
inline Foreign* WholeOf(Heap& heap, Term term) {
  Foreign* foreign = Foreign::Of(term);
  if (term.node()->Has(Node::kPinned | Node::kCanonical)) return foreign;
  return static_cast<Viewed*>(foreign)->Whole(heap, term);
}

}  // namespace lnf
