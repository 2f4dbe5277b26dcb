// Words: the runs of characters between spaces and signs.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "compiler/syntax/lexer.h"

namespace lnf {

// The token of a reserved word, in any letter case, or of a sign that must stand alone.
std::optional<Token::Kind> Keyword(std::string_view word);

// Throws SyntaxError, at `offset`, for what is nearly a number, a range or a string.
Token::Kind ClassifyWord(std::string_view word, uint32_t offset);

}  // namespace lnf
