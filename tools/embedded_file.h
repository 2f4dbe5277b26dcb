#pragma once

#include <span>
#include <string_view>

namespace lnf {

// A file that `embed_files` (embed.bzl) built into the binary.
struct EmbeddedFile {
  std::string_view name;  // Without its folder: "prelude.lnf".
  std::string_view text;
};

}  // namespace lnf
