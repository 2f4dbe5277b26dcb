// Spaces and letter case in the ASCII parts of a file. Abseil's functions for them take a
// string_view of its own.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "absl/strings/ascii.h"

namespace lnf::ascii {

inline std::string_view TrimStart(std::string_view text) {
  while (!text.empty() && absl::ascii_isspace(text.front())) text.remove_prefix(1);
  return text;
}

inline std::string_view Trim(std::string_view text) {
  while (!text.empty() && absl::ascii_isspace(text.back())) text.remove_suffix(1);
  return TrimStart(text);
}

inline std::string Lower(std::string_view text) {
  return absl::AsciiStrToLower({text.data(), text.size()});
}

inline std::string Upper(std::string_view text) {
  return absl::AsciiStrToUpper({text.data(), text.size()});
}

// These two ignore letter case.
inline bool Equals(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, absl::ascii_tolower, absl::ascii_tolower);
}
inline bool StartsWith(std::string_view text, std::string_view prefix) {
  return Equals(text.substr(0, prefix.size()), prefix);
}

}  // namespace lnf::ascii
