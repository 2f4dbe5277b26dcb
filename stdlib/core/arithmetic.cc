// Arithmetic, over runtime/numbers/number.h.
#include <algorithm>
#include <cmath>
#include <functional>

#include "reducer/machine.h"
#include "runtime/numbers/child_computation.h"
#include "runtime/numbers/number.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kNeedsNumber = "a number is needed";
constexpr size_t kLimbsPerStep = 64;

using UnaryOperation = Term (*)(Heap&, Term);
using BinaryOperation = Term (*)(Heap&, Term, Term);

// Work on long numbers counts as many steps, so that the limits are looked at soon enough.
void ChargeFor(Redex& r, Term number) {
  if (!number.IsSmall()) r.Charge(Limbs(number) / kLimbsPerStep);
}

Term Outcome(Redex& r, Term result) {
  if (!result) return r.Stuck("the result is not a finite number");
  ChargeFor(r, r[0]);
  ChargeFor(r, result);
  return result;
}

template <UnaryOperation operation>
Term Unary(Redex& r) {
  if (!r[0].IsNumber()) return r.Stuck(kNeedsNumber);
  return Outcome(r, operation(r.heap(), r[0]));
}

// The limbs of a power of an exact number, roughly.
double PowerLimbs(Term base, Term exponent) {
  if (base.Is(Kind::kRatio)) {
    return PowerLimbs((*base.node())[0], exponent) + PowerLimbs((*base.node())[1], exponent);
  }
  const double limbs = base.IsSmall() ? std::log2(std::max(1.0, std::abs(ToDouble(base)))) / 64
                                      : static_cast<double>(Limbs(base));
  return limbs * ToDouble(exponent);
}

// The limbs that an operation works on, if it takes so long that it must be stoppable; else 0.
template <BinaryOperation operation>
double LongWork(Term a, Term b) {
  if (a.IsFloat() || b.IsFloat()) return 0;
  if (operation == Power) {
    const double limbs = b.IsSmall() ? PowerLimbs(a, b) : 0;
    return limbs >= kLongProduct ? limbs : 0;
  }
  const size_t limbs = Limbs(a) + Limbs(b);
  if (limbs < kLongRecursion || std::min(Limbs(a), Limbs(b)) < kLimbsPerStep) return 0;
  const bool cancels = operation == Gcd || operation == Divide || !IsInteger(a) || !IsInteger(b);
  const bool linear = operation == Add || operation == Subtract;
  return cancels || (!linear && limbs >= kLongProduct) ? static_cast<double>(limbs) : 0;
}

template <BinaryOperation operation>
Term Binary(Redex& r) {
  if (!r[0].IsNumber() || !r[1].IsNumber()) return r.Stuck(kNeedsNumber);
  const bool light = operation != Power && r[0].IsSmall();
  if (const double limbs = light ? 0 : LongWork<operation>(r[0], r[1]); limbs > 0) {
    const Term result = CalculateApart(
        r.heap(), limbs, [&] { return operation(r.heap(), r[0], r[1]); },
        [&] { return r.machine().ShouldStop(); });
    return result ? Outcome(r, result) : Redex::Again();
  }
  return Outcome(r, operation(r.heap(), r[0], r[1]));
}

// `Native` does the same to two small integers, where a 64-bit result cannot overflow.
template <BinaryOperation operation, typename Native>
Term Additive(Redex& r) {
  if (!r[0].IsSmall() || !r[1].IsSmall()) return Binary<operation>(r);
  return Integer(r.heap(), Native()(r[0].small(), r[1].small()));
}

template <BinaryOperation operation>
Term Division(Redex& r) {
  if (r[0].IsNumber() && r[1].IsNumber() && Sign(r[1]) == 0) return r.Stuck("division by zero");
  return Binary<operation>(r);
}

template <BinaryOperation operation, typename Native>
Term WholeDivision(Redex& r) {
  if (!r[0].IsSmall() || !r[1].IsSmall() || r[1].small() == 0) return Division<operation>(r);
  return Integer(r.heap(), Native()(r[0].small(), r[1].small()));
}

struct FlooredModulus {
  int64_t operator()(int64_t a, int64_t b) const {
    const int64_t rest = a % b;
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
  }
};

template <typename Relation>
Term Comparison(Redex& r) {
  if (r[0].IsSmall() && r[1].IsSmall()) return Boolean(Relation()(r[0].small(), r[1].small()));
  if (!r[0].IsNumber() || !r[1].IsNumber()) return r.Stuck(kNeedsNumber);
  return Outcome(r, Boolean(Relation()(CompareNumbers(r[0], r[1]), 0)));
}

