#include "runtime/memory/canonical.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "runtime/memory/build.h"

namespace lnf {
namespace {

// Integers on both sides of the range that has tags of its own, ones that agree in their low bits,
// and terms that are not integers.
TEST(TermIndex, NumbersTermsInOrderOfInsertion) {
  Heap heap;
  TermIndex index;
  std::map<uint64_t, size_t> model;
  std::mt19937 random(1);
  for (int step = 0; step < 30000; ++step) {
    const auto draw = [&](int64_t most) {
      return static_cast<int64_t>(random() % (2 * most)) - most;
    };
    const int64_t n = draw(6) * (int64_t{1} << 30) + draw(1000);
    const Term term =
        step % 4 == 0 ? Intern(heap, Float(heap, static_cast<double>(n))) : Term::Small(n);
    const auto [entry, added] = model.emplace(term.bits(), model.size());
    ASSERT_EQ(index.Find(term), added ? TermIndex::kAbsent : entry->second);
    ASSERT_EQ(index.Insert(term), entry->second);
    ASSERT_EQ(index[entry->second], term);
  }
}

}  // namespace
}  // namespace lnf
