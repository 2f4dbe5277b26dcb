// Points out text that was probably written for another syntax.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "shell/top_level.h"

namespace lnf {

// Warns of textbook notation in the lnf syntax, and of letters run together in `lambda`.
void WarnOfOtherSyntax(TopLevel& top, const Statement& statement);

// A further line for an error in the lnf syntax, if it lies in a textbook term. Otherwise empty.
std::string AdviceForSyntaxError(std::string_view text, uint32_t offset);

// Whether the text has a λ as textbooks write it, and no variable of the lnf syntax.
bool LooksLikeTextbook(std::string_view text);

}  // namespace lnf
