#include "reducer/fuse/equation_index.h"

#include <algorithm>
#include <optional>

namespace lnf::fuse {
namespace {

size_t FirstTest(const Equation& equation) {
  return std::ranges::find(equation.patterns, Pattern::Test::kMatch, &Pattern::test) -
         equation.patterns.begin();
}

}  // namespace

int64_t KeyOf(Term head, size_t count) {
  uint64_t key = head.bits();
  if (count != 0) {
    key = (Node::Header(Kind::kConstruction, count, head.symbol()) >> 8 & UINT32_MAX) << 1;
  } else if (head.IsNode()) {
    // A float's one word, or a string's length and first eight bytes.
    const Terms words = head.node()->span();
    key = (words[0].bits() + (words.size() > 1 ? words[1].bits() : 0)) << 1;
  }
  return static_cast<int64_t>(key | 1);
}

EquationIndex::EquationIndex(const std::vector<Equation>& equations)
    : argument_(FirstTest(equations.front())) {
  std::vector<std::optional<int64_t>> own;
  for (const Equation& equation : equations) {
    own.emplace_back();
    if (FirstTest(equation) != argument_ || argument_ == equation.patterns.size()) continue;
    const Pattern& pattern = equation.patterns[argument_];
    keys_.push_back(own.back().emplace(KeyOf(*pattern.head, pattern.count)));
  }
  std::ranges::sort(keys_);
  keys_.erase(std::ranges::unique(keys_).begin(), keys_.end());
  for (const std::optional<int64_t> key : own) {
    places_.push_back(key ? std::ranges::lower_bound(keys_, *key) - keys_.begin() : kEveryKey);
  }
}

}  // namespace lnf::fuse
