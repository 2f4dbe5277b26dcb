// The public Session class, as a host uses it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "shell/session.h"
#include "tests/transcript.h"

namespace lnf {
namespace {

using absl::StatusCode;
using testing::ElementsAre;
using testing::HasSubstr;
using Arguments = std::span<const Value>;

template <typename T>
StatusCode Code(const absl::StatusOr<T>& result) {
  return result.status().code();
}

// Each test runs as usual, and with a collection at every chance, which moves every value.
class ApiTest : public testing::TestWithParam<bool> {
 protected:
  std::string Show(std::string_view expression) {
    const absl::StatusOr<std::string> text = session_.Show(expression);
    return text.ok() ? *text : text.status().ToString();
  }
  Value Reduce(std::string_view expression) { return session_.Reduce(expression).value(); }
  StatusCode Run(std::string_view source) { return session_.Run(source).code(); }
  StatusCode Add(std::string_view name, size_t arity, Session::Function function) {
    return session_.AddFunctor(name, arity, std::move(function), "Added.").code();
  }

  Transcript transcript_;
  Session session_{{.console = &transcript_, .collect_always = GetParam()}};
};

INSTANTIATE_TEST_SUITE_P(, ApiTest, testing::Bool());

TEST_P(ApiTest, RunReportsToTheConsoleAndGivesTheGravestFailure) {
  EXPECT_EQ(session_.Run("hd []\nx = 2\nadd1 x", "name").code(), StatusCode::kFailedPrecondition);
  EXPECT_EQ(transcript_.TakeResults(), "HD []\n3\n");
  EXPECT_THAT(transcript_.TakeMessages(), HasSubstr("name:1: HD [] is stuck"));
  EXPECT_EQ(Run("x = 3\n("), StatusCode::kInvalidArgument);
  EXPECT_EQ(session_.RunFile("absent.lnf").code(), StatusCode::kNotFound);
  EXPECT_EQ(Run(R"(write-text "absent/file" "")"), StatusCode::kUnavailable);
  EXPECT_EQ(Show("x"), "2");
}

TEST_P(ApiTest, ShowAndReduceAreSilentAndCarryOutNothing) {
  EXPECT_EQ(Show("print-lines [1]"), "PRINT-LINES [1]");
  EXPECT_EQ(Code(session_.Show("[hd []]")), StatusCode::kFailedPrecondition);
  for (const char* text : {"", "x = 1", "1\n2", ":quit", "[1"}) {
    EXPECT_EQ(Code(session_.Reduce(text)), StatusCode::kInvalidArgument) << text;
  }
  EXPECT_EQ(transcript_.TakeResults() + transcript_.TakeMessages(), "");
  session_.options().mode = Mode::kLambda;
  EXPECT_EQ(Show("s k k"), "(λ ?A ?A)");
}

TEST_P(ApiTest, ValuesKnowTheirTypes) {
  using enum Value::Type;
  const std::pair<const char*, Value::Type> rows[] = {
      {"exp 2 99", kInteger}, {"div 1 2", kRational}, {"0.5", kFloat},
      {"\"a\"", kString},     {"[]", kSymbol},        {"box 1", kConstruction},
      {"add1", kFunction},    {"+ 1", kFunction},     {"+ 1 ?x", kSymbolic},
      {"?x", kSymbolic},      {"length", kFunction},  {"(λ ?x ?x)", kFunction}};
  for (const auto [text, type] : rows) EXPECT_EQ(Reduce(text).type(), type) << text;
}

TEST_P(ApiTest, ConversionsCheckTypeAndRange) {
  EXPECT_EQ(Reduce("minus (exp 2 63)").ToInteger().value(), INT64_MIN);
  EXPECT_EQ(Code(Reduce("exp 2 63").ToInteger()), StatusCode::kOutOfRange);
  EXPECT_EQ(Code(Reduce("exp 7 999").ToInteger()), StatusCode::kOutOfRange);
  EXPECT_EQ(Code(Reduce("1.0").ToInteger()), StatusCode::kInvalidArgument);
  EXPECT_EQ(Reduce("div 1 4").ToDouble().value(), 0.25);
  EXPECT_EQ(Code(Reduce("exp 10 400").ToDouble()), StatusCode::kOutOfRange);
  EXPECT_EQ(Reduce(R"("é\u{0}")").ToString().value(), std::string("é\0", 3));
  EXPECT_EQ(Code(Reduce("name").ToString()), StatusCode::kInvalidArgument);
}

TEST_P(ApiTest, OnlyThePartsThatAreAskedForAreReduced) {
  const Value tree = Reduce("node (length [1,..]) (hd []) (+ 1 2)");
  EXPECT_EQ(tree.name(), "NODE");
  EXPECT_EQ(tree.size(), 3);
  EXPECT_EQ(tree.Argument(2)->Show().value(), "3");
  EXPECT_EQ(Code(tree.Argument(1)), StatusCode::kFailedPrecondition);
  EXPECT_EQ(Code(tree.Argument(3)), StatusCode::kOutOfRange);
}

TEST_P(ApiTest, AnInfiniteListIsWalkedInLittleMemory) {
  session_.options().max_memory = 16 << 20;
  const int count = GetParam() ? 20 : 1'000'000;
  Value list = Reduce("map (* 2) [0,..]");
  for (int i = 0; i < count; ++i) list = list.Argument(1).value();
  EXPECT_TRUE(list.is_pair());
  EXPECT_EQ(list.Argument(0)->ToInteger().value(), 2 * count);
}

TEST_P(ApiTest, ARedefinitionRetiresWhatIsNotReduced) {
  ASSERT_EQ(Run("f ?n = add1 ?n"), StatusCode::kOk);
  const Value box = Reduce("box (f 1) (f 2)"), first = box.Argument(0).value();
  ASSERT_EQ(Run("f ?n = sub1 ?n"), StatusCode::kOk);
  EXPECT_EQ(first.Show().value(), "2");
  EXPECT_EQ(Code(box.Argument(1)), StatusCode::kInvalidArgument);
}

TEST_P(ApiTest, AValueOutlivesItsSessionAndBelongsToNoOther) {
  const Value list = Session().Reduce("map add1 [1,2]").value();
  EXPECT_EQ(list.Show().value(), "[2,3]");
  EXPECT_EQ(Code(session_.MakeList({&list, 1})), StatusCode::kInvalidArgument);
}

TEST_P(ApiTest, ValuesCanBeMade) {
  const Value items[] = {session_.MakeInteger(INT64_MAX).value(), session_.MakeFloat(-0.0).value(),
                         session_.MakeString("é").value(),
                         session_.MakeConstruction("true").value()};
  const Value list = session_.MakeList(items).value();
  EXPECT_EQ(session_.MakeConstruction("box", {&list, 1})->Show().value(),
            R"(BOX [9223372036854775807,0.0,"é",TRUE])");
  EXPECT_EQ(Code(session_.MakeFloat(NAN)), StatusCode::kInvalidArgument);
  EXPECT_EQ(Code(session_.MakeString("\xff")), StatusCode::kInvalidArgument);
  EXPECT_EQ(Code(session_.MakeConstruction("two words")), StatusCode::kInvalidArgument);
}

TEST_P(ApiTest, AnAddedFunctorIsLikeAnyOther) {
  const auto twice = [&](Arguments arguments) -> absl::StatusOr<Value> {
    const absl::StatusOr<int64_t> number = arguments[0].ToInteger();
    if (!number.ok()) return number.status();
    return session_.MakeInteger(2 * *number);
  };
  ASSERT_EQ(Add("twice", 1, twice), StatusCode::kOk);
  session_.options().fuse_after = 0;
  EXPECT_EQ(Show("[twice (add1 ?n) | ?n <- [1,2,?x]]"), "[4,6,TWICE (ADD1 ?X)]");
  EXPECT_THAT(Show("twice box"), HasSubstr("TWICE BOX is stuck: BOX is not an integer"));
  ASSERT_EQ(Run(":doc twice"), StatusCode::kOk);
  EXPECT_THAT(transcript_.TakeResults(), HasSubstr("Added."));
  EXPECT_THAT(session_.Complete("twi").words, ElementsAre("twice"));
  for (const char* name : {"twice", "map", "length", "?x", "1", ""}) {
    EXPECT_EQ(Add(name, 1, twice), StatusCode::kInvalidArgument) << name;
  }
  EXPECT_EQ(Add("none", 0, twice), StatusCode::kInvalidArgument);
  EXPECT_EQ(Add("many", 9, twice), StatusCode::kInvalidArgument);
}

TEST_P(ApiTest, AnAddedFunctorWalksItsArgumentsButCannotReduce) {
  Add("second", 1, [](Arguments arguments) { return arguments[0].Argument(1)->Argument(0); });
  Add("again", 1, [&](Arguments) { return session_.Reduce("1"); });
  EXPECT_EQ(Show("second (map box [1,2])"), "BOX 2");
  EXPECT_THAT(Show("again 1"), HasSubstr("called its own session"));
}

TEST_P(ApiTest, EachLimitEndsACallAndNotTheSession) {
  session_.options().max_steps = 100;
  EXPECT_THAT(Show("length [1,..]"), HasSubstr("RESOURCE_EXHAUSTED: the step limit"));
  session_.options().max_steps = 0;
  session_.options().timeout_seconds = 0.01;
  EXPECT_THAT(Show("length [1,..]"), HasSubstr("RESOURCE_EXHAUSTED: the time limit"));
  session_.options().timeout_seconds = 0;
  session_.options().max_memory = 16 << 20;
  EXPECT_THAT(Show("exp 2 1000000000"), HasSubstr("--max-memory"));
  EXPECT_EQ(Show("+ 1 2"), "3");
  if (GetParam()) return;
  EXPECT_THAT(Show("[1,..]"), HasSubstr("--max-memory"));
  ASSERT_EQ(Run("numbers = [1,..]"), StatusCode::kOk);
  EXPECT_THAT(Show("length numbers"), HasSubstr("--max-memory"));
  EXPECT_EQ(Show("length (reverse [1,..,100000])"), "100000");
}

TEST_P(ApiTest, AnotherThreadInterruptsOnlyTheCallUnderWay) {
  std::atomic<bool> started = false;
  Add("start", 1, [&](Arguments arguments) {
    started = true;
    started.notify_one();
    return arguments[0];
  });
  std::thread other([&] {
    started.wait(false);
    session_.Interrupt();
  });
  EXPECT_EQ(Code(session_.Show("length [start 1,..]")), StatusCode::kCancelled);
  other.join();
  session_.Interrupt();
  EXPECT_EQ(Show("+ 1 2"), "3");
}

TEST_P(ApiTest, FileAccessCanBeTurnedOff) {
  const std::string path = testing::TempDir() + "/api.lnf", quoted = '"' + path + '"';
  std::ofstream(path) << "7";
  session_.options().file_access = false;
  EXPECT_EQ(Run("write-text " + quoted + " \"8\""), StatusCode::kPermissionDenied);
  EXPECT_THAT(Show("read-text " + quoted), HasSubstr("file access is turned off"));
  EXPECT_EQ(session_.RunFile(path), absl::OkStatus());
  session_.options().readable_files = {path};
  EXPECT_EQ(Show("read-text " + quoted), "\"7\"");
}

TEST_P(ApiTest, EntriesAddToEachOtherAndRunsDoNot) {
  for (const char* entry : {"f 0 = a", "f ? = b", "f 0"}) session_.Enter(entry).IgnoreError();
  EXPECT_EQ(Show("[it, f 1]"), "[A,B]");
  ASSERT_EQ(Run("f ? = c"), StatusCode::kOk);
  EXPECT_EQ(Show("f 0"), "C");
}

}  // namespace
}  // namespace lnf
