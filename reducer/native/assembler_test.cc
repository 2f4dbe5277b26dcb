// Runs each instruction on the real processor, beside C++. A new processor's folder must pass this.
#include "reducer/native/assembler.h"

#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <cmath>
#include <functional>

#include "reducer/native/code_memory.h"

namespace lnf::native {
namespace {

constexpr Register kX = General(0), kY = General(7), kMemory = General(3);
constexpr std::array<int64_t, 9> kWords = {0,    1,         -1,        7,        4097,
                                           -129, 1LL << 32, INT64_MAX, INT64_MIN};

class AssemblerTest : public testing::Test {
 protected:
  void SetUp() override {
    if (!IsAvailable()) GTEST_SKIP() << "no native code here";
  }

  // The kA that `body` leaves, given kX, kY and the address of `words_` in kMemory.
  int64_t Run(int64_t x, int64_t y, const std::function<void(Assembler&)>& body) {
    const auto a = NewAssembler(memory_.start());
    a->EnterFromHost({kX, kY, kMemory});
    a->SwitchStack(At(kMemory, 0), std::bit_cast<uintptr_t>(stack_.data() + stack_.size()));
    body(*a);
    a->RestoreHostStack(At(kMemory, 0));
    a->ReturnToHost();
    memory_.Write(memory_.start(), a->bytes());
    words_[1] = y;
    return Call(x, y);
  }
  int64_t Call(int64_t x, int64_t y) {
    using Function = int64_t (*)(int64_t, int64_t, int64_t*);
    return std::bit_cast<Function>(memory_.start())(x, y, words_.data());
  }
  // Whether `branch` goes to its label.
  bool Jumps(int64_t x, int64_t y, const std::function<void(Assembler&, Label)>& branch) {
    return Run(x, y, [&](Assembler& a) {
             const Label taken = a.NewLabel();
             a.Move(kA, 1);
             branch(a, taken);
             a.Move(kA, 0);
             a.Bind(taken);
           }) != 0;
  }
  // Calls `check` with all pairs of words, and each way of giving the second.
  static void ForOperands(const std::function<void(int64_t, int64_t, Operand)>& check) {
    for (const int64_t x : kWords) {
      for (const int64_t y : kWords) {
        for (const Operand right : {Operand(kY), Operand(y), Operand(At(kMemory, 8))})
          check(x, y, right);
      }
    }
  }

