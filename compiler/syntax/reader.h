// Text to syntax tree: decoding, tokens, statements and scopes.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "compiler/syntax/syntax.h"

namespace lnf {

// Reads all of `bytes`, in any encoding that source may have. The first syntax or scope error
// gives kInvalidArgument, whose message is a Script::Diagnostic that names the source as `name`.
absl::StatusOr<std::shared_ptr<const Script>> ReadProgram(std::string name, std::string bytes,
                                                          uint32_t first_line = 1);

// The two halves of that, for a source of which only parts are in this syntax.
absl::StatusOr<std::string> SourceText(std::string_view name, std::string bytes);
// Adds the statements that stand between two offsets of the text. Throws SyntaxError.
void ReadStatements(Script& script, uint32_t begin, uint32_t end);

// True if the prompt should ask for another line: a bracket or a `case` is open, or the text ends
// in `=`, `:=`, `&` or a `where` form. The reader expects the next line to be indented.
bool IsIncomplete(std::string_view text);

}  // namespace lnf
