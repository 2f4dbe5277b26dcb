// Selections: the suspended calls `ARG i tuple` by which the variables of a local pattern share one
// match. Once the tuple is there, a selection is as good as its field, and holding on to the other
// fields would leak. So the collector replaces it, and the printer shows it replaced.
#pragma once

#include <cstddef>

#include "runtime/known.h"
#include "runtime/term.h"

namespace lnf {

// Stands for field `index`, from 0, of a construction. A `count` of 0 fits any that has the field.
struct Selection {
  SymbolId constructor = known::kTuple;
  uint32_t count = 0;
  uint32_t index = 0;

  // Null unless `subject` is such a construction.
  Term From(Term subject) const {
    if (!subject.IsConstruction()) return {};
    Node& node = *subject.node();
    const bool fits = node.kind() == Kind::kConstruction && !node.Has(Node::kPinned) &&
                      node.id() == constructor &&
                      (count == 0 ? index < node.size() : count == node.size());
    return fits ? node[index] : Term();
  }
};

}  // namespace lnf
