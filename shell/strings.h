// Small conveniences for messages and reports.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lnf {

template <typename... Parts>
std::string Concat(const Parts&... parts) {
  std::string text;
  (text.append(parts), ...);
  return text;
}

std::string Join(const std::vector<std::string>& parts, std::string_view separator);
std::string_view Trim(std::string_view text);
// Splits at spaces and commas.
std::vector<std::string> Words(std::string_view text);
std::string LowerCase(std::string_view text);
// Puts the prefix before each line, and drops a last line break.
std::string Prefixed(std::string_view prefix, std::string_view lines);
// Adds spaces on the right, or on the left, up to a number of terminal columns.
std::string PadRight(std::string_view text, size_t width);
std::string PadLeft(std::string_view text, size_t width);

// "1 line", "2 lines"
std::string Counted(uint64_t count, std::string_view noun);
// 1,234,567
std::string WithCommas(uint64_t number);
std::string Fixed(double number, int decimals);
// 1.5 MB
std::string ByteSize(uint64_t bytes);
// 12.3M
std::string Rounded(double count);

// For an element's text or a quoted attribute. Control characters, which XML forbids, become
// U+FFFD.
std::string XmlEscaped(std::string_view text);

// The inside of a JSON string. `text` may be any piece of UTF-8.
std::string JsonEscaped(std::string_view text);
inline std::string JsonString(std::string_view text) { return '"' + JsonEscaped(text) + '"'; }

}  // namespace lnf
