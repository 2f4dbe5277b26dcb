#include "stdlib/files/table/options.h"

#include "runtime/known.h"
#include "runtime/text.h"

namespace lnf::table {

std::string OptionWord(Heap& heap, Term term) {
  if (term.IsString()) return CanonicalName(term.string());
  return term.IsSymbol() ? std::string(heap.symbols()[term.symbol()].name) : "";
}

const char* SetTableOption(std::string_view name, Term value, TableOptions& options) {
  const std::string_view text = value.IsString() ? value.string() : "";
  if (name == "HEADER" || name == "COMMENTS") {
    if (value != kTrue && value != kFalse) return "TRUE or FALSE";
    (name == "HEADER" ? options.header : options.comments) = value == kTrue;
  } else if (name == "SEPARATOR") {
    if (text.size() != 1 || text.find_first_of("\"\r\n") == 0) return "one ASCII sign, as a string";
    options.separator = text[0];
  } else if (name == "DECIMAL") {
    if (text != "." && text != ",") return "\".\" or \",\"";
    options.decimal_mark = text[0];
  } else if (name == "SKIP") {
    if (!value.IsSmall() || value.small() < 0) return "a number of lines";
    options.skip = value.small();
  } else if (name == "ENCODING") {
    if (text.empty()) return "a name such as \"ISO-8859-2\"";
    options.encoding = text;
  } else {
    return "";
  }
  return nullptr;
}

}  // namespace lnf::table
