// What a user settles by hand about a table. The rest is worked out.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "runtime/memory/heap.h"

namespace lnf::table {

struct TableOptions {
  std::optional<char> separator;
  std::optional<bool> header;
  std::optional<char> decimal_mark;
  size_t skip = 0;               // lines
  std::optional<bool> comments;  // whether a line that starts with # is one
  std::string encoding;
};

inline constexpr std::string_view kTableOptionNames =
    "HEADER, SEPARATOR, DECIMAL, SKIP, COMMENTS, ENCODING";

// The word that a symbol or a string spells, in upper case; empty for any other term. A string
// serves where the program has given the symbol another meaning.
std::string OptionWord(Heap& heap, Term term);

// `name` is an OptionWord, and `value` a normal form. Returns null, or what the option takes ("TRUE
// or FALSE"); "" if there is no such option.
const char* SetTableOption(std::string_view name, Term value, TableOptions& options);

}  // namespace lnf::table
