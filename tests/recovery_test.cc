// A statement that is cut short, at any point and for any reason, can be run again.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <random>
#include <thread>
#include <tuple>

#include "absl/strings/match.h"
#include "shell/session.h"
#include "shell/top_level.h"
#include "tests/transcript.h"
#include "tests/workloads.h"

namespace {

// The allocation of this thread that is to fail, counted from 1; 0 for none.
thread_local uint64_t new_countdown = 0;

}  // namespace

// ThreadSanitizer has its own, and runs only the test that needs no failure.
#if !__has_feature(thread_sanitizer)
void* operator new(size_t size) {
  void* block = new_countdown != 0 && --new_countdown == 0 ? nullptr : std::malloc(size);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
void* operator new(size_t size, const std::nothrow_t&) noexcept { return std::malloc(size); }
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, size_t /*size*/) noexcept { std::free(block); }
#endif

namespace lnf {

struct SessionPeer {
  static Heap& heap(Session& session) { return session.top_->heap; }
};

namespace {

class RecoveryTest : public testing::TestWithParam<std::tuple<Workload, bool>> {
 protected:
  const Workload& workload() const { return std::get<0>(GetParam()); }

  std::unique_ptr<Session> Loaded() {
    auto session = std::make_unique<Session>(
        Options{.console = &transcript_, .fused = std::get<1>(GetParam()), .fuse_after = 0});
    EXPECT_EQ(session->Run(workload().source), absl::OkStatus()) << transcript_.TakeMessages();
    return session;
  }

  // `tried` may have met a lack of memory. Then it says so, and the next try succeeds.
  void ExpectRecovery(Session& session, const absl::StatusOr<std::string>& tried) {
    if (tried.ok()) {
      EXPECT_EQ(*tried, workload().answer);
    } else {
      EXPECT_TRUE(absl::IsResourceExhausted(tried.status())) << tried.status();
      EXPECT_THAT(std::string(tried.status().message()), testing::HasSubstr("memory"));
      // A search cannot take half a step back. It says so, and works again once it is redefined.
      const absl::Status again = session.Show("answer").status();
      if (absl::StrContains(again.message(), "this search ran out of memory earlier")) {
        EXPECT_EQ(session.Run(workload().source), absl::OkStatus());
      }
    }
    ExpectAnswer(session);
  }

  void ExpectAnswer(Session& session) {
    const absl::StatusOr<std::string> answer = session.Show("answer");
    EXPECT_EQ(answer.value_or(answer.status().ToString()), workload().answer);
  }

  Transcript transcript_;
};

// The requests are those of the heap, the stacks, GMP and native code.
TEST_P(RecoveryTest, EachRequestToTheHeapFailsInTurn) {
  bool reached = true;
  for (uint64_t point = 1; reached && !HasFailure(); ++point) {
    SCOPED_TRACE(point);
    const auto session = Loaded();
    Heap& heap = SessionPeer::heap(*session);
    heap.FailAfter(point);
    const absl::StatusOr<std::string> tried = session->Show("answer");
    reached = !heap.failure_pending();
    heap.FailAfter(0);
    ExpectRecovery(*session, tried);
  }
}

// Most of these are the compiler's, and many are alike, so later ones are sampled.
TEST_P(RecoveryTest, OperatorNewFails) {
  bool reached = true;
  for (uint64_t point = 1; reached && !HasFailure(); point += 1 + point / 30) {
    SCOPED_TRACE(point);
    const auto session = Loaded();
    new_countdown = point;
    const absl::StatusOr<std::string> tried = session->Show("answer");
    reached = std::exchange(new_countdown, 0) == 0;
    ExpectRecovery(*session, tried);
  }
}

TEST_P(RecoveryTest, StopsAtRandomStepsChangeNothing) {
  std::mt19937 random(7);
  int stops = 0;
  for (int round = 0; round < 40 && !HasFailure(); ++round) {
    SCOPED_TRACE(round);
    const auto session = Loaded();
    for (int attempt = 0; attempt < 30; ++attempt) {
      session->options().max_steps = 1 + random() % (4U << round % 12);
      const absl::StatusOr<std::string> tried = session->Show("answer");
      if (tried.ok()) break;
      ASSERT_TRUE(absl::IsResourceExhausted(tried.status())) << tried.status();
      ++stops;
      if (random() % 2 == 0) SessionPeer::heap(*session).Collect(random() % 2 == 0);
    }
    session->options().max_steps = 0;
    ExpectAnswer(*session);
  }
  EXPECT_GT(stops, 0);
}

TEST_P(RecoveryTest, InterruptsFromAnotherThreadChangeNothing) {
  const auto session = Loaded();
  {
    const std::jthread interrupter([&](const std::stop_token& stop) {
      for (std::mt19937 random(11); !stop.stop_requested(); session->Interrupt()) {
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 300));
      }
    });
    for (int attempt = 0; attempt < 20; ++attempt) {
      // It has no end, so only the interrupt can stop it.
      const absl::Status status = session->Show("seq (show answer) (last [1,..])").status();
      ASSERT_TRUE(absl::IsCancelled(status)) << status;
    }
  }
  ExpectAnswer(*session);
}

INSTANTIATE_TEST_SUITE_P(, RecoveryTest,
                         testing::Combine(testing::ValuesIn(kWorkloads), testing::Bool()),
                         [](const auto& info) {
                           return std::string(std::get<0>(info.param).name) +
                                  (std::get<1>(info.param) ? "_fused" : "_plain");
                         });

}  // namespace
}  // namespace lnf
