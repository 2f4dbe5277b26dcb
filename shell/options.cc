#include "shell/options.h"

#include <iterator>

namespace lnf {
namespace {

constexpr std::string_view kModeNames[] = {"nf", "lnf", "members", "lambda", "compiled"};

}  // namespace

std::string_view ModeName(Mode mode) { return kModeNames[static_cast<size_t>(mode)]; }

std::optional<Mode> ModeNamed(std::string_view name) {
  for (size_t i = 0; i < std::size(kModeNames); ++i) {
    if (kModeNames[i] == name) return static_cast<Mode>(i);
  }
  return std::nullopt;
}

}  // namespace lnf
