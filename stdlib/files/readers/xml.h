// XML as a series of events, on Expat. Internal entities are expanded, up to Expat's bound of a
// hundred times the text. Nothing external is ever opened.
#pragma once

#include <optional>
#include <string_view>

#include "stdlib/files/readers/reading.h"
#include "stdlib/files/stream/text_stream.h"

namespace lnf::graph {

struct XmlElement {
  std::optional<std::string_view> Find(std::string_view attribute) const {
    for (const char* const* each = attributes; *each != nullptr; each += 2) {
      if (**each == attribute[0] && *each == attribute) return each[1];
    }
    return std::nullopt;
  }
  // Empty if there is none.
  std::string_view operator[](std::string_view attribute) const {
    return Find(attribute).value_or("");
  }

  std::string_view name;          // without its prefix
  bool is_foreign;                // whether it has a namespace that is not the root's
  const char* const* attributes;  // names and values in turn
};

// The parser stops once the reading has an error. It keeps the reading's line up to date.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  // If it returns false, nothing more is heard of the element or of what it holds.
  virtual bool Open(const XmlElement& element) = 0;
  virtual void Close() = 0;
  // A piece of the text of the innermost open element.
  virtual void Text(std::string_view text) = 0;
  // What the handler holds, which counts against the memory limit.
  virtual size_t Bytes() const = 0;
};

bool ParseXml(Reading& reading, TextStream& text, XmlHandler& handler);

}  // namespace lnf::graph
