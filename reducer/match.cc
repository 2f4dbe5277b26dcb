#include "reducer/match.h"

#include <algorithm>
#include <functional>

namespace lnf {
namespace {

// What stands for the first equation that the index does not tell apart.
constexpr uint64_t kOthers = 0;

// Equal for a pattern's head and any value that it fits.
uint64_t KeyOf(Term head) {
  if (head.IsString()) return std::hash<std::string_view>()(head.string());
  return head.IsNode() ? kOthers : head.bits();
}

}  // namespace

size_t Matcher::FirstCandidate(Definition& definition, Term argument) {
  argument = Follow(argument);
  if (!argument.IsReduced() || argument.IsHeld() || argument.Is(Kind::kClosure)) return 0;
  auto& index = definition.first_equations;
  if (index.empty()) {
    std::unordered_map<uint64_t, size_t> made;
    for (size_t i = 0; i < definition.equations.size(); ++i) {
      const Pattern& first = definition.equations[i].patterns.front();
      made.try_emplace(first.test == Pattern::Test::kMatch ? KeyOf(*first.head) : kOthers, i);
    }
    made.try_emplace(kOthers, definition.equations.size());
    index = std::move(made);
  }
  const auto found = index.find(KeyOf(Head(argument)));
  return std::min(index[kOthers], found == index.end() ? SIZE_MAX : found->second);
}

}  // namespace lnf
