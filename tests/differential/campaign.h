// Runs the trials of many seeds, in child processes, so that a crash or a hang can be named.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "tests/differential/trial.h"

namespace lnf {

struct Tally {
  Tally& operator+=(const Tally& other);

  // See Verdict.
  uint64_t trials = 0, values = 0, symbolic = 0, stuck = 0, endless = 0;
  uint64_t native = 0, resumed = 0, excused_branches = 0, excused_cycles = 0;
  double seconds = 0;  // of the processor
};

struct Campaign {
  struct Findings {
    std::array<Tally, kGenres.size()> tallies{};
    std::vector<uint64_t> failed_seeds{};
  };

  // Prints each failure as it is found, with a command that runs its program, made smaller.
  Findings Run() const;

  uint64_t first_seed = 1, seeds = 0;
  std::string genre{};        // if given, the seeds of other genres are passed over
  size_t most_failures = 5;   // after which it stops
  bool show_excused = false;  // on standard output
};

}  // namespace lnf
