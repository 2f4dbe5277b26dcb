// COUNTS and GROUP-BY, which fill a hash table and make a dictionary of it at the end.
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "stdlib/everyday/collections/dictionary.h"
#include "stdlib/everyday/collections/gathering.h"
#include "stdlib/everyday/collections/key_index.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

class Tally : public Gathering {
 public:
  Tally() : Gathering(Takes::kKeyed) {}

  void Trace(Tracer& tracer) override { keys_.Trace(tracer); }
  size_t Bytes() const override { return sizeof(*this) + keys_.Bytes(); }

 protected:
  KeyIndex& keys() { return keys_; }

  // There is a value for each key.
  Term DictionaryOf(Redex& r, Terms values) const {
    r.heap().Require(2 * keys_.size() * sizeof(KeyedValue));
    std::vector<KeyedValue> entries(keys_.size());
    for (size_t i = 0; i < entries.size(); ++i) entries[i] = {keys_[i], values[i]};
    if (!SortByKey(r.machine(), entries)) return Redex::Again();
    return Dictionary::FromSorted(r.machine(), entries).term();
  }

 private:
  KeyIndex keys_;
};

class Counting final : public Tally {
 public:
  void Take(Heap& heap, Term key, Term /*item*/) override {
    if (waiting_count_ == waiting_.size()) CountWaiting(heap);
    keys().Prefetch(key);
    waiting_[waiting_count_++] = key;
  }
  Term Finish(Redex& r) override {
    CountWaiting(r.heap());
    return DictionaryOf(r, counts_.span());
  }

  Term CallOn(Heap& heap, Term list) override {
    return Call(heap, CollectionFunctor(heap, "COUNTS"), {list});
  }
  Term CallGoingOnTo(Heap& heap, Term list) override {
    CountWaiting(heap);
    if (counts_.empty()) return CallOn(heap, list);
    Term pairs = kNil;
    for (size_t i = counts_.size(); i-- > 0;) {
      pairs = Pair(heap, Pair(heap, keys()[i], counts_[i]), pairs);
    }
    const Term so_far = Call(heap, CollectionFunctor(heap, "DICT-OF"), {pairs});
    return Call(heap, heap.symbols().Constructor("DICT-MERGE"),
                {Atom(known::kAdd), so_far, CallOn(heap, list)});
  }

  void Trace(Tracer& tracer) override {
    Tally::Trace(tracer);
    for (size_t i = 0; i < waiting_count_; ++i) tracer.Visit(waiting_[i]);
  }
  size_t Bytes() const override { return Tally::Bytes() + counts_.Bytes(); }

 private:
  void CountWaiting(Heap& heap) {
    Touch();
    std::array<size_t, kBatch> numbers;
    for (size_t i = 0; i < waiting_count_; ++i) numbers[i] = keys().Insert(heap, waiting_[i]);
    Reserve(heap, counts_, keys().size() - counts_.size());
    while (counts_.size() < keys().size()) counts_.push_back(Term::Small(0));
    for (const size_t number : std::span(numbers).first(std::exchange(waiting_count_, 0))) {
      counts_.Set(number, Term::Small(counts_[number].small() + 1));
    }
  }

  // Keys are counted in batches, so that their misses in the cache overlap.
  static constexpr size_t kBatch = 32;
  std::array<Term, kBatch> waiting_;
  size_t waiting_count_ = 0;

  TermVector counts_;  // small integers, which need no tracing
};

class Grouping final : public Tally {
 public:
  explicit Grouping(Term key_function) : key_function_(key_function) {}

  Term KeyOf(Heap& heap, Term item) override { return Call(heap, key_function_, {item}); }
  void Take(Heap& heap, Term key, Term item) override {
    Reserve(heap, members_, 2);
    members_.push_back(Term::Small(static_cast<int64_t>(keys().Insert(heap, key))));
    members_.push_back(item);
  }
  Term Finish(Redex& r) override {
    std::vector<Term> groups(keys().size(), kNil);
    for (size_t i = members_.size(); i > 0; i -= 2) {
      Term& group = groups[members_[i - 2].small()];
      group = r.Pair(members_[i - 1], group);
    }
    return DictionaryOf(r, groups);
  }

  Term CallOn(Heap& heap, Term list) override {
    return Call(heap, CollectionFunctor(heap, "GROUP-BY"), {key_function_, list});
  }
  Term CallGoingOnTo(Heap& heap, Term list) override {
    for (size_t i = members_.size(); i > 0; i -= 2) list = Pair(heap, members_[i - 1], list);
    return CallOn(heap, list);
  }

  void Trace(Tracer& tracer) override {
    Tally::Trace(tracer);
    tracer.Visit(key_function_);
    members_.Trace(tracer);
  }
  size_t Bytes() const override { return Tally::Bytes() + members_.Bytes(); }

 private:
  Term key_function_;
  TermVector members_;  // the number of each item's key, then the item
};

constexpr Functor kFunctors[] = {
    {.name = "COUNTS",
     .library = kCollections,
     .rules = "COUNTS xs → the dictionary from each item to the number of times it occurs",
     .needs = {kReduced},
     .fire = [](Redex& r) { return r.heap().Make<Counting>()->Start(r, r[0]); }},
    {.name = "GROUP-BY",
     .library = kCollections,
     .rules = "GROUP-BY key xs → the dictionary from each key x to the items x that have it, in "
              "their order",
     .needs = {kLazy, kReduced},
     .fire = [](Redex& r) { return r.heap().Make<Grouping>(r[0])->Start(r, r[1]); }},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family TallyFunctors() { return everyday::kFunctors; }
}  // namespace lnf