  CodeMemory memory_{1 << 16};
  std::array<int64_t, 4> words_{};
  std::array<int64_t, 4096> stack_{};
};

TEST_F(AssemblerTest, ComputesIntoAnyRegister) {
  ForOperands([&](int64_t x, int64_t y, Operand right) {
    const auto u = static_cast<uint64_t>(x), v = static_cast<uint64_t>(y);
    for (const auto& [arithmetic, expected] : {std::pair(Arithmetic::kAdd, u + v),
                                               {Arithmetic::kSubtract, u - v},
                                               {Arithmetic::kMultiply, u * v},
                                               {Arithmetic::kAnd, u & v},
                                               {Arithmetic::kOr, u | v},
                                               {Arithmetic::kXor, u ^ v}}) {
      for (const Register to : {kX, kY, kB}) {
        EXPECT_EQ(
            Run(x, y, [&](Assembler& a) { a.Compute(arithmetic, to, kX, right), a.Move(kA, to); }),
            static_cast<int64_t>(expected));
      }
    }
  });
}

TEST_F(AssemblerTest, FindsOverflow) {
  ForOperands([&](int64_t x, int64_t y, Operand right) {
    int64_t unused = 0;
    for (const auto& [arithmetic, overflows] :
         {std::pair(Arithmetic::kAdd, __builtin_add_overflow(x, y, &unused)),
          {Arithmetic::kSubtract, __builtin_sub_overflow(x, y, &unused)},
          {Arithmetic::kMultiply, __builtin_mul_overflow(x, y, &unused)}}) {
      EXPECT_EQ(
          Jumps(x, y,
                [&](Assembler& a, Label to) { a.ComputeOrBranch(arithmetic, kB, kX, right, to); }),
          overflows);
    }
  });
}

TEST_F(AssemblerTest, Compares) {
  ForOperands([&](int64_t x, int64_t y, Operand right) {
    using enum Condition;
    const auto u = static_cast<uint64_t>(x), v = static_cast<uint64_t>(y);
    for (const auto& [condition, holds] : {std::pair(kEqual, x == y),
                                           {kNotEqual, x != y},
                                           {kLess, x < y},
                                           {kLessOrEqual, x <= y},
                                           {kGreater, x > y},
                                           {kGreaterOrEqual, x >= y},
                                           {kBelow, u < v},
                                           {kBelowOrEqual, u <= v},
                                           {kAbove, u > v},
                                           {kAboveOrEqual, u >= v},
                                           {kAnyBit, (u & v) != 0},
                                           {kNoBit, (u & v) == 0}}) {
      EXPECT_EQ(Jumps(x, y, [&](Assembler& a, Label to) { a.Branch(condition, kX, right, to); }),
                holds);
      EXPECT_EQ(
          Run(x, y, [&](Assembler& a) { a.Move(kA, 5), a.MoveIf(condition, kX, right, kA, 6); }),
          holds ? 6 : 5);
    }
  });
}

TEST_F(AssemblerTest, ReadsAndWritesNarrowOperands) {
  constexpr int64_t kWord = 0x0123456789abcdef;
  EXPECT_EQ(Run(0, kWord, [](Assembler& a) { a.Move(kA, At(kMemory, 9, 4)); }), 0x6789abcd);
  EXPECT_EQ(Run(1, kWord, [](Assembler& a) { a.Move(kA, Indexed(kMemory, kX, 1, 6, 2)); }), 0xcdef);
  EXPECT_EQ(Run(kWord, 0, [](Assembler& a) { a.Move(kA, Narrow(kX, 1)); }), 0xef);
  EXPECT_TRUE(Jumps(kWord, 0, [](Assembler& a, Label to) {
    a.Branch(Condition::kEqual, Narrow(kX, 4), 0x89abcdef, to);
  }));
  EXPECT_TRUE(Jumps(0, kWord, [](Assembler& a, Label to) {
    a.Branch(Condition::kAbove, At(kMemory, 8, 1), 0xee, to);
  }));
  EXPECT_TRUE(Jumps(
      kWord, 0, [](Assembler& a, Label to) { a.BranchOnTag(Condition::kEqual, kX, 31, 15, to); }));
  Run(kWord, -1,
      [](Assembler& a) { a.Store(At(kMemory, 8, 4), kX), a.Store(At(kMemory, 16), kWord); });
  EXPECT_EQ(words_[1], static_cast<int64_t>(0xffffffff89abcdef));
  EXPECT_EQ(words_[2], kWord);
}

TEST_F(AssemblerTest, Divides) {
  const auto divide = [](Assembler& a) { a.Move(kA, kX), a.Move(kB, kY), a.Divide(); };
  EXPECT_EQ(Run(-17, 5, divide), -3);
  EXPECT_EQ(Run(-17, 5, [&](Assembler& a) { divide(a), a.Move(kA, kB); }), -2);
  EXPECT_EQ(Run(-(1LL << 40), 0, [](Assembler& a) { a.Move(kA, kX), a.MultiplyHigh(1LL << 34); }),
            -1024);
}

TEST_F(AssemblerTest, ComputesWithDoubles) {
  const auto quotient = [](Assembler& a) {
    a.RealFromInteger(GeneralReal(13), kX);
    a.RealFromInteger(kRealB, kY);
    a.ComputeReal(Operation::kDivide, kRealA, GeneralReal(13), kRealB);
  };
  EXPECT_EQ(Run(9, 4,
                [&](Assembler& a) {
                  quotient(a), a.SquareRoot(kRealB, kRealA), a.RealToBits(kA, kRealB);
                }),
            std::bit_cast<int64_t>(1.5));
  EXPECT_EQ(Run(-9, 4, [&](Assembler& a) { quotient(a), a.RealToInteger(kA, kRealA); }), -2);
  for (const int64_t y : {0, 3, 9}) {
    EXPECT_EQ(
        Jumps(9, y, [&](Assembler& a, Label to) { quotient(a), a.BranchUnlessFinite(kRealA, to); }),
        y == 0);
    EXPECT_EQ(Jumps(9, y,
                    [&](Assembler& a, Label to) {
                      quotient(a), a.BranchUnlessReal(Operation::kLess, kRealB, kRealA, to);
                    }),
              y != 0);
  }
}

// The engine tells a return address from the other words of a stack by these bits.
TEST_F(AssemblerTest, ReturnAddressesAreNeitherIntegersNorImmediates) {
  for (int before = 0; before < 16; ++before) {
    const int64_t address = Run(0, 0, [&](Assembler& a) {
      const Label callee = a.NewLabel(), done = a.NewLabel();
      for (int i = 0; i < before; ++i) a.Move(kB, kX);
      a.Call(callee);
      a.Jump(done);
      a.Bind(callee);
      a.Move(kA, At(kStack, 0));
      a.Return();
      a.Bind(done);
    });
    EXPECT_TRUE(address % 8 == 0 || address % 8 == 2 || address % 8 == 4) << address;
  }
}

TEST_F(AssemblerTest, RetargetsAJump) {
  Code jump = nullptr, other = nullptr;
  const auto body = [&](Assembler& a) {
    const Label start = a.NewLabel(), done = a.NewLabel();
    a.Jump(start);
    const Code first = a.here();
    a.Move(kA, 1), a.Jump(done);
    other = a.here();
    a.Move(kA, 2), a.Jump(done);
    a.Bind(start);
    a.JumpTo(first);
    jump = a.here();
    a.Bind(done);
  };
  EXPECT_EQ(Run(0, 0, body), 1);
  memory_.Write(memory_.start() + 1024, {}, {&jump, 1}, other);
  EXPECT_EQ(Call(0, 0), 2);
}

int64_t Digits(int64_t a, int64_t b, int64_t c, int64_t d) {
  return ((a * 10 + b) * 10 + c) * 10 + d;
}

TEST_F(AssemblerTest, PassesArgumentsToTheHostFromAnyRegisters) {
  for (size_t first = kPreserved; first < kGeneralRegisters; ++first) {
    for (size_t second = kPreserved; second < kGeneralRegisters; ++second) {
      if (first == second) continue;
      EXPECT_EQ(Run(0, 0,
                    [&](Assembler& a) {
                      a.Move(General(first), 1), a.Move(General(second), 2), a.Move(kB, 3);
                      a.RestoreHostStack(At(kMemory, 0));
                      a.CallHost(std::bit_cast<uintptr_t>(&Digits),
                                 std::array<Operand, 4>{General(first), General(second), kB, 4});
                    }),
                1234);
    }
  }
}

}  // namespace
}  // namespace lnf::native
