#include "reducer/stack.h"

#include <gtest/gtest.h>

#include <random>

namespace lnf {
namespace {

constexpr uintptr_t kCodeStart = 0x7f0000000000;
constexpr CodeRange kCode = {kCodeStart, 1 << 20, Term::FromBits(kCodeStart + 0x1000), {}};

// Pushes and pops frames of both engines as the machine does, beside a model that is never cut.
class StackTest : public testing::Test {
 protected:
  void Push(Term word) {
    stack_.Push(word);
    model_.push_back(word);
  }

  void PushFrame(bool native) {
    if (stack_.sp < stack_.limit()) stack_.MakeRoom(0, saved_);
    // Every offset that a return address can have, some of which resemble other words.
    const uintptr_t offset = random_() % 512 * 8 + random_() % 3 * 2;
    Push(native ? Term::FromBits(kCodeStart + offset) : Marker(Frame::kUpdate));
    for (size_t i = random_() % 7; i > 0; --i) Push(Term::Small(std::ssize(model_)));
  }

  // What a cut has added is passed over: the way out of native code, and the way back in.
  Term Pop() {
    while (true) {
      if (stack_.words().empty()) {
        stack_.Restore(saved_);
        EXPECT_TRUE(stack_.sp->IsMarker()) << "a segment starts within a frame";
      }
      const Term word = stack_.Pop();
      if (word == Marker(Frame::kNative)) {
        EXPECT_TRUE(kCode.Holds(*stack_.sp));
      } else if (word != kCode.exit) {
        return word;
      }
    }
  }

  void PopTo(size_t depth) {
    for (; model_.size() > depth; model_.pop_back()) ASSERT_EQ(Pop(), model_.back());
  }

  std::mt19937 random_{1};
  Stack stack_{kCode};
  SavedStack saved_;
  std::vector<Term> model_;
};

TEST_F(StackTest, GivesBackEveryWordAcrossItsSegments) {
  stack_.MakeTiny();
  for (int round = 0; round < 300; ++round) {
    const bool mixed = round % 2 == 0;
    for (size_t i = random_() % 100; i > 0; --i) PushFrame(!mixed || random_() % 2 == 0);
    ASSERT_NO_FATAL_FAILURE(PopTo(model_.size() - random_() % (model_.size() / 2 + 1)));
  }
  EXPECT_FALSE(saved_.empty());
  PopTo(0);
}

TEST_F(StackTest, StaysBoundedHoweverDeepTheRecursion) {
  while (model_.size() < 500'000) PushFrame(true);
  EXPECT_LT(stack_.words().size(), 100'000);
  EXPECT_GT(saved_.Bytes(), 400'000 * sizeof(Term));
  PopTo(0);
  EXPECT_TRUE(saved_.empty());
}

TEST_F(StackTest, GrowsForOneLargeFrame) {
  PushFrame(false);
  stack_.MakeRoom(200'000, saved_);
  ASSERT_GE(stack_.sp - stack_.limit(), 200'000);
  for (int i = 0; i < 200'000; ++i) Push(Term::Small(i));
  PopTo(0);
}

TEST_F(StackTest, IsPutAwayWholeForAnotherProcess) {
  for (int i = 0; i < 1000; ++i) PushFrame(false);
  stack_.SaveAll(saved_);
  EXPECT_TRUE(stack_.words().empty());
  PopTo(0);
}

}  // namespace
}  // namespace lnf
