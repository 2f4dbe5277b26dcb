// Shared by the functors of the library `data`.
#pragma once

#include <cstddef>
#include <string_view>

#include "runtime/memory/heap.h"

namespace lnf::everyday {

inline constexpr std::string_view kData = "data";
inline constexpr std::string_view kMissing = "MISSING", kNull = "NULL";

// Whether the term is MISSING or NULL.
inline bool IsAbsent(Heap& heap, Term term) {
  if (!term.IsSymbol()) return false;
  const Symbol& symbol = heap.symbols()[term.symbol()];
  return symbol.role == Role::kConstructor && (symbol.name == kMissing || symbol.name == kNull);
}

// Of arrays and objects, in reading and in writing.
inline constexpr size_t kMaxJsonNesting = 20'000;
inline constexpr std::string_view kJsonTooDeep = "arrays and objects nest more than 20,000 deep";

}  // namespace lnf::everyday
