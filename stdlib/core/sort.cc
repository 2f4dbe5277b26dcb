// A stable merge sort that can pause at any comparison, so keys are reduced only as far as E<
// needs.
#include <algorithm>
#include <vector>

#include "runtime/collections/order.h"
#include "stdlib/core/walking.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

// Merges runs of positions, bottom up. The caller answers each comparison.
class Sorting : public Foreign {
 public:
  void Add(Heap& heap, Term item, Term key) {
    if (entries_.size() == capacity_) {
      const size_t capacity = std::max<size_t>(16, 2 * capacity_);
      heap.Require(capacity * (sizeof(Term) + sizeof(uint32_t)));
      entries_.reserve(capacity);
      order_.reserve(capacity / 2);
      merged_.reserve(capacity / 2);
      capacity_ = capacity;
    }
    Touch();
    order_.push_back(static_cast<uint32_t>(order_.size()));
    entries_.push_back(item);
    entries_.push_back(key);
  }

  // Moves on to the next comparison. False once the items are in order.
  bool Advance() {
    const size_t size = order_.size();
    while (left_ == middle_ || right_ == end_) {
      merged_.insert(merged_.end(), order_.data() + left_, order_.data() + middle_);
      merged_.insert(merged_.end(), order_.data() + right_, order_.data() + end_);
      if (width_ >= size) return false;
      if (end_ == size) {
        order_.swap(merged_);
        merged_.clear();
        width_ *= 2;
        left_ = middle_ = right_ = end_ = 0;
        continue;
      }
      left_ = end_;
      middle_ = right_ = std::min(left_ + width_, size);
      end_ = std::min(middle_ + width_, size);
    }
    return true;
  }
  Term left_key() const { return Follow(entries_[2 * size_t{order_[left_]} + 1]); }
  Term right_key() const { return Follow(entries_[2 * size_t{order_[right_]} + 1]); }
  void Decide(bool right_is_less) { merged_.push_back(order_[right_is_less ? right_++ : left_++]); }

  Term Result(Heap& heap) const {
    Term list = kNil;
    for (size_t i = order_.size(); i-- > 0;)
      list = Pair(heap, entries_[2 * size_t{order_[i]}], list);
    return list;
  }

  void Trace(Tracer& tracer) override { entries_.Trace(tracer); }
  size_t Bytes() const override { return capacity_ * (sizeof(Term) + sizeof(uint32_t)); }

 private:
  TermVector entries_;  // each item, then its key
  size_t capacity_ = 0;
  std::vector<uint32_t> order_, merged_;
  // [left_, middle_) and [right_, end_) are what remains of two runs of length width_.
  size_t width_ = 1, left_ = 0, middle_ = 0, right_ = 0, end_ = 0;
};

constexpr uint8_t kScratch = 2 + Question::kSlots;

bool IsPlainAtom(Term term) { return term.IsNumber() || term.IsSymbol() || term.IsString(); }

Term Merge(Redex& r, Sorting& sorting, Question less) {
  if (less.asked()) {
    if (less.answer().IsHeld()) return r.HeldBy(less.answer());
    sorting.Decide(less.answer() == kTrue);
    less.Forget();
  }
  for (int i = 0; i < kItemsPerFiring; ++i) {
    if (!sorting.Advance()) return sorting.Result(r.heap());
    const Term left = sorting.left_key(), right = sorting.right_key();
    if (left.IsSmall() && right.IsSmall()) {
      sorting.Decide(right.small() < left.small());
    } else if (IsPlainAtom(left) && IsPlainAtom(right)) {
      sorting.Decide(CompareHeads(r.heap(), right, left) < 0);
    } else {
      return less.Ask(r.Call(Atom(known::kBefore), {right, left}));
    }
    r.Charge(1);
  }
  return Redex::Again();
}

// The list is the last argument. Before it, if anything, comes the function that gives a key.
Term Sort(Redex& r) {
  const size_t arity = r.arguments().size();
  Term& state = r[arity];
  Term& rest = r[arity + 1];
  if (state == kNil) {
    if (r[arity - 1] == kNil) return kNil;
    state = r.heap().Make<Sorting>()->term();
    rest = r[arity - 1];
  }
  Sorting& sorting = *As<Sorting>(state);
  for (int i = 0; i < kItemsPerFiring && rest.IsPair(); ++i) {
    sorting.Add(r.heap(), rest.hd(), arity == 1 ? rest.hd() : r.Call(r[0], {rest.hd()}));
    rest = Follow(rest.tl());
    r.Charge(1);
  }
  if (rest.IsPair()) return Redex::Again();
  if (!rest.IsReduced()) return Redex::Reduce(arity + 1);
  return rest == kNil ? Merge(r, sorting, Question(r, arity + 2)) : NoList(r, rest);
}

constexpr Functor kFunctors[] = {
    {.name = "SORT",
     .rules = "SORT xs → the items in the order of E<",
     .needs = {kReduced},
     .scratch = kScratch,
     .fire = Sort},
    {.name = "SORT-BY",
     .rules = "SORT-BY key xs → the items in the E< order of their keys; ties keep their order",
     .needs = {kLazy, kReduced},
     .scratch = kScratch,
     .fire = Sort},
};

}  // namespace

Family SortingFunctors() { return kFunctors; }

}  // namespace lnf
