// The numeric tower: integers without bound, exact rationals, and finite doubles.
//
// Every number has one form: an integer is small if it can be, and a ratio is in lowest terms with
// a denominator above 1. Operands are reduced numbers. Mixing gives the less exact kind. An
// operation returns the null term if its result would not be a finite number, and throws
// OutOfMemory, before it starts, if the work would not fit the heap's limit.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

inline bool IsInteger(Term term) { return term.IsSmall() || term.Is(Kind::kInteger); }

Term WideInteger(Heap& heap, __int128_t value);
inline Term Integer(Heap& heap, int64_t value) {
  return Term::FitsSmall(value) ? Term::Small(value) : WideInteger(heap, value);
}

// -1, 0 or 1.
int Sign(Term number);
// The sign of a - b, exactly: 1 and 1.0 compare equal.
int CompareNumbers(Term a, Term b);
// The nearest double, which is infinite for an exact number out of range.
double ToDouble(Term number);
// The machine words that the number's digits take.
size_t Limbs(Term number);

Term Add(Heap& heap, Term a, Term b);
Term Subtract(Heap& heap, Term a, Term b);
Term Multiply(Heap& heap, Term a, Term b);
Term Divide(Heap& heap, Term a, Term b);
Term Negate(Heap& heap, Term a);
// Rounds toward zero.
Term Quotient(Heap& heap, Term a, Term b);
// Has the sign of `a`.
Term Remainder(Heap& heap, Term a, Term b);
// Has the sign of `b`.
Term Modulo(Heap& heap, Term a, Term b);
// Of two integers; never negative.
Term Gcd(Heap& heap, Term a, Term b);
// Exact for an exact base and a natural exponent, else a float.
Term Power(Heap& heap, Term base, Term exponent);

// These give integers. Round takes a tie to the even side.
Term Floor(Heap& heap, Term a);
Term Ceiling(Heap& heap, Term a);
Term Round(Heap& heap, Term a);

// These give floats. The last two take exact numbers beyond the range of floats too.
Term FiniteFloat(Heap& heap, double value);
Term SquareRoot(Heap& heap, Term a);
Term Logarithm(Heap& heap, Term a);

enum class Numeral : uint8_t {
  kNone,   // not the spelling of a number
  kValid,  // 42, -7, 1\3, 0.05, 1e-9, 2.5E+3
  kZeroDenominator,
  kOutOfRange,  // too large for a float; one that is too small reads as 0.0
};
Numeral ClassifyNumeral(std::string_view text);
// Null unless the text is Numeral::kValid.
Term ParseNumber(Heap& heap, std::string_view text);
// The shortest spelling that ParseNumber reads back as the same number.
std::string FormatNumber(Heap& heap, Term number);

}  // namespace lnf
