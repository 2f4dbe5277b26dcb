// Any bytes as the decisions behind a program, on which the two engines must agree.
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "tests/two_engines.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lnf::Dice dice(0, {data, size});
  // Under a sanitizer, collecting at every chance would take seconds for one program.
  const std::string difference = lnf::TwoEngines(/*collect_always=*/false).Compare(dice);
  if (difference.empty()) return 0;
  std::cerr << difference;
  std::abort();
}