template <int kStep>
Term Step(Heap& heap, Term a) {
  return a.IsSmall() ? Integer(heap, a.small() + kStep) : Add(heap, a, Term::Small(kStep));
}

template <double (*function)(double)>
Term OnFloat(Heap& heap, Term a) {
  return FiniteFloat(heap, function(ToDouble(a)));
}

Term IsZero(Heap& /*heap*/, Term a) { return Boolean(Sign(a) == 0); }
Term ToFloat(Heap& heap, Term a) { return FiniteFloat(heap, ToDouble(a)); }

Term CommonDivisor(Redex& r) {
  if (!IsInteger(r[0]) || !IsInteger(r[1])) return r.Stuck("an integer is needed");
  return Binary<Gcd>(r);
}

constexpr Functor OfOne(std::string_view name, std::string_view rules, Term (*fire)(Redex&)) {
  return {.name = name, .rules = rules, .needs = {kReduced}, .fire = fire};
}
constexpr Functor OfTwo(std::string_view name, std::string_view rules, Term (*fire)(Redex&)) {
  return {.name = name, .rules = rules, .needs = {kReduced, kReduced}, .fire = fire};
}

constexpr Functor kFunctors[] = {
    OfTwo("+", "+ n m → the sum", Additive<Add, std::plus<>>),
    OfTwo("-", "- n m → n less m", Additive<Subtract, std::minus<>>),
    OfTwo("*", "* n m → the product", Binary<Multiply>),
    OfTwo("DIV", "DIV n m → n over m, exact if both are", Division<Divide>),
    OfTwo("IDIV", "IDIV n m → n over m, rounded toward zero",
          WholeDivision<Quotient, std::divides<>>),
    OfTwo("REM", "REM n m → the remainder, with the sign of n",
          WholeDivision<Remainder, std::modulus<>>),
    OfTwo("MOD", "MOD n m → the remainder, with the sign of m",
          WholeDivision<Modulo, FlooredModulus>),
    OfTwo("GCD", "GCD i j → the greatest common divisor of two integers", CommonDivisor),
    OfTwo("EXP", "EXP n m → n to the power m: exact if n is exact and m natural, else a float",
          Binary<Power>),
    OfOne("ADD1", "ADD1 n → + n 1", Unary<Step<1>>),
    OfOne("SUB1", "SUB1 n → - n 1", Unary<Step<-1>>),
    OfOne("MINUS", "MINUS n → - 0 n", Unary<Negate>),
    OfTwo("==", "== n m → whether n and m have the same value, as 1 and 1.0 do",
          Comparison<std::equal_to<>>),
    OfTwo("<", "< n m → whether n is less than m", Comparison<std::less<>>),
    OfTwo(">", "> n m → whether n is greater than m", Comparison<std::greater<>>),
    OfTwo("<=", "<= n m → whether n is at most m", Comparison<std::less_equal<>>),
    OfTwo(">=", ">= n m → whether n is at least m", Comparison<std::greater_equal<>>),
    OfOne("ZEROP", "ZEROP n → == n 0", Unary<IsZero>),
    OfOne("NUMBERP", "NUMBERP x → whether x is a number",
          [](Redex& r) { return Boolean(r[0].IsNumber()); }),
    OfOne("INTEGERP", "INTEGERP x → whether x is an integer; no float is",
          [](Redex& r) { return Boolean(IsInteger(r[0])); }),
    OfOne("FLOOR", "FLOOR n → the greatest integer that is at most n", Unary<Floor>),
    OfOne("CEILING", "CEILING n → the least integer that is at least n", Unary<Ceiling>),
    OfOne("ROUND", "ROUND n → the nearest integer; at a tie, the even one", Unary<Round>),
    OfOne("FLOAT", "FLOAT n → the nearest float", Unary<ToFloat>),
    OfOne("SQRT", "SQRT n → the square root, a float", Unary<SquareRoot>),
    OfOne("LOG", "LOG n → the natural logarithm, a float", Unary<Logarithm>),
    OfOne("SIN", "SIN n → the sine of n radians", Unary<OnFloat<::sin>>),
    OfOne("COS", "COS n → the cosine of n radians", Unary<OnFloat<::cos>>),
    OfOne("ATAN", "ATAN n → the angle, in radians, whose tangent is n", Unary<OnFloat<::atan>>),
};

}  // namespace

Family ArithmeticFunctors() { return kFunctors; }

}  // namespace lnf
