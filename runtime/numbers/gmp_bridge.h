// Between exact terms and GMP, for the files behind number.h.
#pragma once

#include <gmp.h>

#include <cstddef>

#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

// An integer term as GMP reads it, without a copy.
class IntegerView {
 public:
  explicit IntegerView(Term integer) {
    if (integer.IsSmall()) {
      const int64_t value = integer.small();
      limb_ = value < 0 ? -value : value;
      mpz_roinit_n(view_, &limb_, value < 0 ? -1 : 1);
    } else {
      const auto* words = reinterpret_cast<const mp_limb_t*>(integer.node()->fields());
      mpz_roinit_n(view_, words + 1, static_cast<mp_size_t>(words[0]));
    }
  }
  IntegerView(const IntegerView&) = delete;
  IntegerView& operator=(const IntegerView&) = delete;

  mpz_srcptr get() const { return view_; }

 private:
  mp_limb_t limb_ = 0;
  mpz_t view_;
};

// An integer in GMP's own memory.
class BigInteger {
 public:
  BigInteger() { mpz_init(value_); }
  BigInteger(const BigInteger&) = delete;
  BigInteger& operator=(const BigInteger&) = delete;
  ~BigInteger() { mpz_clear(value_); }

  mpz_ptr get() { return value_; }

 private:
  mpz_t value_;
};

// A rational in GMP's own memory.
class BigRational {
 public:
  BigRational() { mpq_init(value_); }
  // The exact value of any number.
  explicit BigRational(Term number);
  BigRational(const BigRational&) = delete;
  BigRational& operator=(const BigRational&) = delete;
  ~BigRational() { mpq_clear(value_); }

  mpq_ptr get() { return value_; }
  mpz_ptr numerator() { return mpq_numref(value_); }
  mpz_ptr denominator() { return mpq_denref(value_); }

 private:
  mpq_t value_;
};

// GMP aborts when it cannot allocate. So call this first: it throws OutOfMemory unless there is
// room for a computation whose operands or result take this many limbs.
void ReserveLimbs(Heap& heap, double limbs);

Term FromGmp(Heap& heap, mpz_srcptr value);
// `value` is in lowest terms.
Term FromGmp(Heap& heap, mpq_srcptr value);

// A rational other than 0 as mantissa × 2^exponent. The mantissa has 64 bits, of which the last is
// set if any were dropped, so that rounding it to a double rounds the rational correctly.
struct Scaled {
  explicit Scaled(BigRational& value);
  double ToDouble() const;

  long double mantissa;
  int64_t exponent;
};

}  // namespace lnf
