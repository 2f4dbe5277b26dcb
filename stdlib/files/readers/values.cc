#include "stdlib/files/readers/values.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <string>

#include "absl/strings/charconv.h"
#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/numbers/number.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {

Term NameFromText(Heap& heap, std::string_view text) {
  if (const Term integer = table::ShortInteger(text)) return integer;
  if (table::IsOrdinaryInteger(text)) return Intern(heap, ParseNumber(heap, text));
  return CanonicalString(heap, text);
}

std::optional<int64_t> NaturalFromText(std::string_view text) {
  if (text.empty() || text.size() > 18) return std::nullopt;
  int64_t number = 0;
  for (const char c : text) {
    if (c < '0' || c > '9') return std::nullopt;
    number = number * 10 + (c - '0');
  }
  return number;
}

std::optional<bool> TruthFromText(std::string_view text) {
  text = ascii::Trim(text);
  if (text == "1" || ascii::Equals(text, "true")) return true;
  if (text == "0" || ascii::Equals(text, "false")) return false;
  return std::nullopt;
}

ValueType TypeNamed(std::string_view name) {
  for (const char* word : {"int", "integer", "long", "short", "byte", "biginteger"}) {
    if (name == word) return ValueType::kInteger;
  }
  if (name == "float" || name == "double" || name == "bigdecimal") return ValueType::kFloat;
  if (name == "boolean") return ValueType::kBoolean;
  return name.empty() ? ValueType::kUndeclared : ValueType::kString;
}

std::optional<Term> ValueReader::Number(std::string_view text) {
  if (const Term integer = table::ShortInteger(text)) return integer;
  if (const std::optional<double> decimal = table::PlainDecimal(text)) {
    return Float(heap_, *decimal);
  }
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if (text.find_first_of(".eE") == text.npos) {
    if (const Term exact = ParseNumber(heap_, text)) return exact;
  }
  if (text.empty() || text.find_first_of("xX(") != text.npos) return std::nullopt;
  // Fortran writes 1D+03.
  std::string numeral(text);
  std::ranges::replace(numeral, 'D', 'E');
  double value = 0;
  const auto [end, error] = absl::from_chars(numeral.data(), &numeral[numeral.size()], value);
  if (end != &numeral[numeral.size()]) return std::nullopt;
  if (std::isnan(value)) {
    undefined_.Add(reading_.line);
    return Term();
  }
  if (std::isinf(value) || (error == std::errc::result_out_of_range && std::abs(value) > 1)) {
    infinite_.Add(reading_.line);
    value = std::copysign(DBL_MAX, value);
  }
  return Float(heap_, value);
}

std::optional<Term> ValueReader::Typed(std::string_view text, ValueType type) {
  if (type == ValueType::kUndeclared || type == ValueType::kString) return String(heap_, text);
  text = ascii::Trim(text);
  if (text.empty()) return Term();
  if (type == ValueType::kBoolean) {
    const std::optional<bool> truth = TruthFromText(text);
    return truth ? std::optional(Boolean(*truth)) : std::nullopt;
  }
  const std::optional<Term> number = Number(text);
  if (type == ValueType::kInteger || !number || !*number || number->IsFloat()) return number;
  const Term real = FiniteFloat(heap_, ToDouble(*number));
  return real ? real : *number;
}

Term ValueReader::Weight(std::string_view text) {
  const std::string_view numeral = ascii::Trim(text);
  if (numeral.empty()) return {};
  if (const std::optional<Term> number = Number(numeral)) return *number;
  text_weights_.Add(reading_.line);
  return String(heap_, text);
}

void ValueReader::Warn() {
  reading_.Warn(infinite_, "read as the largest float, for being infinite", "number");
  reading_.Warn(undefined_, "left out, for being NaN", "value");
  reading_.Warn(text_weights_, "kept as a string, not being a number", "weight");
}

}  // namespace lnf::graph
