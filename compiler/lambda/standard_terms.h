// What the names that need no definition stand for: combinators, runs of them, and numerals.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "compiler/lambda/lambda_term.h"

namespace lnf {

enum class Numerals : uint8_t {
  kUnary,    // λf x.f (f … x)
  kCompact,  // a term with that normal form, whose size follows the count of digits
};

// Nothing unless the name is a numeral, or a run of the capitals S K I B C W Y.
std::optional<LambdaTerm> StandardTerm(std::string_view name, Numerals numerals, Memory memory);

// The λ-term of a structural combinator.
LambdaTerm CombinatorTerm(SymbolId id, Memory memory);
std::string_view CombinatorName(SymbolId id);

// The n for which the term is λf x.fⁿ x.
std::optional<uint64_t> ChurchValue(const LambdaTerm& term);

}  // namespace lnf
