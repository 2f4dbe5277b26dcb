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
constexpr std::array<int64_t, 15> kWords = {0,
                                            1,
                                            -1,
                                            7,
                                            0x80,
                                            4095,
                                            4096,
                                            4097,
                                            -129,
                                            -0x5000,
                                            0x89abcdef,
                                            1LL << 32,
                                            0x0ff00ff00ff00ff0,
                                            INT64_MAX,
                                            INT64_MIN};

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
    return std::bit_cast<Function>(std::bit_cast<uintptr_t>(memory_.start()))(x, y, words_.data());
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

TEST_F(AssemblerTest, ComparesNarrowOperands) {
  for (const uint8_t bytes : {1, 2, 4}) {
    const uint64_t mask = ~uint64_t{0} >> (64 - 8 * bytes);
    ForOperands([&](int64_t x, int64_t y, Operand right) {
      using enum Condition;
      const uint64_t u = x & mask, v = y & mask;
      if (right.kind == Operand::Kind::kImmediate) right = v;
      for (const auto& [condition, holds] :
           {std::pair(kEqual, u == v), {kBelow, u < v}, {kAnyBit, (u & v) != 0}}) {
        EXPECT_EQ(Jumps(x, y,
                        [&](Assembler& a, Label to) {
                          a.Branch(condition, Narrow(kX, bytes), right, to);
                        }),
                  holds)
            << x << " " << y;
      }
      EXPECT_EQ(
          Jumps(x, y, [&](Assembler& a, Label to) { a.Branch(kEqual, kX, Narrow(kY, bytes), to); }),
          static_cast<uint64_t>(x) == v);
    });
  }
}

TEST_F(AssemblerTest, TestsBitsAndTagsForNearLabels) {
  for (const int64_t x : kWords) {
    const auto skips = [&](const std::function<void(Assembler&, Label)>& branch) {
      return Run(x, 0, [&](Assembler& a) {
               const Label near = a.NearLabel();
               a.Move(kA, 1), branch(a, near), a.Move(kA, 0), a.Bind(near);
             }) != 0;
    };
    for (const int bit : {0, 7, 31, 32, 63}) {
      const uint64_t mask = uint64_t{1} << bit;
      EXPECT_EQ(skips([&](Assembler& a, Label to) { a.Branch(Condition::kNoBit, kX, mask, to); }),
                (x & mask) == 0);
    }
    for (const auto& [mask, tag] : {std::pair(1, 0), {1, 1}, {7, 0}, {7, 7}, {255, 0x80}}) {
      for (const Condition condition : {Condition::kEqual, Condition::kNotEqual}) {
        EXPECT_EQ(
            skips([&](Assembler& a, Label to) { a.BranchOnTag(condition, kX, mask, tag, to); }),
            ((x & mask) == tag) == (condition == Condition::kEqual));
      }
    }
  }
}

TEST_F(AssemblerTest, Shifts) {
  for (const int bits : {0, 1, 32, 63}) {
    const auto shifted = [&](Arithmetic shift) {
      return Run(-12345, 0, [&](Assembler& a) { a.Compute(shift, kA, kX, bits); });
    };
    EXPECT_EQ(shifted(Arithmetic::kShiftLeft), int64_t{-12345} << bits);
    EXPECT_EQ(shifted(Arithmetic::kShiftRightSigned), int64_t{-12345} >> bits);
    EXPECT_EQ(shifted(Arithmetic::kShiftRight), static_cast<int64_t>(-uint64_t{12345} >> bits));
  }
}

TEST_F(AssemblerTest, ReachesEveryOffset) {
  constexpr int64_t kWord = 0x0123456789abcdef, kIndex = 3;
  const auto place = std::bit_cast<int64_t>(&words_[2]);
  for (const int32_t offset : {0, 7, -256, -257, 255, 256, 263, 4095, 4096, 32760, 32768, -4096,
                               0x123458, 0x1234567, -0x1234567}) {
    for (const uint8_t bytes : {1, 2, 4, 8}) {
      for (const int shift : {-1, 0, 1, 3}) {
        const Address at =
            shift < 0 ? At(kX, offset, bytes) : Indexed(kX, kY, shift, offset, bytes);
        const int64_t base = place - offset - (shift < 0 ? 0 : kIndex << shift);
        const int64_t expected = bytes == 8 ? kWord : kWord % (int64_t{1} << 8 * bytes);
        words_[2] = 0;
        EXPECT_EQ(Run(base, kIndex, [&](Assembler& a) { a.Store(at, kWord), a.Move(kA, at); }),
                  expected);
        EXPECT_EQ(words_[2], expected);
        EXPECT_EQ(Run(base, kIndex, [&](Assembler& a) { a.LoadAddress(kY, at), a.Move(kA, kY); }),
                  place);
        if (bytes < 8) continue;
        words_[2] = 0;
        EXPECT_EQ(Run(base, kIndex,
                      [&](Assembler& a) {
                        a.RealFromBits(kRealA, kWord), a.StoreReal(at, kRealA);
                        a.LoadReal(kRealB, at), a.RealToBits(kA, kRealB);
                      }),
                  kWord);
        EXPECT_EQ(words_[2], kWord);
      }
    }
  }
}

TEST_F(AssemblerTest, CallsThroughTheStack) {
  EXPECT_EQ(Run(0, 0,
                [](Assembler& a) {
                  const Label start = a.NewLabel();
                  a.Jump(start);
                  const Code callee = a.here();
                  a.Compute(Arithmetic::kAdd, kX, kX, At(kStack, 8)), a.Return();
                  a.Bind(start);
                  a.Push(std::bit_cast<uintptr_t>(callee)), a.Push(21);
                  a.CallVia(At(kStack, 8)), a.CallTo(callee);
                  a.Pop(kA), a.Compute(Arithmetic::kAdd, kA, kA, kX);
                }),
            63);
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

TEST_F(AssemblerTest, ExchangesTheScratchRegistersWithTheHost) {
  EXPECT_EQ(Run(0, 4,
                [](Assembler& a) {
                  a.Move(kA, 2), a.Move(kB, 1);
                  a.RestoreHostStack(At(kMemory, 0));
                  a.CallHost(std::bit_cast<uintptr_t>(&Digits),
                             std::array<Operand, 4>{kB, kA, kB, At(kMemory, 8)});
                }),
            1214);
  const auto a = NewAssembler(memory_.start());
  a->EnterFromHost({kB, kA});
  a->Compute(Arithmetic::kSubtract, kA, kA, kB);
  a->ReturnToHost();
  memory_.Write(memory_.start(), a->bytes());
  EXPECT_EQ(Call(1, 10), 9);
}

}  // namespace
}  // namespace lnf::native
