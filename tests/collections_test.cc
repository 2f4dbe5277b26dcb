// Dictionaries, arrays and queues against the standard library's containers. Each new version is
// made from any earlier one, and any of them may be asked about, so old versions are tested too.
#include <algorithm>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "gtest/gtest.h"
#include "shell/session.h"
#include "tests/transcript.h"

namespace lnf {
namespace {

constexpr int kSeeds = 6, kVersions = 40;

// In the standard order, and as they print.
std::vector<std::string> KeysInOrder() {
  std::vector<std::string> keys;
  for (int i = -150; i < 150; ++i) {
    keys.push_back(absl::StrCat(i));
    if (i >= 0 && i % 10 == 0) keys.push_back(absl::StrCat(i, ".0"));
  }
  keys.insert(keys.end(), {"301\\2", "1180591620717411303424", "\"\""});
  for (int i = 100; i < 160; ++i) keys.push_back(absl::StrCat("\"a long prefix ", i, "\""));
  keys.insert(keys.end(), {"\"é\"", "ANT", "BEE", "[]"});
  for (int i = 0; i < 64; ++i) keys.push_back(absl::StrCat("[", i / 8, ",", i % 8, "]"));
  std::string longer = "[9";
  for (int i = 0; i < 40; ++i) keys.push_back((longer += ",0") + "]");
  keys.insert(keys.end(), {"DICT-OF [[1•2]]", "DICT-OF [[1•3]]", "F 1", "F \"x\"", "F 1 1"});
  return keys;
}

struct Setting {
  bool fused;
  int seed;
};

class CollectionsTest : public testing::TestWithParam<Setting> {
 protected:
  CollectionsTest() { Run(":use collections"); }

  size_t Below(size_t bound) { return random_() % bound; }
  // Mostly the newest, as in a program.
  size_t SomeVersion(size_t count) { return Below(2) == 0 ? count - 1 : Below(count); }
  size_t SomeLength() { return Below(4) == 0 ? Below(300) : Below(6); }

