#include "runtime/numbers/number.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <numeric>

#include "runtime/memory/build.h"
#include "runtime/numbers/gmp_bridge.h"

namespace lnf {
namespace {

using Wide = __int128_t;

// Reads an integer below 2^126 in magnitude, so that a sum of two cannot overflow.
bool ReadWide(Term term, Wide& value) {
  if (term.IsSmall()) {
    value = term.small();
    return true;
  }
  Node& node = *term.node();
  if (node.kind() != Kind::kInteger || node.size() > 3) return false;
  const uint64_t high = node.size() == 3 ? node[2].bits() : 0;
  if (high >> 62 != 0) return false;
  value = Wide{high} << 64 | node[1].bits();
  if (static_cast<int64_t>(node[0].bits()) < 0) value = -value;
  return true;
}

bool IsExactDouble(Term term) {
  return term.IsFloat() || (term.IsSmall() && std::abs(term.small()) <= int64_t{1} << 53);
}
// Whether `value`, the nearest double, has the number to full precision.
bool IsNearFloat(Term number, double value) {
  return IsExactDouble(number) || std::isnormal(value);
}
bool EitherIsFloat(Term a, Term b) { return a.IsFloat() || b.IsFloat(); }
bool BothAreIntegers(Term a, Term b) { return IsInteger(a) && IsInteger(b); }
bool IsOdd(Term integer) { return mpz_odd_p(IntegerView(integer).get()); }

template <typename T>
int Order(T a, T b) {
  return (a > b) - (a < b);
}

void ReserveFor(Heap& heap, Term a, Term b) {
  ReserveLimbs(heap, static_cast<double>(Limbs(a) + Limbs(b)));
}

double RationalToDouble(BigRational& value) {
  return mpq_sgn(value.get()) == 0 ? 0 : Scaled(value).ToDouble();
}

template <typename Operation>
Term OnIntegers(Heap& heap, Term a, Term b, Operation operation) {
  ReserveFor(heap, a, b);
  BigInteger result;
  operation(result.get(), IntegerView(a).get(), IntegerView(b).get());
  return FromGmp(heap, result.get());
}

// Computes exactly, and then rounds if either operand is a float.
template <typename Operation>
Term OnRationals(Heap& heap, Term a, Term b, Operation operation) {
  ReserveFor(heap, a, b);
  BigRational result;
  operation(result.get(), BigRational(a).get(), BigRational(b).get());
  if (EitherIsFloat(a, b)) return FiniteFloat(heap, RationalToDouble(result));
  return FromGmp(heap, result.get());
}

template <typename Inexact, typename Exact>
Term OnAnyNumbers(Heap& heap, Term a, Term b, Inexact inexact, Exact exact) {
  if (EitherIsFloat(a, b)) {
    const double x = ToDouble(a), y = ToDouble(b);
    // An exact operand that no float comes near may still give a result that one does.
    if (IsNearFloat(a, x) && IsNearFloat(b, y)) return FiniteFloat(heap, inexact(x, y));
  }
  return OnRationals(heap, a, b, exact);
}

// a + b × sign, on limbs: GMP allocates nothing.
Term AddIntegers(Heap& heap, Term a, Term b, int sign) {
  const IntegerView view_a(a), view_b(b);
  mpz_srcptr large = view_a.get(), small = view_b.get();
  int large_sign = mpz_sgn(large), small_sign = mpz_sgn(small) * sign;
  if (mpz_cmpabs(large, small) < 0) {
    std::swap(large, small);
    std::swap(large_sign, small_sign);
  }
  const auto size = static_cast<mp_size_t>(mpz_size(large));
  const auto small_size = static_cast<mp_size_t>(mpz_size(small));

  constexpr mp_size_t kOnStack = 256;
  mp_limb_t stack[kOnStack];
  std::unique_ptr<mp_limb_t[]> spilled;
  if (size >= kOnStack) {
    heap.Require(2 * sizeof(mp_limb_t) * size);
    spilled = std::make_unique_for_overwrite<mp_limb_t[]>(size + 1);
  }
  mp_limb_t* sum = spilled == nullptr ? stack : spilled.get();
  sum[size] = (large_sign == small_sign ? mpn_add : mpn_sub)(sum, mpz_limbs_read(large), size,
                                                             mpz_limbs_read(small), small_size);
  mpz_t result;
  return FromGmp(heap, mpz_roinit_n(result, sum, large_sign * (size + 1)));
}

using IntegerDivision = void (*)(mpz_ptr, mpz_srcptr, mpz_srcptr);

template <IntegerDivision divide>
void WholeQuotient(mpq_ptr result, mpq_srcptr a, mpq_srcptr b) {
  mpq_div(result, a, b);
  divide(mpq_numref(result), mpq_numref(result), mpq_denref(result));
  mpz_set_ui(mpq_denref(result), 1);
}

template <IntegerDivision divide>
void Leftover(mpq_ptr result, mpq_srcptr a, mpq_srcptr b) {
  WholeQuotient<divide>(result, a, b);
  mpq_mul(result, result, b);
  mpq_sub(result, a, result);
}

// To the nearest integer, and to the even one at a tie. `b` is positive.
void DivideToNearest(mpz_ptr quotient, mpz_srcptr a, mpz_srcptr b) {
  BigInteger rest;
  mpz_fdiv_qr(quotient, rest.get(), a, b);
  mpz_mul_2exp(rest.get(), rest.get(), 1);
  const int side = mpz_cmp(rest.get(), b);
  if (side > 0 || (side == 0 && mpz_odd_p(quotient))) mpz_add_ui(quotient, quotient, 1);
}

Term ToInteger(Heap& heap, Term a, double (*round)(double), IntegerDivision divide) {
  if (IsInteger(a)) return a;
  if (!a.IsFloat()) return OnIntegers(heap, (*a.node())[0], (*a.node())[1], divide);
  const double whole = round(a.real());
  if (std::abs(whole) < 0x1p62) return Term::Small(static_cast<int64_t>(whole));
  BigInteger result;
  mpz_set_d(result.get(), whole);
  return FromGmp(heap, result.get());
}

// The natural logarithm of the magnitude of a number other than 0.
long double LogOfMagnitude(Term number) {
  if (const double value = ToDouble(number); std::isnormal(value)) {
    return std::log(static_cast<long double>(std::abs(value)));
  }
  BigRational value(number);
  const Scaled scaled(value);
  return std::log(std::abs(scaled.mantissa)) +
         std::numbers::ln2_v<long double> * static_cast<long double>(scaled.exponent);
}

// For a base beyond the range of floats. The power of two is kept apart: exp(y log x) would lose
// three digits where the C library's functions of long doubles are only those of doubles.
double PowerOfMagnitude(Term base, double exponent) {
  const long double y = std::clamp(exponent, -2.0, 2.0);  // Any further gives 0 or infinity too.
  BigRational value(base);
  Scaled power(value);
  const long double twos = y * static_cast<long double>(power.exponent);
  power.exponent = std::llround(twos);
  power.mantissa = std::pow(std::abs(power.mantissa), y) *
                   std::exp2(twos - static_cast<long double>(power.exponent));
  return power.ToDouble();
}

Term IntegerPower(Heap& heap, Term base, Term exponent) {
  if (exponent == Term::Small(0)) return Term::Small(1);
  if (base == Term::Small(0) || base == Term::Small(1)) return base;
  if (base == Term::Small(-1)) return Term::Small(IsOdd(exponent) ? -1 : 1);
  const double bits = static_cast<double>(LogOfMagnitude(base)) * std::numbers::log2e;
  ReserveLimbs(heap, bits * ToDouble(exponent) / GMP_NUMB_BITS + 1);
  BigInteger result;
  mpz_pow_ui(result.get(), IntegerView(base).get(), exponent.small());
  return FromGmp(heap, result.get());
}

}  // namespace

Term WideInteger(Heap& heap, Wide value) {
  if (value >= Term::kMinSmall && value <= Term::kMaxSmall) {
    return Term::Small(static_cast<int64_t>(value));
  }
  const __uint128_t magnitude = value < 0 ? -static_cast<__uint128_t>(value) : value;
  const auto high = static_cast<uint64_t>(magnitude >> 64);
  const uint64_t size = high == 0 ? 1 : 2;
  Node& node = *heap.Allocate(Kind::kInteger, size + 1);
  node[0] = Term::FromBits(value < 0 ? -size : size);
  node[1] = Term::FromBits(static_cast<uint64_t>(magnitude));
  if (high != 0) node[2] = Term::FromBits(high);
  return Term::Value(&node);
}

int Sign(Term number) {
  if (number.IsSmall()) return Order<int64_t>(number.small(), 0);
  if (number.IsFloat()) return Order(number.real(), 0.0);
  const Term first = (*number.node())[0];
  if (number.Is(Kind::kRatio)) return Sign(first);
  return Order<int64_t>(static_cast<int64_t>(first.bits()), 0);
}

int CompareNumbers(Term a, Term b) {
  if (a.IsSmall() && b.IsSmall()) return Order(a.small(), b.small());
  if (IsExactDouble(a) && IsExactDouble(b)) return Order(ToDouble(a), ToDouble(b));
  if (BothAreIntegers(a, b)) return Order(mpz_cmp(IntegerView(a).get(), IntegerView(b).get()), 0);
  return Order(mpq_cmp(BigRational(a).get(), BigRational(b).get()), 0);
}

double ToDouble(Term number) {
  if (number.IsSmall()) return static_cast<double>(number.small());
  if (number.IsFloat()) return number.real();
  BigRational value(number);
  return RationalToDouble(value);
}

size_t Limbs(Term number) {
  if (number.Is(Kind::kRatio)) return Limbs((*number.node())[0]) + Limbs((*number.node())[1]);
  return number.Is(Kind::kInteger) ? number.node()->size() - 1 : 1;
}

Term Add(Heap& heap, Term a, Term b) {
  if (Wide x, y; ReadWide(a, x) && ReadWide(b, y)) return WideInteger(heap, x + y);
  if (BothAreIntegers(a, b)) return AddIntegers(heap, a, b, 1);
  return OnAnyNumbers(heap, a, b, std::plus(), mpq_add);
}

Term Subtract(Heap& heap, Term a, Term b) {
  if (Wide x, y; ReadWide(a, x) && ReadWide(b, y)) return WideInteger(heap, x - y);
  if (BothAreIntegers(a, b)) return AddIntegers(heap, a, b, -1);
  return OnAnyNumbers(heap, a, b, std::minus(), mpq_sub);
}

Term Multiply(Heap& heap, Term a, Term b) {
  if (a.IsSmall() && b.IsSmall()) return WideInteger(heap, Wide{a.small()} * b.small());
  if (BothAreIntegers(a, b)) return OnIntegers(heap, a, b, mpz_mul);
  return OnAnyNumbers(heap, a, b, std::multiplies(), mpq_mul);
}

Term Divide(Heap& heap, Term a, Term b) {
  if (Sign(b) == 0) return {};
  if (a.IsSmall() && b.IsSmall() && a.small() % b.small() == 0) return Quotient(heap, a, b);
  return OnAnyNumbers(heap, a, b, std::divides(), mpq_div);
}

Term Negate(Heap& heap, Term a) { return Subtract(heap, Term::Small(0), a); }

Term Quotient(Heap& heap, Term a, Term b) {
  if (Sign(b) == 0) return {};
  if (Wide x, y; ReadWide(a, x) && ReadWide(b, y)) return WideInteger(heap, x / y);
  if (BothAreIntegers(a, b)) return OnIntegers(heap, a, b, mpz_tdiv_q);
  return OnRationals(heap, a, b, WholeQuotient<mpz_tdiv_q>);
}

Term Remainder(Heap& heap, Term a, Term b) {
  if (Sign(b) == 0) return {};
  if (Wide x, y; ReadWide(a, x) && ReadWide(b, y)) return WideInteger(heap, x % y);
  if (BothAreIntegers(a, b)) return OnIntegers(heap, a, b, mpz_tdiv_r);
  const auto inexact = [](double x, double y) { return std::fmod(x, y); };
  return OnAnyNumbers(heap, a, b, inexact, Leftover<mpz_tdiv_q>);
}

Term Modulo(Heap& heap, Term a, Term b) {
  const Term rest = Remainder(heap, a, b);
  return rest && Sign(rest) == -Sign(b) ? Add(heap, rest, b) : rest;
}

Term Gcd(Heap& heap, Term a, Term b) {
  if (a.IsSmall() && b.IsSmall()) return Integer(heap, std::gcd(a.small(), b.small()));
  return OnIntegers(heap, a, b, mpz_gcd);
}

Term Power(Heap& heap, Term base, Term exponent) {
  if (IsInteger(exponent) && Sign(exponent) >= 0 && !base.IsFloat()) {
    if (IsInteger(base) || Sign(exponent) == 0) return IntegerPower(heap, base, exponent);
    const Term parts[] = {IntegerPower(heap, (*base.node())[0], exponent),
                          IntegerPower(heap, (*base.node())[1], exponent)};
    return Term::Value(MakeNode(heap, Kind::kRatio, 0, parts));
  }
  const double x = ToDouble(base), y = ToDouble(exponent);
  int sign = 1;
  if (Sign(base) < 0) {
    // A double may have lost the exponent's parity, or its fraction.
    const Term whole = Floor(heap, exponent);
    if (CompareNumbers(whole, exponent) != 0) return {};
    if (IsOdd(whole)) sign = -1;
  }
  if (IsNearFloat(base, x)) return FiniteFloat(heap, sign * std::pow(std::abs(x), y));
  return FiniteFloat(heap, sign * PowerOfMagnitude(base, y));
}

Term Floor(Heap& heap, Term a) { return ToInteger(heap, a, ::floor, mpz_fdiv_q); }
Term Ceiling(Heap& heap, Term a) { return ToInteger(heap, a, ::ceil, mpz_cdiv_q); }
Term Round(Heap& heap, Term a) { return ToInteger(heap, a, ::nearbyint, DivideToNearest); }

Term FiniteFloat(Heap& heap, double value) {
  return std::isfinite(value) ? Float(heap, value) : Term();
}

Term SquareRoot(Heap& heap, Term a) {
  if (const double x = ToDouble(a); IsNearFloat(a, x)) return FiniteFloat(heap, std::sqrt(x));
  BigRational value(a);
  Scaled root(value);
  root.mantissa = std::sqrt(root.mantissa * ((root.exponent & 1) + 1));
  root.exponent >>= 1;
  return FiniteFloat(heap, root.ToDouble());
}

Term Logarithm(Heap& heap, Term a) {
  if (Sign(a) <= 0) return {};
  if (const double x = ToDouble(a); IsNearFloat(a, x)) return Float(heap, std::log(x));
  return Float(heap, static_cast<double>(LogOfMagnitude(a)));
}

}  // namespace lnf
