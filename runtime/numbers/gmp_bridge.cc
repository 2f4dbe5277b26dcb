#include "runtime/numbers/gmp_bridge.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "runtime/memory/build.h"

namespace lnf {
namespace {

static_assert(sizeof(mp_limb_t) == sizeof(Term));

// GMP counts limbs in an int, and some of its temporaries are twice the size of the result.
constexpr double kMaxLimbs = 1 << 29;
// The peak of a large multiplication or division, with our copy of its result, over that result.
constexpr size_t kWorkFactor = 8;
constexpr size_t kLargeBytes = 1 << 20;

int64_t BitLength(mpz_srcptr value) { return static_cast<int64_t>(mpz_sizeinbase(value, 2)); }

}  // namespace

BigRational::BigRational(Term number) : BigRational() {
  if (number.IsFloat()) {
    mpq_set_d(value_, number.real());
  } else if (number.Is(Kind::kRatio)) {
    mpz_set(numerator(), IntegerView((*number.node())[0]).get());
    mpz_set(denominator(), IntegerView((*number.node())[1]).get());
  } else {
    mpz_set(numerator(), IntegerView(number).get());
  }
}

void ReserveLimbs(Heap& heap, double limbs) {
  if (limbs > kMaxLimbs) throw OutOfMemory("a number would be too large");
  const size_t bytes = static_cast<size_t>(limbs) * sizeof(mp_limb_t) * kWorkFactor;
  heap.Require(bytes);
  if (bytes < kLargeBytes) return;
  // The system may allow less than the limit does. The volatile keeps the trial from being elided.
  void* volatile trial = std::malloc(bytes);
  if (trial == nullptr) throw OutOfMemory("the system has no memory for a number this large");
  std::free(trial);
}

Term FromGmp(Heap& heap, mpz_srcptr value) {
  const size_t size = mpz_size(value);
  if (size <= 1 && mpz_fits_slong_p(value) != 0 && Term::FitsSmall(mpz_get_si(value))) {
    return Term::Small(mpz_get_si(value));
  }
  Node* node = heap.Allocate(Kind::kInteger, size + 1);
  auto* words = reinterpret_cast<mp_limb_t*>(node->fields());
  words[0] = mpz_sgn(value) < 0 ? -size : size;
  std::copy_n(mpz_limbs_read(value), size, words + 1);
  return Term::Value(node);
}

Term FromGmp(Heap& heap, mpq_srcptr value) {
  const Term numerator = FromGmp(heap, mpq_numref(value));
  if (mpz_cmp_ui(mpq_denref(value), 1) == 0) return numerator;
  const Term parts[] = {numerator, FromGmp(heap, mpq_denref(value))};
  return Term::Value(MakeNode(heap, Kind::kRatio, 0, parts));
}

Scaled::Scaled(BigRational& value)
    : exponent(BitLength(value.numerator()) - BitLength(value.denominator()) - 63) {
  BigInteger shifted, quotient, rest;
  if (exponent < 0) {
    mpz_mul_2exp(shifted.get(), value.numerator(), -exponent);
    mpz_tdiv_qr(quotient.get(), rest.get(), shifted.get(), value.denominator());
  } else {
    mpz_mul_2exp(shifted.get(), value.denominator(), exponent);
    mpz_tdiv_qr(quotient.get(), rest.get(), value.numerator(), shifted.get());
  }
  const uint64_t bits = mpz_getlimbn(quotient.get(), 0) | (mpz_sgn(rest.get()) != 0 ? 1 : 0);
  mantissa = static_cast<long double>(bits) * mpz_sgn(value.numerator());
}

double Scaled::ToDouble() const {
  constexpr int64_t kFarOut = 4000;
  return static_cast<double>(
      std::ldexp(mantissa, static_cast<int>(std::clamp(exponent, -kFarOut, kFarOut))));
}

}  // namespace lnf
