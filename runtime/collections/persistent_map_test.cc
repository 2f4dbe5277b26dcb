#include "runtime/collections/persistent_map.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <vector>

#include "runtime/memory/build.h"

namespace lnf {
namespace {

using Model = std::map<int64_t, int64_t>;

Model Contents(Heap& heap, PersistentMap map) {
  Model contents;
  for (const auto& [key, value] : map.SortedEntries(heap)) {
    EXPECT_TRUE(contents.empty() || contents.rbegin()->first < key.small());
    contents[key.small()] = value.small();
  }
  return contents;
}

TEST(PersistentMap, EveryVersionAgreesWithAModel) {
  Heap heap;
  std::mt19937 random(1);
  std::vector<std::pair<PersistentMap, Model>> versions(1);
  for (int step = 0; step < 4000; ++step) {
    auto [map, model] = step % 500 == 0 ? versions[random() % versions.size()] : versions.back();
    const auto key = static_cast<int64_t>(random() % 400);
    if (random() % 3 == 0) {
      map = map.Erase(heap, Term::Small(key));
      model.erase(key);
      EXPECT_FALSE(map.Find(Term::Small(key)));
    } else {
      map = map.Set(heap, Term::Small(key), Term::Small(step));
      model[key] = step;
      EXPECT_EQ(map.Find(Term::Small(key)), Term::Small(step));
    }
    versions.emplace_back(map, model);
  }
  for (const auto& [map, model] : versions) {
    ASSERT_EQ(map.size(), model.size());
    ASSERT_EQ(Contents(heap, map), model);
  }
}

TEST(PersistentMap, TellsApartKeysWithOneHash) {
  Heap heap;
  // Anonymous functions of one size hash alike.
  std::vector<Term> keys;
  PersistentMap map;
  for (int i = 0; i < 5; ++i) {
    const Term argument = Term::Small(i);
    Node* function = MakeNode(heap, Kind::kPartial, known::kK, Terms(&argument, 1));
    function->header |= Node::kNormal;
    keys.push_back(Term::Value(function));
    map = map.Set(heap, keys.back(), kNil).Set(heap, keys.back(), argument);
  }
  for (int i = 0; i < 5; ++i) {
    EXPECT_EQ(map.Entries().size(), 5U - i);
    EXPECT_EQ(map.Find(keys[i]), Term::Small(i));
    map = map.Erase(heap, keys[i]);
    EXPECT_FALSE(map.Find(keys[i]));
  }
  EXPECT_TRUE(map.empty());
}

}  // namespace
}  // namespace lnf
