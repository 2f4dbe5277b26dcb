// Which predicates are Datalog: finite relations that give the same answers however they are asked.
#pragma once

#include <cstdint>
#include <vector>

#include "stdlib/logic/rules/predicate.h"

namespace lnf::logic {

// A goal, as far as Datalog knows it.
struct PlainGoal {
  enum Kind : uint8_t {
    kOther,
    kCall,        // of a predicate on variables and values
    kEquation,    // between two such
    kCheck,       // NOT or HOLDS of either
    kComparison,  // which is stuck on what is no number
  };

  // Loads the predicate that the skeleton calls.
  PlainGoal(Heap& heap, Workspace& workspace, Term skeleton);

  Kind kind = kOther;
  Predicate* callee = nullptr;
  // Skeletons. A wildcard under NOT counts as a value.
  std::vector<Term> arguments;
};

// Loads and classifies all that the predicate calls, the first time.
Relation RelationOf(Heap& heap, Workspace& workspace, Predicate& predicate);

}  // namespace lnf::logic
