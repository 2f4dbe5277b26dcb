// Names and values as the text of a data file, in both directions.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "runtime/memory/heap.h"

namespace lnf::table {

// 7 and -7, but not 007, +7 or -0.
bool IsOrdinaryInteger(std::string_view text);
// Such an integer of at most 18 digits, or null.
Term ShortInteger(std::string_view text);
// A piece of a file for a message: in quotes, on one line, and cut short.
std::string QuotedText(Heap& heap, std::string_view text);
// A string as it is, and any other normal form as it prints.
std::string TextOf(Heap& heap, Term term);

// The language's spelling of a number that has this decimal mark, '.' or ',', and perhaps its
// digits in groups of three. Nothing if the text is not such a number.
std::optional<std::string> PlainNumeral(std::string_view text, char decimal_mark);
// The quick way for most floats: the value of digits, a point and digits.
std::optional<double> PlainDecimal(std::string_view text);
bool LooksNumeric(std::string_view text);

// A normal form as a cell between commas, semicolons or tabs, with any quotes and apostrophe that
// it needs. In a column of names, only an ordinary integer reads back as a number.
std::string FormatCell(Heap& heap, Term term, bool is_name = false);

// A spreadsheet takes a cell that starts with an apostrophe as text. A string gets one if it would
// otherwise be run as a formula, or read back as a number or as an empty cell.
bool NeedsApostrophe(std::string_view text, bool is_name);
inline bool HasApostrophe(std::string_view cell, bool is_name) {
  return cell.starts_with('\'') && NeedsApostrophe(cell.substr(1), is_name);
}

}  // namespace lnf::table
