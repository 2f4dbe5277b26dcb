// The functors that the solver applies to small integers by itself.
#pragma once

#include <cstddef>
#include <cstdint>

#include "stdlib/logic/store/word.h"

namespace lnf::logic {

// 0 for any other function.
constexpr size_t OperatorArity(Word function) {
  if (!TermOf(function).IsSymbol()) return 0;
  switch (TermOf(function).symbol()) {
    case known::kAdd1:
    case known::kSub1:
    case known::kMinus:
    case known::kZerop:
      return 1;
    case known::kAdd:
    case known::kSubtract:
    case known::kMultiply:
    case known::kIdiv:
    case known::kRem:
    case known::kMod:
    case known::kLess:
    case known::kGreater:
    case known::kLessOrEqual:
    case known::kGreaterOrEqual:
    case known::kSameNumber:
    case known::kEqual:
      return 2;
    default:
      return 0;
  }
}

// A comparison is the set of orders for which it holds.
enum Orders : uint8_t { kBelow = 1, kSame = 2, kAbove = 4, kAllOrders = 7 };

// 0 unless the operator is a comparison.
constexpr uint8_t OrdersOf(Word function) {
  if (function == WordOf(known::kLess)) return kBelow;
  if (function == WordOf(known::kGreater)) return kAbove;
  if (function == WordOf(known::kLessOrEqual)) return kBelow | kSame;
  if (function == WordOf(known::kGreaterOrEqual)) return kAbove | kSame;
  return function == WordOf(known::kSameNumber) || function == WordOf(known::kEqual) ? kSame : 0;
}

constexpr bool InOrder(uint8_t orders, Word a, Word b) {
  const auto x = static_cast<int64_t>(a);
  const auto y = static_cast<int64_t>(b);
  return (orders >> ((x >= y) + (x > y)) & 1) != 0;
}

// Applies an operator to small integers; one of one argument gets it twice. kNone if the result is
// not small, or there is none.
Word OperateRarely(Word function, Word a, Word b);
inline Word Operate(Word function, Word a, Word b) {
  const auto x = static_cast<int64_t>(a);
  const auto y = static_cast<int64_t>(b - 1);
  int64_t result = 0;
  if (function == WordOf(known::kAdd)) {
    return __builtin_add_overflow(x, y, &result) ? kNone : result;
  }
  if (function == WordOf(known::kSubtract)) {
    return __builtin_sub_overflow(x, y, &result) ? kNone : result;
  }
  return OperateRarely(function, a, b);
}

}  // namespace lnf::logic
