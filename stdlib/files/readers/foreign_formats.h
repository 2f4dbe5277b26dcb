// Names the formats that are not read, so that none is taken for an edge list.
#pragma once

#include <string_view>

namespace lnf::graph {

// Each gives a phrase such as "a ZIP archive", or an empty one.
std::string_view BinaryFormatOf(std::string_view bytes);
// `text` starts with the first line that is neither blank nor a comment.
std::string_view TextFormatOf(std::string_view text);
// In lower case, without its full stop.
std::string_view FormatOfExtension(std::string_view extension);
std::string_view XmlFormatOf(std::string_view root);

}  // namespace lnf::graph
