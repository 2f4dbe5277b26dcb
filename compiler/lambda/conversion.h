// The conversions of the λ-calculus, carried out on the written term: β, η, and δ, which puts a
// definition in the place of its name.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "compiler/lambda/lambda_term.h"

namespace lnf {

// What a name stands for, or null if it is a free variable. The term outlives the caller's work.
using Meanings = absl::FunctionRef<const LambdaTerm*(std::string_view name)>;

// The position of the leftmost outermost β-redex, combinator or defined name.
std::optional<size_t> FindRedex(const LambdaTerm& term, Meanings meanings);
LambdaTerm Contract(const LambdaTerm& term, size_t redex, Meanings meanings);

// The term without defined names. A definition that is used in several places is bound once, by a
// redex around the term, and a recursive one becomes an application of Y.
LambdaTerm WithoutDefinitions(const LambdaTerm& term, Meanings meanings);

// The term with a λ-term in the place of each combinator that `keeps` refuses. Names keep
// their numbers.
LambdaTerm WithoutCombinators(const LambdaTerm& term, absl::FunctionRef<bool(SymbolId)> keeps);

// The η-normal form of a β-normal form.
LambdaTerm EtaNormalForm(const LambdaTerm& term);

}  // namespace lnf
