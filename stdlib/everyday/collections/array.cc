#include "stdlib/everyday/collections/array.h"

#include <ranges>

#include "absl/container/inlined_vector.h"
#include "stdlib/everyday/collections/gathering.h"

namespace lnf::everyday {

void ArrayStore::Tabulate(Heap& heap, size_t count, Term function, Term fill) {
  function_ = function;
  fill_ = fill;
  items_.Fill(heap, count, kUnmade);
}

Term ArrayStore::FirstVersion(Heap& heap) { return MakeVersion(heap); }

// The call stays out of items_, which would otherwise have to be wide enough for a pointer.
Term ArrayStore::Demand(Heap& heap, size_t index) {
  if (items_[index] != kUnmade) return Item(heap, index);
  const auto place = static_cast<int64_t>(index);
  const Term call = Call(heap, function_, {Term::Small(place + 1)});
  const Term fill = Call(heap, fill_, {term(), Term::Small(place), call});
  Reserve(heap, begun_, 2);
  Touch();
  begun_.push_back(Term::Small(place));
  begun_.push_back(call);
  items_.Commit(index, kBegun);
  return fill;
}

// Calls mostly end in the reverse of the order in which they began.
size_t ArrayStore::FindBegun(size_t index) const {
  size_t at = begun_.size();
  while (at != 0 && begun_[at - 2] != Term::Small(static_cast<int64_t>(index))) at -= 2;
  return at == 0 ? begun_.size() : at - 2;
}

void ArrayStore::Settle(Heap& heap, size_t index, Term value) {
  if (items_[index] == kBegun) items_.Set(heap, index, value);
  const size_t at = FindBegun(index), size = begun_.size();
  if (at == size) return;
  begun_.Set(at, begun_[size - 2]);
  begun_.Set(at + 1, begun_[size - 1]);
  begun_.resize(size - 2);
}

Term ArrayStore::Item(Heap& heap, size_t index) {
  Term item = items_[index];
  if (IsItem(item)) return item;
  item = item == kBegun ? begun_[FindBegun(index) + 1]
                        : Call(heap, function_, {Term::Small(static_cast<int64_t>(index) + 1)});
  items_.Set(heap, index, item);
  return item;
}

ArrayStore& ArrayStore::Copy(Heap& heap) {
  ArrayStore& copy = *heap.Make<ArrayStore>();
  copy.function_ = function_;
  copy.fill_ = fill_;
  copy.items_.CopyFrom(heap, items_);
  for (size_t at = 0; at < begun_.size(); at += 2) {
    const auto index = static_cast<size_t>(begun_[at].small());
    if (items_[index] == kBegun) copy.items_.Set(heap, index, begun_[at + 1]);
  }
  changes_ = turned_ = 0;
  return copy;
}

void ArrayStore::Exchange(Heap& heap, Node& current, Term newer, size_t index, Term item) {
  Term former = items_[index];
  auto place = static_cast<int64_t>(index);
  if (former == kUnmade) {
    former = kNil;
    place = ~place;
  } else if (former == kBegun) [[unlikely]] {
    former = Item(heap, index);
  }
  items_.Prepare(heap, index, item);
  current[kIndex] = Term::Small(place);
  heap.Store(&current, kItem, former);
  heap.Store(&current, kNewer, newer);
  items_.Commit(index, item);
}

Term ArrayStore::Set(Heap& heap, Node& version, size_t index, Term item) {
  if (!heap.IsYoung(&version) && IsWorthLeaving()) {
    ArrayStore& copy = Copy(heap);
    copy.items_.Set(heap, index, item);
    return copy.MakeVersion(heap);
  }
  const Term newer = MakeVersion(heap);
  Exchange(heap, version, newer, index, item);
  ++changes_;
  return newer;
}

void ArrayStore::MakeCurrent(Heap& heap, Node& version) {
  absl::InlinedVector<Node*, 16> differences;
  Node* current = &version;
  for (; (*current)[kNewer] != kNil; current = (*current)[kNewer].node()) {
    differences.push_back(current);
  }
  ArrayStore* store = &StoreOf(*current);
  // A search that backtracks turns each of its changes round once or twice.
  store->turned_ += differences.size();
  const bool copies = store->turned_ > 16 + store->size() / 16 + 2 * store->changes_;
  if (copies) store = &store->Copy(heap);
  for (Node* older : std::views::reverse(differences)) {
    const int64_t place = (*older)[kIndex].small();
    const auto index = static_cast<size_t>(place < 0 ? ~place : place);
    const Term item = place < 0 ? kUnmade : (*older)[kItem];
    if (copies) {
      store->items_.Set(heap, index, item);
      if (older != &version) continue;
    } else {
      store->Exchange(heap, *current, Term::Value(older), index, item);
    }
    (*older)[kStore] = store->term();
    (*older)[kNewer] = (*older)[kItem] = kNil;
    current = older;
  }
}

Term ArrayStore::Items(Heap& heap, Node& view) {
  ArrayStore& store = *Of(heap, Term::Value(&view)).store;
  Term list = kNil;
  for (size_t i = store.size(); i-- > 0;) list = Pair(heap, store.Item(heap, i), list);
  return list;
}

Term ArrayStore::LazyParts(Heap& heap, Term view) {
  ArrayStore& store = *Of(heap, view).store;
  Term parts = kNil;
  if (!store.function_ && !store.items_.may_hold_nodes()) return parts;
  for (size_t i = store.size(); i-- > 0;) {
    const Term item = store.Item(heap, i);
    if (item.IsNode()) parts = Pair(heap, item, parts);
  }
  return parts;
}

void ArrayStore::Trace(Tracer& tracer) {
  items_.Trace(tracer);
  begun_.Trace(tracer);
  tracer.Visit(function_);
}

}  // namespace lnf::everyday
