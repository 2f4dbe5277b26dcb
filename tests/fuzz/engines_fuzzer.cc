// Any bytes as the decisions behind a program, on which the two engines must agree.
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "tests/differential/two_engines.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lnf::Dice dice(std::span(data, size));
  lnf::Trial trial = lnf::RandomTrial(dice);
  // Under a sanitizer, collecting at every chance would take seconds for one program.
  if (trial.memory == lnf::Trial::Memory::kCollectAlways) trial.memory = lnf::Trial::Memory::kTiny;
  const lnf::Verdict verdict = lnf::TwoEngines().Compare(trial);
  if (!verdict.failed) return 0;
  std::cerr << trial.Command() << verdict.answers;
  std::abort();
}
