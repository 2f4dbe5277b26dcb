// The escape sequences by which a terminal sends keys that are not characters.
#pragma once

#include <string_view>

struct editline;

namespace lnf {

inline constexpr char kEscape = '\033';

// Whether `bytes`, which start with kEscape, are only the beginning of a sequence.
bool IsPartialSequence(std::string_view bytes);

// Whether the editor has a command for the whole sequence.
bool IsBound(editline* editor, std::string_view sequence);

}  // namespace lnf
