// Runs random programs on both engines, and compares what they say.
#pragma once

#include <cstdint>
#include <string>

#include "shell/session.h"
#include "tests/random_program.h"
#include "tests/transcript.h"

namespace lnf {

class TwoEngines {
 public:
  struct Tally {
    uint64_t values = 0, symbolic = 0, stuck = 0;
    uint64_t endless = 0;      // past the limits on the plain engine, and so not compared
    uint64_t interrupted = 0;  // stopped by a step limit in the fused engine, and then resumed
    uint64_t shown_differently = 0;  // in a held branch, or in where a cycle is cut
  };

  explicit TwoEngines(bool collect_always);

  // Empty if the engines agree on the next program; else the program and what each said.
  std::string Compare(Dice& dice);
  const Tally& tally() const { return tally_; }

 private:
  Transcript transcript_;
  Session plain_, fused_;
  Tally tally_;
};

}  // namespace lnf
