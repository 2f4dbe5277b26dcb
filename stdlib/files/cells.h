// Names and values as the text of a data file, in both directions.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "runtime/memory/heap.h"

namespace lnf::graph {

// 7 and -7, but not 007, +7 or -0.
bool IsOrdinaryInteger(std::string_view text);
// Such an integer of at most 18 digits, or null.
Term ShortInteger(std::string_view text);
// Canonical: an integer if it is written as one in the ordinary way, else a string.
Term NameFromText(Heap& heap, std::string_view text);
// A string as it is, and any other normal form as it prints.
std::string TextOf(Heap& heap, Term term);

// The language's spelling of a number that has this decimal mark, '.' or ',', and perhaps its
// digits in groups of three. Nothing if the text is not such a number.
std::optional<std::string> PlainNumeral(std::string_view text, char decimal_mark);
// The quick way for most floats: the value of digits, a point and digits.
std::optional<double> PlainDecimal(std::string_view text);
bool LooksNumeric(std::string_view text);

// A spreadsheet takes a cell that starts with an apostrophe as text. A string gets one if it would
// otherwise be run as a formula, or read back as a number or as an empty cell.
bool NeedsApostrophe(std::string_view text, bool is_name);
inline bool HasApostrophe(std::string_view cell, bool is_name) {
  return cell.starts_with('\'') && NeedsApostrophe(cell.substr(1), is_name);
}

}  // namespace lnf::graph
