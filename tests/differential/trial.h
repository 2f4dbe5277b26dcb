// A random program, with the settings under which the fused engine is to run it.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "tests/differential/dice.h"

namespace lnf {

// The kinds of program. The first six are the topics of forms.h.
inline constexpr auto kGenres =
    std::to_array<std::string_view>({"general", "lazy-pairs", "pipelines", "data", "floats",
                                     "prelude", "higher-order", "untyped", "deep"});

struct Trial {
  enum class Memory : uint8_t { kUsual, kTiny, kCollectAlways };

  static constexpr std::string_view kQuestion = "[kept,result ?x]";

  // A shell command that runs it.
  std::string Command() const;

  size_t genre = 0;          // in kGenres
  std::string program;       // defines what the question needs
  uint64_t plain_steps = 0;  // after which the plain engine gives up
  Memory memory = Memory::kUsual;
  uint32_t fuse_after = 0;
  uint64_t early_stop = 0;  // unless zero, the question is first asked under this step limit
};

Trial RandomTrial(Dice& dice);

}  // namespace lnf
