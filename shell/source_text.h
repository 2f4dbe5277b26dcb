// Definitions as their authors wrote them.
#pragma once

#include <string>

#include "shell/environment.h"

namespace lnf {

// Its statements with their `;;;` comments, as source that defines it again.
std::string DefinitionText(const NameInfo& info);

// A functor's rules, or the `;;;` comments of a definition.
std::string Documentation(const NameInfo& info);

}  // namespace lnf
