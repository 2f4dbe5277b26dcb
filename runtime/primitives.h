// The primitives: the functors that the processor's own instructions can serve.
//
// Each is an operation on two operands, and the table below is the only place that says which. The
// records in stdlib/, the plain engine's inner loop, the printer and native code all work from it.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "runtime/known.h"

namespace lnf {

enum class Operation : uint8_t {
  kAdd,
  kSubtract,
  kMultiply,
  kQuotient,   // of integers, rounded toward zero
  kRemainder,  // with the dividend's sign
  kModulus,    // with the divisor's sign
  kDivide,     // of floats
  kLess,
  kLessOrEqual,
  kEqual,
};

struct Primitive {
  // Where the operands come from, if `a` and `b` are the arguments.
  enum Operands : uint8_t { kAB, kBA, kAOne, kAZero, kZeroA };

  Operation operation;
  Operands operands = kAB;

  constexpr size_t arity() const { return operands == kAB || operands == kBA ? 2 : 1; }
  // Arithmetic is cheap, and cannot loop: native code may do it ahead of need.
  constexpr bool compares() const {
    return operation == Operation::kLess || operation == Operation::kLessOrEqual ||
           operation == Operation::kEqual;
  }
  constexpr bool divides_integers() const {
    return operation == Operation::kQuotient || operation == Operation::kRemainder ||
           operation == Operation::kModulus;
  }
  constexpr bool serves_integers() const { return operation != Operation::kDivide; }
  constexpr bool serves_floats() const { return !divides_integers(); }

  // `literal` makes an operand from a small integer. With one argument, `b` is not used.
  template <typename T, typename Literal>
  constexpr std::pair<T, T> Arrange(T a, T b, Literal literal) const {
    switch (operands) {
      case kAB:
        return {a, b};
      case kBA:
        return {b, a};
      case kAOne:
        return {a, literal(1)};
      case kAZero:
        return {a, literal(0)};
      case kZeroA:
        return {literal(0), a};
    }
  }
};

// clang-format off
#define LNF_PRIMITIVES(X) \
  X(kAdd, kAdd, kAB) X(kSubtract, kSubtract, kAB) X(kMultiply, kMultiply, kAB) \
  X(kAdd1, kAdd, kAOne) X(kSub1, kSubtract, kAOne) X(kMinus, kSubtract, kZeroA) \
  X(kIdiv, kQuotient, kAB) X(kRem, kRemainder, kAB) X(kMod, kModulus, kAB) X(kDiv, kDivide, kAB) \
  X(kLess, kLess, kAB) X(kGreater, kLess, kBA) \
  X(kLessOrEqual, kLessOrEqual, kAB) X(kGreaterOrEqual, kLessOrEqual, kBA) \
  X(kSameNumber, kEqual, kAB) X(kZerop, kEqual, kAZero)
// clang-format on

constexpr std::optional<Primitive> PrimitiveOf(SymbolId functor) {
#define LNF_CASE(id, operation, operands) \
  case known::id:                         \
    return Primitive{Operation::operation, Primitive::operands};
  switch (functor) {
    LNF_PRIMITIVES(LNF_CASE)
    default:
      return std::nullopt;
  }
#undef LNF_CASE
}

// The operation on two small integers. Null if the result is not small or a truth value, or if a
// divisor is not positive.
[[gnu::always_inline]] inline Term OnSmall(Operation operation, int64_t a, int64_t b) {
  const auto small = [](int64_t n) { return Term::FitsSmall(n) ? Term::Small(n) : Term(); };
  switch (operation) {
    case Operation::kAdd:
      return small(a + b);
    case Operation::kSubtract:
      return small(a - b);
    case Operation::kMultiply:
      return __builtin_mul_overflow(a, b, &a) ? Term() : small(a);
    case Operation::kQuotient:
      return b > 0 ? Term::Small(a / b) : Term();
    case Operation::kRemainder:
      return b > 0 ? Term::Small(a % b) : Term();
    case Operation::kModulus:
      return b > 0 ? Term::Small(a % b + (a % b < 0 ? b : 0)) : Term();
    case Operation::kDivide:
      return {};
    case Operation::kLess:
      return Boolean(a < b);
    case Operation::kLessOrEqual:
      return Boolean(a <= b);
    case Operation::kEqual:
      return Boolean(a == b);
  }
}

// The same for a primitive and its arguments; null too if one of those is not a small integer.
[[gnu::always_inline]] inline Term OnSmall(Primitive primitive, Term a, Term b) {
  const auto [left, right] = primitive.Arrange(a, b, Term::Small);
  if (!left.IsSmall() || !right.IsSmall()) return {};
  return OnSmall(primitive.operation, left.small(), right.small());
}

// Arithmetic on two floats. Nothing if the result is not a finite float.
inline std::optional<double> OnFloats(Operation operation, double a, double b) {
  const auto finite = [](double x) { return std::isfinite(x) ? std::optional(x) : std::nullopt; };
  switch (operation) {
    case Operation::kAdd:
      return finite(a + b);
    case Operation::kSubtract:
      return finite(a - b);
    case Operation::kMultiply:
      return finite(a * b);
    case Operation::kDivide:
      return finite(a / b);
    case Operation::kQuotient:
    case Operation::kRemainder:
    case Operation::kModulus:
    case Operation::kLess:
    case Operation::kLessOrEqual:
    case Operation::kEqual:
      return std::nullopt;
  }
}

}  // namespace lnf
