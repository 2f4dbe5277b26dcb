// What `:save` writes for definitions of several notations.
#pragma once

#include <string>

#include "shell/top_level.h"

namespace lnf {

// The line, if one is needed, after which the file of this name is read in the lnf syntax.
std::string StartInLnf(const TopLevel& top, const std::string& path);

// As DefinitionText, for a file in the lnf syntax.
std::string SavedText(const NameInfo& info);

}  // namespace lnf
