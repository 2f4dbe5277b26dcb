// Lazy K, whose four notations may be mixed: combinators S(KS)K, Unlambda ``s`ksk, Iota *ii and Jot
// 11100. White space is skipped everywhere, and # starts a comment.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "compiler/lambda/lambda_term.h"

namespace lnf {

// Reads from `begin` to the end of `text`. An empty program is I. Throws SyntaxError.
LambdaTerm ReadLazyK(std::string_view text, uint32_t begin, Memory memory);

// In the Unlambda notation. `term` has only applications, S, K and I.
std::pmr::string WriteLazyK(const LambdaTerm& term);

}  // namespace lnf
