// Runs source text: each statement is compiled, reduced and printed, and its failure reported.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "compiler/syntax/syntax.h"
#include "shell/origin.h"
#include "shell/top_level.h"

namespace lnf {

// These report each failure to the console, and return the gravest.
absl::Status RunSource(TopLevel& top, const std::string& name, std::string bytes,
                       const Origin& origin);
absl::Status RunFile(TopLevel& top, const std::string& path);
// Runs the file in the module's scope, unless it has run.
absl::Status RunModule(TopLevel& top, Scope& module, const std::string& path);

// The file that `:load` or `:import` means. Fails if it may not be read.
absl::StatusOr<std::string> PathToRun(TopLevel& top, std::string path, const Origin& origin);

// Carries out a kAddition or a kDefinition, and reports its warnings.
absl::Status Define(TopLevel& top, const Statement& statement, const Origin& origin);

// Reads one expression and gives its graph.
absl::StatusOr<Term> CompileText(TopLevel& top, std::string_view expression);

// Reduces and prints a graph in the current mode, or carries out its action.
absl::Status RunExpression(TopLevel& top, Term graph, std::string_view text, const Origin& origin);

}  // namespace lnf
