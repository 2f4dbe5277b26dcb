// Definitions as their authors wrote them, and as they were compiled.
#pragma once

#include <string>
#include <vector>

#include "shell/environment/environment.h"

namespace lnf {

// Its statements with their `;;;` comments, as source that defines it again.
std::string DefinitionText(const NameInfo& info);

// A functor's rules, or the `;;;` comments of a definition.
std::string Documentation(const NameInfo& info);

struct CompiledEquation {
  Root left, right;
};
// Empty unless `name` is the graph of a defined function's or constant's name.
std::vector<CompiledEquation> CompiledEquations(Heap& heap, Term name);

}  // namespace lnf
