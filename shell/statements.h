// Runs source text: each statement is compiled, reduced and printed, and its failure reported.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "compiler/syntax/syntax.h"
#include "shell/top_level.h"

namespace lnf {

inline constexpr std::string_view kPromptName = "<prompt>";

// Where statements come from.
struct Origin {
  // Equations add to those of the same origin alone.
  uint64_t id = 0;
  // What a path in `:load` is relative to: empty, or ending in a slash.
  std::string folder{};

  bool is_prompt() const { return id == 0; }
};

// How many items of a result are printed.
size_t ItemLimit(const TopLevel& top, const Origin& origin);

// These report each failure to the console, and return the gravest.
absl::Status RunSource(TopLevel& top, std::string name, std::string bytes, const Origin& origin);
absl::Status RunFile(TopLevel& top, const std::string& path);

// Reads one expression and gives its graph.
absl::StatusOr<Term> CompileText(TopLevel& top, std::string_view expression);

// Reduces and prints a graph in the current mode, or carries out its action.
absl::Status RunExpression(TopLevel& top, Term graph, std::string_view text, const Origin& origin);

}  // namespace lnf
