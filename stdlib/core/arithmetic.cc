// Arithmetic, over runtime/numbers/number.h.
#include <algorithm>
#include <cmath>
#include <functional>

#include "reducer/machine.h"
#include "runtime/numbers/child_computation.h"
#include "runtime/numbers/number.h"
#include "runtime/primitives.h"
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

template <BinaryOperation operation>
Term Division(Redex& r) {
  if (r[0].IsNumber() && r[1].IsNumber() && Sign(r[1]) == 0) return r.Stuck("division by zero");
  return Binary<operation>(r);
}

template <typename Relation>
Term Comparison(Redex& r) {
  if (!r[0].IsNumber() || !r[1].IsNumber()) return r.Stuck(kNeedsNumber);
  return Outcome(r, Boolean(Relation()(CompareNumbers(r[0], r[1]), 0)));
}

template <int kStep>
Term Step(Heap& heap, Term a) {
  return Add(heap, a, Term::Small(kStep));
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

// A primitive, which the processor serves before `general` is asked.
template <known::Id kId, Term (*general)(Redex&)>
Term Primitively(Redex& r) {
  constexpr Primitive kPrimitive = *PrimitiveOf(kId);
  const Term result = OnSmall(kPrimitive, r[0], r[kPrimitive.arity() - 1]);
  return result ? result : general(r);
}

// The short cut for numbers of a few limbs.
template <BinaryOperation operation, bool kDivides = false>
Term Briefly(Heap& heap, Term a, Term b, Term /*c*/, Term /*d*/) {
  const bool fits = a.IsNumber() && b.IsNumber() && Limbs(a) + Limbs(b) < kLimbsPerStep;
  return fits && !(kDivides && Sign(b) == 0) ? operation(heap, a, b) : Term();
}

template <known::Id kId, BinaryOperation operation>
constexpr Functor Operator(std::string_view name, std::string_view rules) {
  constexpr bool kDivides =
      PrimitiveOf(kId)->divides_integers() || !PrimitiveOf(kId)->serves_integers();
  Functor functor =
      OfTwo(name, rules, Primitively < kId, kDivides ? Division<operation> : Binary < operation >>);
  functor.direct = Briefly<operation, kDivides>;
  return functor;
}

template <known::Id kId, typename Relation>
constexpr Functor Comparator(std::string_view name, std::string_view rules) {
  return OfTwo(name, rules, Primitively<kId, Comparison<Relation>>);
}

template <UnaryOperation operation>
constexpr Functor OfReal(std::string_view name, std::string_view rules, double (*real)(double),
                         bool rounds = false) {
  Functor functor = OfOne(name, rules, Unary<operation>);
  functor.real = real;
  functor.rounds = rounds;
  return functor;
}

template <bool (*holds)(Term)>
constexpr Functor Predicate(std::string_view name, std::string_view rules) {
  Functor functor = OfOne(name, rules, [](Redex& r) { return Boolean(holds(r[0])); });
  functor.direct = [](Heap&, Term a, Term, Term, Term) { return Boolean(holds(a)); };
  return functor;
}

bool IsAnyNumber(Term term) { return term.IsNumber(); }

constexpr Functor kFunctors[] = {
    Operator<known::kAdd, Add>("+", "+ n m → the sum"),
    Operator<known::kSubtract, Subtract>("-", "- n m → n less m"),
    Operator<known::kMultiply, Multiply>("*", "* n m → the product"),
    Operator<known::kDiv, Divide>("DIV", "DIV n m → n over m, exact if both are"),
    Operator<known::kIdiv, Quotient>("IDIV", "IDIV n m → n over m, rounded toward zero"),
    Operator<known::kRem, Remainder>("REM", "REM n m → the remainder, with the sign of n"),
    Operator<known::kMod, Modulo>("MOD", "MOD n m → the remainder, with the sign of m"),
    OfTwo("GCD", "GCD i j → the greatest common divisor of two integers", CommonDivisor),
    OfTwo("EXP", "EXP n m → n to the power m: exact if n is exact and m natural, else a float",
          Binary<Power>),
    OfOne("ADD1", "ADD1 n → + n 1", Primitively<known::kAdd1, Unary<Step<1>>>),
    OfOne("SUB1", "SUB1 n → - n 1", Primitively<known::kSub1, Unary<Step<-1>>>),
    OfOne("MINUS", "MINUS n → - 0 n", Primitively<known::kMinus, Unary<Negate>>),
    Comparator<known::kSameNumber, std::equal_to<>>(
        "==", "== n m → whether n and m have the same value, as 1 and 1.0 do"),
    Comparator<known::kLess, std::less<>>("<", "< n m → whether n is less than m"),
    Comparator<known::kGreater, std::greater<>>(">", "> n m → whether n is greater than m"),
    Comparator<known::kLessOrEqual, std::less_equal<>>("<=", "<= n m → whether n is at most m"),
    Comparator<known::kGreaterOrEqual, std::greater_equal<>>(">=",
                                                             ">= n m → whether n is at least m"),
    OfOne("ZEROP", "ZEROP n → == n 0", Primitively<known::kZerop, Unary<IsZero>>),
    Predicate<IsAnyNumber>("NUMBERP", "NUMBERP x → whether x is a number"),
    Predicate<IsInteger>("INTEGERP", "INTEGERP x → whether x is an integer; no float is"),
    OfReal<Floor>("FLOOR", "FLOOR n → the greatest integer that is at most n", ::floor, true),
    OfReal<Ceiling>("CEILING", "CEILING n → the least integer that is at least n", ::ceil, true),
    OfReal<Round>("ROUND", "ROUND n → the nearest integer; at a tie, the even one", ::nearbyint,
                  true),
    OfReal<ToFloat>("FLOAT", "FLOAT n → the nearest float", [](double x) { return x; }),
    OfReal<SquareRoot>("SQRT", "SQRT n → the square root, a float", ::sqrt),
    OfReal<Logarithm>("LOG", "LOG n → the natural logarithm, a float", ::log),
    OfReal<OnFloat<::sin>>("SIN", "SIN n → the sine of n radians", ::sin),
    OfReal<OnFloat<::cos>>("COS", "COS n → the cosine of n radians", ::cos),
    OfReal<OnFloat<::atan>>("ATAN", "ATAN n → the angle, in radians, whose tangent is n", ::atan),
};

}  // namespace

Family ArithmeticFunctors() { return kFunctors; }

}  // namespace lnf
