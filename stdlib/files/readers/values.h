// Names, numbers and truths as programs write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "stdlib/files/readers/reading.h"

namespace lnf::graph {

// Canonical: an integer if it is written as one in the ordinary way, else a string.
Term NameFromText(Heap& heap, std::string_view text);
// Digits and nothing else, of at most 18.
std::optional<int64_t> NaturalFromText(std::string_view text);
// True, false, 1 or 0, in any letter case.
std::optional<bool> TruthFromText(std::string_view text);

// The types that GraphML and GEXF declare.
enum class ValueType : uint8_t { kUndeclared, kString, kBoolean, kInteger, kFloat };
ValueType TypeNamed(std::string_view name);

// The language has no infinity and no NaN. The first becomes the largest float, and the second no
// value at all: the null term. Both are counted.
class ValueReader {
 public:
  explicit ValueReader(Reading& reading) : reading_(reading), heap_(reading.machine.heap()) {}

  // These give nothing if the text is not of that kind.
  std::optional<Term> Number(std::string_view text);
  std::optional<Term> Typed(std::string_view text, ValueType type);
  // A number if it is one, else a string; null if it is blank.
  Term Weight(std::string_view text);

  void Warn();

 private:
  Reading& reading_;
  Heap& heap_;
  LineTally infinite_, undefined_, text_weights_;
};

}  // namespace lnf::graph
