#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "reducer/fuse/ir.h"

namespace lnf::fuse {
namespace {

using testing::ElementsAre, testing::HasSubstr;
using Form = ValueInfo::Form;
using enum Op::Code;

// A procedure of two parameters, whose second block returns the first of them.
class PassesTest : public testing::Test {
 protected:
  PassesTest() {
    procedure_.parameters = {x_, y_};
    failure_.ops = {{.code = kReturn, .operands = {x_}}};
  }

  Value New(Form form) {
    procedure_.values.push_back({form});
    return static_cast<Value>(procedure_.values.size() - 1);
  }
  Value Add(Form form, Op op) {
    op.result = New(form);
    return entry_.ops.emplace_back(std::move(op)).result;
  }
  Value Compute(Operation operation, Value a, Value b) {
    return Add(
        procedure_.values[a].form,
        {.code = kCompute, .operands = {a, b}, .operation = operation, .otherwise = &failure_});
  }
  Value Unbox(Value word) { return Add(Form::kReal, {.code = kUnbox, .operands = {word}}); }
  void Return(Value word) { entry_.ops.push_back({.code = kReturn, .operands = {word}}); }
  std::vector<bool> Checked() const {
    std::vector<bool> checked;
    for (const Op& op : entry_.ops) {
      if (op.code == kCompute) checked.push_back(op.otherwise != nullptr);
    }
    return checked;
  }
  std::string Fault() {
    FindLiveness(procedure_);
    const char* fault = FindFault(procedure_);
    return fault == nullptr ? "" : fault;
  }

  Procedure procedure_;
  Block& entry_ = procedure_.blocks.emplace_back(Block{.number = 0});
  Block& failure_ = procedure_.blocks.emplace_back(Block{.number = 1});
  Value x_ = New(Form::kWord), y_ = New(Form::kWord);
};

TEST_F(PassesTest, AValueLivesUntilTheLastTestThatCanLeadToItsUse) {
  const Value square = Compute(Operation::kMultiply, y_, y_);
  const Value sum = Compute(Operation::kAdd, square, square);
  Return(sum);
  EXPECT_EQ(Fault(), "");
  EXPECT_THAT(entry_.live, ElementsAre(x_, y_));
  EXPECT_THAT(entry_.ops[0].live, ElementsAre(x_, square));
  EXPECT_THAT(entry_.ops[1].live, ElementsAre(sum));
}

TEST_F(PassesTest, UnusedLoadsAndUnreachedBlocksGo) {
  Unbox(Add(Form::kWord, {.code = kField, .operands = {x_}}));
  Return(y_);
  EXPECT_EQ(Fault(), "");
  EXPECT_EQ(entry_.ops.size(), 1);
  EXPECT_THAT(entry_.live, ElementsAre(y_));
  EXPECT_TRUE(failure_.ops.empty());
}

TEST_F(PassesTest, AnUnusedSumStaysSinceItMayOverflow) {
  Compute(Operation::kAdd, x_, y_);
  Return(y_);
  EXPECT_EQ(Fault(), "");
  EXPECT_EQ(entry_.ops.size(), 2);
}

TEST_F(PassesTest, ARunOfFloatOperationsIsCheckedOnce) {
  const Value a = Unbox(x_);
  const Value square = Compute(Operation::kMultiply, a, a);
  Compute(Operation::kSubtract, a, Compute(Operation::kAdd, square, Unbox(y_)));
  MergeFloatChecks(procedure_);
  EXPECT_THAT(Checked(), ElementsAre(false, false, true));
}

// Dividing by an infinity gives zero, which would hide it.
TEST_F(PassesTest, ADivisorKeepsItsCheck) {
  const Value a = Unbox(x_);
  Compute(Operation::kDivide, a, Compute(Operation::kMultiply, a, a));
  MergeFloatChecks(procedure_);
  EXPECT_THAT(Checked(), ElementsAre(true, true));
}

TEST_F(PassesTest, TheVerifierFindsAUseWithoutADefinition) {
  Return(New(Form::kWord));
  EXPECT_THAT(Fault(), HasSubstr("set on every path"));
}

TEST_F(PassesTest, TheVerifierFindsARealWhereAWordBelongs) {
  Return(Unbox(x_));
  EXPECT_THAT(Fault(), HasSubstr("the operands that it takes"));
}

TEST_F(PassesTest, TheVerifierFindsAnUncheckedIntegerSum) {
  Return(Add(Form::kWord, {.code = kCompute, .operands = {x_, y_}}));
  EXPECT_THAT(Fault(), HasSubstr("somewhere to go"));
}

TEST_F(PassesTest, TheVerifierFindsABlockWithoutAnEnd) {
  Compute(Operation::kAdd, x_, y_);
  EXPECT_THAT(Fault(), HasSubstr("ends at its last operation"));
}

}  // namespace
}  // namespace lnf::fuse
