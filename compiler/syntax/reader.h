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

// True if the prompt should ask for another line: a bracket or a `case` is open, or the text ends
// in `=`, `:=`, `&` or a `where` form. The reader expects the next line to be indented.
bool IsIncomplete(std::string_view text);

}  // namespace lnf