  // Of all the widths that an array stores, and some on the heap.
  std::string SomeValue(size_t kinds = 6) {
    const size_t n = Below(1000);
    const std::string values[] = {
        n % 2 == 0 ? "TRUE" : "FALSE", absl::StrCat(n),
        absl::StrCat(n * 100'003 + 1), absl::StrCat(-(int64_t{1} << 40) - static_cast<int64_t>(n)),
        absl::StrCat("\"", n, "\""),   absl::StrCat("[", n, "]")};
    return values[Below(kinds)];
  }
  // An expression with that value, at times one that is still to be reduced, or whose parts are.
  std::string Disguised(const std::string& value) {
    if (Below(3) != 0) return value;
    return value.starts_with('[') ? "map I " + value : "I (" + value + ")";
  }

  void Run(const std::string& source) {
    ASSERT_TRUE(session_.Run(source).ok()) << source << transcript_.TakeMessages();
  }
  // Makes the next version by applying `step` for each item of a list. It may stay unreduced.
  void Derive(size_t from, size_t to, const std::string& step,
              const std::vector<std::string>& items) {
    Run(absl::StrCat("v", to, Below(2) == 0 ? " = " : " := ", "lreduce! ", step, " v", from, " [",
                     absl::StrJoin(items, ","), "]"));
  }
  void Expect(const std::string& expression, const std::string& value) {
    const absl::StatusOr<std::string> shown = session_.Show(expression);
    ASSERT_EQ(shown.value_or(shown.status().ToString()), value) << expression;
  }

  void ExpectStop(const std::string& expression, uint64_t steps) {
    session_.options().max_steps = steps;
    EXPECT_TRUE(absl::IsResourceExhausted(session_.Show(expression).status()));
    session_.options().max_steps = 0;
  }

  const std::vector<std::string> keys_ = KeysInOrder();

 private:
  std::mt19937 random_{static_cast<uint32_t>(GetParam().seed)};
  Transcript transcript_;
  Session session_{{.console = &transcript_,
                    .fused = GetParam().fused,
                    .fuse_after = 2,
                    .collect_always = true}};
};

template <typename Entries>
std::string Pairs(const std::vector<std::string>& keys, const Entries& entries) {
  std::vector<std::string> pairs;
  for (const auto& [key, value] : entries) {
    // A pair whose tail is a list prints as a longer list.
    pairs.push_back("[" + keys[key] +
                    (value.starts_with('[') ? "," + value.substr(1) : "•" + value + "]"));
  }
  return "[" + absl::StrJoin(pairs, ",") + "]";
}

TEST_P(CollectionsTest, Dictionaries) {
  Run("step ?d [?k] = dict-remove ?k ?d\nstep ?d [?k,?x] = dict-put ?k ?x ?d\nv0 = empty-dict");
  std::vector<std::map<size_t, std::string>> models(1);
  while (models.size() < kVersions && !HasFailure()) {
    const size_t from = SomeVersion(models.size()), removals = Below(4);
    auto model = models[from];
    std::vector<std::string> steps(SomeLength());
    for (std::string& step : steps) {
      size_t key = Below(keys_.size());
      if (Below(3) < removals) {
        // Removing runs of keys empties whole pages.
        if (!model.empty() && Below(4) != 0) key = model.begin()->first;
        model.erase(key);
        step = "[" + Disguised(keys_[key]) + "]";
      } else {
        step = "[" + Disguised(keys_[key]) + "," + Disguised(model[key] = SomeValue()) + "]";
      }
    }
    Derive(from, models.size(), "step", steps);
    models.push_back(model);

    const size_t asked = SomeVersion(models.size()), key = Below(keys_.size());
    const std::string name = absl::StrCat("v", asked), items = Pairs(keys_, models[asked]);
    const auto found = models[asked].find(key);
    Expect("dict-get (" + Disguised(keys_[key]) + ") none " + name,
           found == models[asked].end() ? "NONE" : found->second);
    Expect("dict-size " + name, absl::StrCat(models[asked].size()));
    Expect("dict-items " + name, items);
    Expect(absl::StrCat("= ", name, " (dict-of (reverse (dict-items ", name, ")))"), "TRUE");
    Expect(absl::StrCat("= ", name, " v", from), models[asked] == models[from] ? "TRUE" : "FALSE");
  }
}

TEST_P(CollectionsTest, Tallies) {
  std::vector<std::string> items(600);
  std::map<size_t, std::vector<size_t>> places;
  for (size_t i = 0; i < items.size(); ++i) {
    const size_t key = Below(keys_.size());
    items[i] = Disguised(keys_[key]);
    places[key].push_back(i + 1);
  }
  std::map<size_t, std::string> counts, groups;
  for (const auto& [key, list] : places) {
    counts[key] = absl::StrCat(list.size());
    groups[key] = "[" + absl::StrJoin(list, ",") + "]";
  }
  const std::string list = "[" + absl::StrJoin(items, ",") + "]";
  Expect("counts " + list, "DICT-OF " + Pairs(keys_, counts));
  Expect("group-by (C at (array-of " + list + ")) [1,..,600]", "DICT-OF " + Pairs(keys_, groups));
}

TEST_P(CollectionsTest, Arrays) {
  const size_t size = 1 + Below(Below(2) == 0 ? 8 : 400);
  std::vector<std::vector<std::string>> models(1);
  const int start = GetParam().seed % 3;
  for (size_t i = 1; i <= size; ++i) {
    models[0].push_back(start != 2 ? absl::StrCat(i) : i % 2 == 0 ? "TRUE" : "FALSE");
  }
  Run("step ?a [?i,?x] = array-set ?i ?x ?a\nstep ?a [?i,?j,?other] = array-set ?i (at ?j ?other) "
      "?a");
  const char* const starts[] = {"array-of [1,..,size]",
                                "tabulate size (λ ?i (if (= ?i 1) 1 (add1 (at (sub1 ?i) v0))))",
                                "array-of truths\ntruths := map even [1,..,size]"};
  Run(absl::StrCat("size = ", size, "\nv0 = ", starts[start]));
  while (models.size() < kVersions && !HasFailure()) {
    const size_t from = SomeVersion(models.size()), other = Below(models.size());
    auto model = models[from];
    std::vector<std::string> steps(SomeLength());
    for (std::string& step : steps) {
      const size_t i = Below(size), j = Below(size);
      if (Below(4) == 0) {
        model[i] = models[other][j];
        step = absl::StrCat("[", i + 1, ",", j + 1, ",v", other, "]");
      } else {
        model[i] = SomeValue(1 + models.size() * 6 / kVersions);
        step = absl::StrCat("[", i + 1, ",", Disguised(model[i]), "]");
      }
    }
    Run(absl::StrCat("v", models.size(), " = lreduce! step v", from, " [",
                     absl::StrJoin(steps, ","), "]"));
    models.push_back(model);
    for (int question = 0; question < 4; ++question) {
      const size_t asked = SomeVersion(models.size()), i = Below(size);
      Expect(absl::StrCat("at ", i + 1, " v", asked), models[asked][i]);
    }
  }
  for (size_t i = 0; i < models.size(); ++i) {
    const size_t asked = i * 7 % models.size();
    const std::string items = "[" + absl::StrJoin(models[asked], ",") + "]";
    Expect(absl::StrCat("[array-items v", asked, ",v", asked, "]"),
           "[" + items + ",ARRAY-OF " + items + "]");
  }
}

TEST_P(CollectionsTest, TabulatedItemsGoOnAfterALimit) {
  Run("a = tabulate 500 (λ ?i (if (= ?i 1) 0 (+ 10 (at (sub1 ?i) a))))");
  ExpectStop("at 500 a", 100 + Below(200));
  Expect("[at 500 (array-set 499 5 a), at 499 a, at 400 a]", "[4990,4980,3990]");
}

TEST_P(CollectionsTest, Queues) {
  Run("step ?q [] = queue-rest ?q\nstep ?q [?p,?x] = queue-put ?p ?x ?q\nv0 = empty-queue");
  std::vector<std::multimap<size_t, std::string>> models(1);
  while (models.size() < kVersions && !HasFailure()) {
    const size_t from = SomeVersion(models.size()), removals = Below(4);
    auto model = models[from];
    std::vector<std::string> steps(SomeLength() / 2, "[]");
    for (std::string& step : steps) {
      if (!model.empty() && Below(4) < removals) {
        model.erase(model.begin());
      } else {
        const auto added = model.emplace(Below(keys_.size() / 16) * 16, SomeValue());
        step = "[" + Disguised(keys_[added->first]) + "," + Disguised(added->second) + "]";
      }
    }
    Derive(from, models.size(), "step", steps);
    models.push_back(model);

    const size_t asked = SomeVersion(models.size());
    const std::string name = absl::StrCat("v", asked), items = Pairs(keys_, models[asked]);
    Expect("queue-size " + name, absl::StrCat(models[asked].size()));
    Expect("queue-items " + name, items);
    Expect(name, "QUEUE-OF " + items);
    Expect(absl::StrCat("= ", name, " (queue-of (queue-items ", name, "))"), "TRUE");
  }
}

std::vector<Setting> Settings() {
  std::vector<Setting> settings;
  for (int seed = 0; seed < kSeeds; ++seed)
    settings.push_back({.fused = seed >= kSeeds / 3, .seed = seed});
  return settings;
}

INSTANTIATE_TEST_SUITE_P(Seeded, CollectionsTest, testing::ValuesIn(Settings()));

}  // namespace
}  // namespace lnf
