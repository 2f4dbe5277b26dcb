// The fused engine against the plain one. For a long run:
//
//   LNF_FIRST_SEED=1 LNF_PROGRAMS=1000000 bazel-bin/tests/engines_test
#include <gtest/gtest.h>

#include <cstdlib>
#include <iostream>

#include "tests/two_engines.h"

namespace lnf {
namespace {

uint64_t Setting(const char* name, uint64_t otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): one thread
  return text == nullptr ? otherwise : std::strtoull(text, nullptr, 10);
}

TEST(Engines, AgreeOnRandomPrograms) {
  constexpr int kMostFailures = 10;
  TwoEngines usual(false), collecting(true);
  const uint64_t first = Setting("LNF_FIRST_SEED", 1), count = Setting("LNF_PROGRAMS", 2000);
  int failures = 0;
  for (uint64_t seed = first; seed < first + count && failures < kMostFailures; ++seed) {
    Dice dice(seed);
    const std::string difference = (seed % 8 == 0 ? collecting : usual).Compare(dice);
    if (difference.empty()) continue;
    ++failures;
    ADD_FAILURE() << "seed " << seed << "\n" << difference;
  }
  for (const TwoEngines* engines : {&usual, &collecting}) {
    const auto [values, symbolic, stuck, endless, interrupted, shown_differently] =
        engines->tally();
    std::cout << values << " values, " << symbolic << " symbolic, " << stuck << " stuck, "
              << endless << " endless; " << interrupted << " resumed after a step limit, "
              << shown_differently << " with a held branch or a cycle shown differently\n";
    if (count < 2000) continue;
    EXPECT_GT(std::min({values, symbolic, stuck, interrupted}), 0);
    EXPECT_LT(endless * 10, values + symbolic + stuck);
  }
}

}  // namespace
}  // namespace lnf
