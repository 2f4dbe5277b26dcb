// Where statements come from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "shell/top_level.h"

namespace lnf {

inline constexpr std::string_view kPromptName = "<prompt>";

struct Origin {
  // Equations add to those of the same origin alone.
  uint64_t id = 0;
  // What a path in `:load` is relative to: empty, or ending in a slash.
  std::string folder{};
  // The same for all readings of one file; 0 if the source is no file.
  uint32_t file = 0;

  bool is_prompt() const { return id == 0; }
  Authorship author() const { return {id, file}; }
};

// How many items of a result are printed.
inline size_t ItemLimit(const TopLevel& top, const Origin& origin) {
  return origin.is_prompt() && top.options.item_limit != 0 ? top.options.item_limit : SIZE_MAX;
}

}  // namespace lnf
