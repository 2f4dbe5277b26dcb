#include "runtime/memory/collector.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/memory/verifier.h"

namespace lnf {
namespace {

// A graph beside its model: each node's first field is its number, and the others are edges.
class ModelledGraph {
 public:
  explicit ModelledGraph(uint32_t seed) : random_(seed) {
    for (size_t i = 0; i < kRoots; ++i) roots_.push_back(heap_.Keep(NewNode()));
  }

  void Change() {
    Node* const node = Somewhere().node();
    switch (random_() % 4) {
      case 0:
        return roots_[random_() % kRoots].Set(NewNode());
      case 1:
        return Link(node, Somewhere());
      case 2:
        return Link(node, NewNode());
      default:
        // An edge that is a suspended call, and gets its value later.
        for (const Term field : node->span().subspan(1)) {
          if (field.Is(Kind::kCall)) return heap_.Update(field.node(), Target(field));
        }
        return Link(node, Call(heap_, Somewhere(), {kNil}));
    }
  }

  void CollectAndCompare(bool major) {
    HeapVerifier(heap_).CheckReachable({});
    heap_.Collect(major);
    std::map<int64_t, const Node*> places;
    std::vector<Term> pending;
    for (const Root& root : roots_) pending.push_back(*root);
    while (!pending.empty()) {
      Node& node = *pending.back().node();
      pending.pop_back();
      const auto [place, fresh] = places.emplace(node[0].small(), &node);
      ASSERT_EQ(place->second, &node) << "a shared node was copied twice";
      if (!fresh) continue;
      std::vector<int64_t> edges;
      for (const Term field : node.span().subspan(1)) {
        if (field != kNil) pending.push_back(Target(field));
        edges.push_back(field == kNil ? -1 : NumberOf(field));
      }
      ASSERT_EQ(edges, edges_[node[0].small()]);
    }
  }

 private:
  static constexpr size_t kRoots = 8;

  static Term Target(Term edge) {
    edge = Follow(edge);
    return edge.IsReduced() ? edge : Head(edge);
  }
  static int64_t NumberOf(Term edge) { return Arguments(Target(edge))[0].small(); }

  Term NewNode() {
    // Some are too large for the nursery, and are never moved.
    const size_t edges = random_() % 2000 == 0 ? 70'000 : 1 + random_() % 4;
    std::vector<Term> fields(edges + 1, kNil);
    fields[0] = Term::Small(std::ssize(edges_));
    edges_.emplace_back(edges, -1);
    return Construct(heap_, known::kTuple, fields);
  }
  Term Somewhere() {
    Term term = *roots_[random_() % kRoots];
    for (size_t steps = random_() % 8; steps > 0; --steps) {
      const Term edge = Arguments(term)[1 + random_() % (term.node()->size() - 1)];
      if (edge != kNil) term = Target(edge);
    }
    return term;
  }
  void Link(Node* from, Term edge) {
    const size_t index = random_() % (from->size() - 1);
    edges_[(*from)[0].small()][index] = NumberOf(edge);
    heap_.Store(from, index + 1, edge);
  }

  Heap heap_;
  std::mt19937 random_;
  std::vector<Root> roots_;
  std::vector<std::vector<int64_t>> edges_;
};

TEST(Collector, KeepsTheShapeOfAChangingGraph) {
  for (uint32_t seed = 1; seed <= 3; ++seed) {
    ModelledGraph graph(seed);
    for (int round = 1; round <= 40; ++round) {
      for (int change = 0; change < 100; ++change) graph.Change();
      ASSERT_NO_FATAL_FAILURE(graph.CollectAndCompare(round % 8 == 0)) << "seed " << seed;
    }
  }
}

TEST(Collector, CopiesNoIndirection) {
  Heap heap;
  const Term call = Call(heap, kNil, {kNil});
  const Root root = heap.Keep(Pair(heap, call, kNil));
  heap.Update(call.node(), Term::Small(7));
  heap.Collect();
  EXPECT_EQ((*root).hd(), Term::Small(7));
}

TEST(Collector, ReplacesASelectionFromATupleByItsField) {
  Heap heap;
  const auto second_of = [&](Term subject) {
    const Term second = Term::Small(2);
    return Call(heap, Term::Value(MakeNode(heap, Kind::kPartial, known::kArg, {&second, 1})),
                {subject});
  };
  const Root ready = heap.Keep(second_of(Construct(heap, known::kTuple, {kTrue, kFalse})));
  const Root short_of_fields = heap.Keep(second_of(Construct(heap, known::kTuple, {kTrue})));
  const Root waiting = heap.Keep(second_of(Call(heap, kNil, {kNil})));
  heap.Collect();
  EXPECT_EQ(*ready, kFalse);
  EXPECT_TRUE((*short_of_fields).Is(Kind::kCall));
  EXPECT_TRUE((*waiting).Is(Kind::kCall));
}

struct Counted final : Foreign {
  explicit Counted(int& living) : count(++living) {}
  ~Counted() override { --count; }
  size_t Bytes() const override { return sizeof(*this); }
  void Trace(Tracer& tracer) override { tracer.Visit(held); }

  int& count;
  Term held;
};

TEST(Collector, DeletesAForeignOnlyOnceNothingReachesIt) {
  int living = 0;
  Heap heap;
  auto* outer = heap.Make<Counted>(living);
  outer->held = Pair(heap, heap.Make<Counted>(living)->term(), String(heap, "kept"));
  heap.Make<Counted>(living);
  Root root = heap.Keep(outer->term());
  heap.Collect(true);
  EXPECT_EQ(living, 2);
  EXPECT_EQ(outer->held.tl().string(), "kept");
  root.Set(kNil);
  heap.Collect(true);
  EXPECT_EQ(living, 0);
}

TEST(Collector, KeepsOneCopyOfACanonicalTerm) {
  Heap heap;
  const Root root = heap.Keep(Intern(heap, String(heap, "once")));
  for (const bool major : {false, true, false}) {
    heap.Collect(major);
    EXPECT_EQ(Intern(heap, String(heap, "once")), *root);
  }
}

TEST(HeapVerifierDeathTest, FindsAWriteThatWasNotRemembered) {
  Heap heap;
  const Root root = heap.Keep(Pair(heap, kNil, kNil));
  heap.Collect();
  (*(*root).node())[0] = Pair(heap, kNil, kNil);
  EXPECT_DEATH(HeapVerifier(heap).CheckReachable({}), "is remembered");
}

TEST(HeapVerifierDeathTest, FindsATermThatWasKeptAcrossACollection) {
  Heap heap;
  const Term stale = Pair(heap, kNil, kNil);
  heap.Collect();
  EXPECT_DEATH(HeapVerifier(heap).CheckTerm(stale), "a young node lies");
}

TEST(Collector, KeepsANodeThatFitsTheNurseryButNoBlockOfTheOldGeneration) {
  Heap heap;
  Root list = heap.Keep(kNil);
  const auto room = [&] { return static_cast<size_t>(heap.nursery().limit - heap.nursery().next); };
  // The nursery grows while all survives.
  while (room() < 2 * OldSpace::kBlockWords) {
    while (!heap.WantsCollection()) list.Set(Pair(heap, kNil, *list));
    heap.Collect();
  }
  const std::string text(OldSpace::kBlockBytes * 3 / 2, 'x');
  const Root string = heap.Keep(String(heap, text));
  EXPECT_FALSE(heap.IsYoung((*string).node()));
  for (const bool major : {false, true}) heap.Collect(major);
  EXPECT_TRUE((*string).string() == text);
}

}  // namespace
}  // namespace lnf
