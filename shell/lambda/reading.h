// Reads a source in whichever notations it has.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "compiler/syntax/syntax.h"
#include "shell/top_level.h"

namespace lnf {

inline constexpr std::string_view kStandardInputName = "<stdin>";

// Makes Options::syntax, or the lack of it, hold for the source of this name from now on.
void ChooseNotation(TopLevel& top, std::string_view name);

// The notation that was chosen for the source of this name, or else that of its extension.
Notation FirstNotation(const TopLevel& top, const std::string& name);

// As ReadSource. But of a binary program on standard input, it reads little more than the term.
absl::StatusOr<std::string> ReadScriptBytes(TopLevel& top, const std::string& path);

// As ReadProgram, with the script's memory counted against the limit.
absl::StatusOr<std::shared_ptr<const Script>> ReadScript(TopLevel& top, std::string name,
                                                         std::string bytes,
                                                         uint32_t first_line = 1);

// A script whose only statement is an expression.
absl::StatusOr<std::shared_ptr<const Script>> ReadExpression(TopLevel& top, std::string_view text,
                                                             Notation notation);

// True if the prompt should ask for another line.
bool IsIncompleteIn(Notation notation, std::string_view text);

}  // namespace lnf
