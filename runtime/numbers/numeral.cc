// The spelling of numbers; the contract is in number.h.
#include <absl/strings/charconv.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "runtime/memory/build.h"
#include "runtime/numbers/gmp_bridge.h"
#include "runtime/numbers/number.h"

namespace lnf {
namespace {

constexpr size_t kDigitsPerLimb = 19;

bool SkipOneOf(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

bool SkipDigits(std::string_view& text) {
  const auto end = std::ranges::find_if(text, [](char c) { return c < '0' || c > '9'; });
  const size_t count = end - text.begin();
  text.remove_prefix(count);
  return count > 0;
}

// Infinite if the numeral is too large.
double ReadFloat(std::string_view numeral) {
  double value = 0;
  // Unlike the standard one, Abseil's tells overflow from underflow.
  const auto result = absl::from_chars(numeral.data(), numeral.data() + numeral.size(), value);
  return result.ec == std::errc::result_out_of_range && std::abs(value) > 1 ? HUGE_VAL : value;
}

std::string FormatFloat(double value) {
  const double magnitude = std::abs(value);
  const bool fixed = value == 0 || (magnitude >= 1e-4 && magnitude < 1e16);
  const auto format = fixed ? std::chars_format::fixed : std::chars_format::scientific;
  char buffer[32];
  std::string text(buffer, std::to_chars(buffer, std::end(buffer), value, format).ptr);
  if (fixed) return text.find('.') == std::string::npos ? text + ".0" : text;
  const size_t exponent = text.find('e') + 1;
  return text.substr(0, exponent) + std::to_string(std::stoi(text.substr(exponent)));
}

}  // namespace

Numeral ClassifyNumeral(std::string_view text) {
  std::string_view rest = text;
  SkipOneOf(rest, "-");
  if (!SkipDigits(rest)) return Numeral::kNone;
  if (rest.empty()) return Numeral::kValid;
  if (SkipOneOf(rest, "\\")) {
    const bool zero = rest.find_first_not_of('0') == std::string_view::npos;
    if (!SkipDigits(rest) || !rest.empty()) return Numeral::kNone;
    return zero ? Numeral::kZeroDenominator : Numeral::kValid;
  }
  if (SkipOneOf(rest, ".") && !SkipDigits(rest)) return Numeral::kNone;
  if (SkipOneOf(rest, "eE")) {
    SkipOneOf(rest, "+-");
    if (!SkipDigits(rest)) return Numeral::kNone;
  }
  if (!rest.empty()) return Numeral::kNone;
  return std::isfinite(ReadFloat(text)) ? Numeral::kValid : Numeral::kOutOfRange;
}

Term ParseNumber(Heap& heap, std::string_view text) {
  int64_t value = 0;
  const char* end = text.data() + text.size();
  if (const auto read = std::from_chars(text.data(), end, value);
      read.ec == std::errc() && read.ptr == end) {
    return Integer(heap, value);
  }
  if (ClassifyNumeral(text) != Numeral::kValid) return {};
  if (text.find_first_of(".eE") != std::string_view::npos) return Float(heap, ReadFloat(text));
  ReserveLimbs(heap, static_cast<double>(text.size()) / kDigitsPerLimb + 1);
  std::string digits(text);
  std::ranges::replace(digits, '\\', '/');
  BigRational result;
  mpq_set_str(result.get(), digits.c_str(), 10);
  mpq_canonicalize(result.get());
  return FromGmp(heap, result.get());
}

std::string FormatNumber(Heap& heap, Term number) {
  if (number.IsSmall()) return std::to_string(number.small());
  if (number.IsFloat()) return FormatFloat(number.real());
  if (number.Is(Kind::kRatio)) {
    return FormatNumber(heap, (*number.node())[0]) + '\\' + FormatNumber(heap, (*number.node())[1]);
  }
  ReserveLimbs(heap, static_cast<double>(Limbs(number)));
  const IntegerView view(number);
  std::string text(mpz_sizeinbase(view.get(), 10) + 2, '\0');
  text.resize(std::strlen(mpz_get_str(text.data(), 10, view.get())));
  return text;
}

}  // namespace lnf
