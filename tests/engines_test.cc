// The fused engine against the plain one, on random programs. For a long run:
//
//   LNF_FIRST_SEED=1 LNF_PROGRAMS=1000000 bazel-bin/tests/engines_test
//
// LNF_GENRE keeps to one kind of program, LNF_FAILURES is how many to find before stopping, and
// LNF_SHOW_EXCUSED=1 prints the differences that were allowed.
#include <gtest/gtest.h>

#include <cinttypes>
#include <cstdio>
#include <cstdlib>

#include "shell/session.h"
#include "tests/differential/campaign.h"

namespace lnf {
namespace {

// Shares of fewer trials than this say little.
constexpr uint64_t kEnoughTrials = 200;

std::string Setting(const char* name, const char* otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): one thread
  return text == nullptr ? otherwise : text;
}

void PrintRow(std::string_view name, const Tally& t) {
  std::printf("%-13s", std::string(name).c_str());
  for (const uint64_t count : {t.trials, t.values, t.symbolic, t.stuck, t.endless, t.native,
                               t.resumed, t.excused_branches, t.excused_cycles}) {
    std::printf("%9" PRIu64, count);
  }
  std::printf("%9.1f\n", t.seconds);
}

// A test that compares little, or leaves the work to the plain rules, would pass for no reason.
void ExpectTelling(std::string_view genre, const Tally& t) {
  if (t.trials < kEnoughTrials) return;
  const auto share = [&](uint64_t count) { return static_cast<double>(count) / t.trials; };
  EXPECT_GT(share(t.native), 0.5) << genre << ": too few programs were fused";
  EXPECT_GT(share(t.values), 0.3) << genre << ": too few programs had a value";
  EXPECT_GT(share(t.resumed), 0.02) << genre << ": too few programs were stopped and resumed";
  EXPECT_LT(share(t.endless), 0.15) << genre << ": too many programs did not end";
  EXPECT_LT(share(t.excused_branches + t.excused_cycles), 0.04)
      << genre << ": too many differences were excused";
}

TEST(Engines, AgreeOnRandomPrograms) {
  if (!HasFusedEngine()) GTEST_SKIP() << "there is no fused engine here";
  const Campaign campaign{.first_seed = std::stoull(Setting("LNF_FIRST_SEED", "1")),
                          .seeds = std::stoull(Setting("LNF_PROGRAMS", "4000")),
                          .genre = Setting("LNF_GENRE", ""),
                          .most_failures = std::stoull(Setting("LNF_FAILURES", "5")),
                          .show_excused = Setting("LNF_SHOW_EXCUSED", "0") == "1"};
  const Campaign::Findings findings = campaign.Run();
  EXPECT_EQ(findings.failed_seeds, std::vector<uint64_t>());

  std::printf("%22s%9s%9s%9s%9s%9s%9s%9s%9s%9s\n", "programs", "values", "symbolic", "stuck",
              "endless", "fused", "resumed", "branch", "cycle", "seconds");
  Tally all;
  for (size_t i = 0; i < kGenres.size(); ++i) {
    PrintRow(kGenres[i], findings.tallies[i]);
    all += findings.tallies[i];
  }
  PrintRow("all", all);
  EXPECT_GT(all.trials + findings.failed_seeds.size(), 0u) << "no program was run";
  for (size_t i = 0; i < kGenres.size(); ++i) ExpectTelling(kGenres[i], findings.tallies[i]);
}

}  // namespace
}  // namespace lnf
