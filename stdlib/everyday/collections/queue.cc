// Priority queues: leftist heaps, so that every version keeps its logarithmic bounds.
//
// A tree is [] or TUPLE mark priority item left right. The mark holds the number of the entry, by
// which equal priorities leave in the order in which they came, and the length of the path down
// the right side. That path is never longer than the one on the left, and bounds the recursion.
#include <algorithm>
#include <ranges>
#include <vector>

#include "stdlib/everyday/collections/gathering.h"
#include "stdlib/everyday/collections/view.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

enum ViewField : uint8_t { kType, kSize, kEverPut, kTree };
enum TreeField : uint8_t { kMark, kPriority, kItem, kLeft, kRight };
constexpr int kRankBits = 6;
constexpr std::string_view kNeedsQueue = "a queue is needed";

Term Part(Term tree, TreeField field) { return (*tree.node())[field]; }
int64_t NumberOf(Term tree) { return Part(tree, kMark).small() >> kRankBits; }
int64_t RankOf(Term tree) {
  return tree == kNil ? 0 : Part(tree, kMark).small() & ((1 << kRankBits) - 1);
}

Term MakeTree(Heap& heap, int64_t number, Term priority, Term item, Term a, Term b) {
  if (RankOf(a) < RankOf(b)) std::swap(a, b);
  const Term mark = Term::Small(number << kRankBits | (RankOf(b) + 1));
  return Construct(heap, known::kTuple, {mark, priority, item, a, b});
}

bool LeavesBefore(Heap& heap, Term a, Term b) {
  const Term first = Part(a, kPriority), second = Part(b, kPriority);
  return NumberOf(a) < NumberOf(b) ? !KeyBefore(heap, second, first)
                                   : KeyBefore(heap, first, second);
}

Term Merge(Heap& heap, Term a, Term b) {
  if (a == kNil) return b;
  if (b == kNil) return a;
  if (LeavesBefore(heap, b, a)) std::swap(a, b);
  return MakeTree(heap, NumberOf(a), Part(a, kPriority), Part(a, kItem), Part(a, kLeft),
                  Merge(heap, Part(a, kRight), b));
}

Term Least(Heap& heap, Term tree) { return Pair(heap, Part(tree, kPriority), Part(tree, kItem)); }

Term MakeQueue(Heap& heap, Term type, int64_t size, int64_t ever_put, Term tree) {
  return MakeView(heap, Collection::kQueue, {type, Term::Small(size), Term::Small(ever_put), tree});
}

struct QueueType final : CollectionType {
  std::string_view maker() const override { return "QUEUE-OF"; }
  Term Items(Heap& heap, Node& view) override {
    std::vector<Term> trees;
    if (view[kTree] != kNil) trees.push_back(view[kTree]);
    for (size_t i = 0; i < trees.size(); ++i) {
      for (const TreeField side : {kLeft, kRight}) {
        if (Part(trees[i], side) != kNil) trees.push_back(Part(trees[i], side));
      }
    }
    std::ranges::sort(trees, [&heap](Term a, Term b) { return LeavesBefore(heap, a, b); });
    for (Term& tree : trees) tree = Least(heap, tree);
    return List(heap, trees);
  }
  Term LazyParts(Heap& /*heap*/, Term view) override { return (*view.node())[kTree]; }
};

struct QueueGathering final : PairGathering {
  using PairGathering::PairGathering;

  Term FromSorted(Machine& machine, std::span<KeyedValue> entries) override {
    const int64_t size = std::ssize(entries);
    Term tree = kNil;
    for (int64_t i = size; i-- > 0;) {
      tree = MakeTree(machine.heap(), i, entries[i].key, entries[i].value, tree, kNil);
    }
    return MakeQueue(machine.heap(), SharedType<QueueType>(machine), size, size, tree);
  }
};

Term Put(Heap& heap, Term priority, Term item, Term given, Term /*none*/) {
  Node* view = ViewOf(given, Collection::kQueue);
  if (view == nullptr || !IsKey(heap, priority)) return {};
  Node& queue = *view;
  const int64_t number = queue[kEverPut].small();
  const Term single = MakeTree(heap, number, priority, item, kNil, kNil);
  return MakeQueue(heap, queue[kType], queue[kSize].small() + 1, number + 1,
                   Merge(heap, queue[kTree], single));
}

Term FirePut(Redex& r) {
  if (const Term step = PrepareKey(r, 0, 3)) return AwaitKey(r, step);
  const Term queue = Put(r.heap(), r[0], r[1], r[2], {});
  return queue ? queue : r.Stuck(kNeedsQueue);
}

// These three give null if they need an entry and there is none.
Term First(Heap& heap, Node& queue) {
  return queue[kTree] == kNil ? Term() : Least(heap, queue[kTree]);
}

Term Rest(Heap& heap, Node& queue) {
  const Term tree = queue[kTree];
  if (tree == kNil) return {};
  return MakeQueue(heap, queue[kType], queue[kSize].small() - 1, queue[kEverPut].small(),
                   Merge(heap, Part(tree, kLeft), Part(tree, kRight)));
}

Term Size(Heap& /*heap*/, Node& queue) { return queue[kSize]; }

template <Term (*kRule)(Heap&, Node&)>
Term OnQueue(Heap& heap, Term given, Term /*none*/, Term /*none*/, Term /*none*/) {
  Node* queue = ViewOf(given, Collection::kQueue);
  return queue == nullptr ? Term() : kRule(heap, *queue);
}

Term FireOnQueue(Redex& r) {
  if (const Term result = r.functor().direct(r.heap(), r[0], {}, {}, {})) return result;
  return r.Stuck(ViewOf(r[0], Collection::kQueue) == nullptr ? kNeedsQueue : "the queue is empty");
}

constexpr Functor kFunctors[] = {
    {.name = "QUEUE-OF",
     .library = kCollections,
     .rules = "QUEUE-OF pairs → the priority queue of the pairs [priority•x]",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r.heap().Make<QueueGathering>(r.self())->Start(r, r[0]); }},
    {.name = "QUEUEP",
     .library = kCollections,
     .rules = "QUEUEP x → whether x is a priority queue",
     .needs = {kReduced},
     .fire = [](Redex& r) { return Boolean(ViewOf(r[0], Collection::kQueue) != nullptr); }},
    {.name = "QUEUE-PUT",
     .library = kCollections,
     .rules = "QUEUE-PUT priority x q → q with x added, after any others of that priority",
     .needs = {kReduced, kLazy, kReduced},
     .scratch = kKeySlots,
     .fire = FirePut,
     .direct = Put},
    {.name = "QUEUE-LEAST",
     .library = kCollections,
     .rules = "QUEUE-LEAST q → the pair [priority•x] whose priority is first in the standard order",
     .needs = {kReduced},
     .fire = FireOnQueue,
     .direct = OnQueue<First>},
    {.name = "QUEUE-REST",
     .library = kCollections,
     .rules = "QUEUE-REST q → q without the entry that QUEUE-LEAST gives",
     .needs = {kReduced},
     .fire = FireOnQueue,
     .direct = OnQueue<Rest>},
    {.name = "QUEUE-SIZE",
     .library = kCollections,
     .rules = "QUEUE-SIZE q → the number of entries",
     .needs = {kReduced},
     .fire = FireOnQueue,
     .direct = OnQueue<Size>},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family QueueFunctors() { return everyday::kFunctors; }
}  // namespace lnf
