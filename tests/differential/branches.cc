#include "tests/differential/branches.h"

#include <algorithm>

namespace lnf {
namespace {

bool IsBranch(std::string_view head, size_t argument) {
  if (head == "A-S-E") return argument == 3 || argument == 4;
  if (head == "whererec") return true;
  if (head == "A-S") return argument == 3;
  if (head == "IF") return argument == 2 || argument == 3;
  return argument == 2 && (head == "AND" || head == "OR" || head == "SEQ");
}

// Of the string that the text starts with, quotes included.
size_t StringLength(std::string_view text) {
  size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return end + 1;
}

// Takes a result up to its closing bracket off `text`, and gives it without what is left unreduced.
std::string TakeGroup(std::string_view& text) {
  std::string kept, head;
  size_t position = 0;
  while (!text.empty() && text[0] != ')' && text[0] != ']') {
    const size_t length = text.starts_with("•") ? 3 : 1;
    const std::string sign(text.substr(0, length));
    if (sign == " " || sign == "," || sign == "•") {
      text.remove_prefix(length);
      position = sign == " " ? position + 1 : 0;
      if (sign != " ") kept += sign;
      continue;
    }
    std::string part;
    if (sign == "(" || sign == "[") {
      text.remove_prefix(1);
      part = TakeGroup(text);
      if (sign == "[") part = "[" + part + "]";
      text.remove_prefix(std::min<size_t>(1, text.size()));
    } else if (sign == "\"") {
      part = text.substr(0, StringLength(text));
      text.remove_prefix(part.size());
    } else {
      part = text.substr(0, std::min(text.find_first_of(" ,)]"), text.find("•")));
      text.remove_prefix(part.size());
    }
    if (position == 0 || part == "whererec") head = part;
    if (!IsBranch(head, position)) {
      kept += part;
    } else if (part.find("…") != part.npos) {
      kept += "…";
    }
  }
  return kept;
}

}  // namespace

std::string WithoutBranches(std::string_view result) { return TakeGroup(result); }

}  // namespace lnf
