// Sessions share nothing, and keep nothing that they no longer need.
#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <string>
#include <thread>

#include "absl/strings/substitute.h"
#include "shell/session.h"
#include "tests/transcript.h"
#include "tests/workloads.h"

namespace lnf {
namespace {

double ResidentMegabytes() {
  double size = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * getpagesize() / (1 << 20);
}

void RunWorkloads(bool fused) {
  for (const Workload& workload : kWorkloads) {
    Session session({.fused = fused, .fuse_after = 0});
    EXPECT_EQ(session.Run(workload.source), absl::OkStatus());
    EXPECT_EQ(session.Show("answer").value_or("failed"), workload.answer);
  }
}

// .ci/run gives each test with "Thread" in its name to TSan.
TEST(SessionsTest, TwoRunOnTwoThreads) {
  for (const bool fused : {false, true}) {
    const std::jthread other(RunWorkloads, fused);
    RunWorkloads(fused);
  }
}

TEST(SessionsTest, DeepNestingIsCompiledOnThreadsOfItsOwn) {
  const auto nest = [] {
    std::string source = "0";
    for (int level = 0; level < 200; ++level) source = "add1 (" + source + ")";
    EXPECT_EQ(Session().Show(source).value_or("failed"), "200");
  };
  const std::jthread other(nest);
  nest();
}

// Ten statements, which replace everything that the round before defined.
void RunRound(Session& session, Transcript& transcript, int round) {
  const std::string statements[] = {
      absl::Substitute("base = $0", round),
      absl::Substitute("step ?n = + ?n $0", round),
      "walk 0 ?n = ?n",
      "walk ?k ?n = walk (sub1 ?k) (step ?n)",
      absl::Substitute("kept := {[base,\"$0\"], exp 3 (+ 90 (rem base 9))}", round),
      absl::Substitute("known ?n = + ?n $0", round),
      absl::Substitute("(define ((fact $0)))", round),
      "walk 400 (known base)",
      "[?x | (fact ?x)]",
      "hd []",
  };
  for (const std::string& statement : statements) session.Enter(statement).IgnoreError();
  ASSERT_EQ(transcript.TakeResults(), absl::Substitute("$0\n[$1]\nHD []\n", 402 * round, round))
      << transcript.TakeMessages();
  transcript.TakeMessages();
}

TEST(SessionsTest, RedefinitionsDoNotMakeOneGrow) {
  Transcript transcript;
  Session session({.console = &transcript});
  ASSERT_EQ(session.Enter(":memo known"), absl::OkStatus());
  // The peaks of two stretches, since the heap breathes between collections.
  double early = 0, late = 0;
  for (int round = 0; round < 10'000; ++round) {
    ASSERT_NO_FATAL_FAILURE(RunRound(session, transcript, round));
    double& peak = round < 4000 ? early : late;
    if (round % 50 == 0) peak = std::max(peak, ResidentMegabytes());
  }
  std::printf("peak of %.1f MB to statement 40,000, and of %.1f MB after it\n", early, late);
  EXPECT_LT(late, early + 2);
}

}  // namespace
}  // namespace lnf
