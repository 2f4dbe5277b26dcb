// The arithmetic functors where the processor's own instructions serve.
#pragma once

#include "runtime/known.h"

namespace lnf {

// The functor on two small integers, with 1 as the second of ADD1 and SUB1 and 0 as that of ZEROP.
// Null if the result is not small, a divisor is not positive, or this is some other functor.
[[gnu::always_inline]] inline Term OnSmall(SymbolId functor, int64_t a, int64_t b) {
  const auto small = [](int64_t n) { return Term::FitsSmall(n) ? Term::Small(n) : Term(); };
  switch (functor) {
    case known::kAdd:
    case known::kAdd1:
      return small(a + b);
    case known::kSubtract:
    case known::kSub1:
      return small(a - b);
    case known::kMultiply:
      return __builtin_mul_overflow(a, b, &a) ? Term() : small(a);
    case known::kIdiv:
      return b > 0 ? Term::Small(a / b) : Term();
    case known::kRem:
      return b > 0 ? Term::Small(a % b) : Term();
    case known::kMod:
      return b > 0 ? Term::Small(a % b + (a % b < 0 ? b : 0)) : Term();
    case known::kLess:
      return Boolean(a < b);
    case known::kGreater:
      return Boolean(a > b);
    case known::kLessOrEqual:
      return Boolean(a <= b);
    case known::kGreaterOrEqual:
      return Boolean(a >= b);
    case known::kSameNumber:
    case known::kZerop:
      return Boolean(a == b);
    default:
      return {};
  }
}

}  // namespace lnf
