// Definitions as their authors wrote them, and as they were compiled.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "shell/environment/environment.h"

namespace lnf {

// The canonical spelling, if the reader takes the text for one symbol.
std::optional<std::string> AsSymbol(std::string_view text);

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
