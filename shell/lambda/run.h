// Carries out the statements that concern the λ-calculus.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "shell/origin.h"
#include "shell/top_level.h"

namespace lnf {

// To be called for every statement, whose notation it makes the top level's. It runs the terms and
// definitions of the λ-calculus's notations, and lnf expressions under Options::io, Options::emit
// and an abstraction that is not the compiler's own. For any other it returns nothing.
std::optional<absl::Status> RunIfLambda(TopLevel& top, const Statement& statement,
                                        const Origin& origin);

// The graph of an expression statement of any notation.
Term CompileStatement(TopLevel& top, const Statement& statement);

// The graph of an expression in the top level's notation, and what it prints as.
absl::StatusOr<Term> CompileInNotation(TopLevel& top, std::string_view expression);
absl::StatusOr<std::string> ShowExpression(TopLevel& top, std::string_view expression);

}  // namespace lnf
