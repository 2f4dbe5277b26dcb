// Immutable arrays that are updated in place.
//
// The versions of an array share one store, which holds the items of one of them, the current
// version. Any other is a difference: "that version, but with this item here". Using such a version
// makes it current, by turning the differences on the way round (Baker's shallow binding). Two
// rules bound the costs, each by copying the store once the work that a copy saves has paid for it:
//
//  - A program that goes back and forth between distant versions gets a store for each.
//  - A version that is kept holds on to no more differences than about the store's own size.
#pragma once

#include <cstdint>
#include <utility>

#include "stdlib/everyday/collections/packed_terms.h"
#include "stdlib/everyday/collections/view.h"

namespace lnf::everyday {

// Indexes count from 0. A method that throws leaves the meaning of every version as it was.
class ArrayStore final : public CollectionType {
 public:
  // The store, once the version is current in it. Null if the reduced term is no array.
  struct Current {
    ArrayStore* store = nullptr;
    Node* version = nullptr;
  };
  static Current Of(Heap& heap, Term array) {
    Node* version = ViewOf(array, Collection::kArray);
    if (version == nullptr) return {};
    if ((*version)[kNewer] != kNil) [[unlikely]] {
      MakeCurrent(heap, *version);
    }
    return {&StoreOf(*version), version};
  }
  // The same, but null also where that would take work.
  static Current IfCurrent(Term array) {
    if (!IsView(array, Collection::kArray) || (*array.node())[kNewer] != kNil) return {};
    return {&StoreOf(*array.node()), array.node()};
  }
  // All versions have one size, so that asking makes none of them current.
  static size_t SizeOf(Node& version) { return StoreOf(version).size(); }

  // For making an array: fill these, then call FirstVersion().
  PackedTerms& items() { return items_; }
  // Item i is `function` applied to i + 1, reduced when it is first needed. `fill` is a functor
  // whose call `fill store i value` calls Settle().
  void Tabulate(Heap& heap, size_t count, Term function, Term fill);
  Term FirstVersion(Heap& heap);

  size_t size() const { return items_.size(); }
  // An item of the current version. Null if it is tabulated, and has not been made yet.
  Term ItemIfMade(size_t index) const {
    const Term item = items_[index];
    return IsItem(item) ? item : Term();
  }
  // An item in any case, for a caller that reduces it next, and for any other caller.
  Term Demand(Heap& heap, size_t index);
  Term Item(Heap& heap, size_t index);
  void Settle(Heap& heap, size_t index, Term value);

  // A new version, with this item changed from the current one.
  Term Set(Heap& heap, Node& version, size_t index, Term item);
  // The same in the commonest case, which needs no call and no barrier. Null in any other.
  [[gnu::always_inline]] Term SetQuickly(Heap& heap, Node& version, size_t index, Term item) {
    const Term former = items_[index];
    Heap::Nursery& nursery = heap.nursery();
    if (!heap.IsYoung(&version) || heap.WantsCollection() || !IsItem(former) ||
        !items_.NeedsNoPreparing(item)) {
      return {};
    }
    Node& newer = *reinterpret_cast<Node*>(std::exchange(nursery.next, nursery.next + 1 + kFields));
    newer.header = Node::Header(Kind::kForeign, kFields, static_cast<uint32_t>(Collection::kArray));
    newer[kStore] = term();
    newer[kNewer] = newer[kIndex] = newer[kItem] = kNil;
    version[kNewer] = Term::Value(&newer);
    version[kIndex] = Term::Small(static_cast<int64_t>(index));
    version[kItem] = former;
    items_.Commit(index, item);
    ++changes_;
    return Term::Value(&newer);
  }

  std::string_view maker() const override { return "ARRAY-OF"; }
  Term Items(Heap& heap, Node& view) override;
  Term LazyParts(Heap& heap, Term view) override;
  void Trace(Tracer& tracer) override;
  size_t Bytes() const override { return sizeof(*this) + items_.Bytes() + begun_.Bytes(); }

 private:
  // The fields of a version. The current one has [] as kNewer. In any other, kStore may be out of
  // date, and a negative kIndex is ~index, for an item that is not yet made.
  enum Field : uint8_t { kStore, kNewer, kIndex, kItem, kFields };

  // In place of a tabulated item: not yet made, and being reduced.
  static constexpr Term kUnmade = Term::Marker(0), kBegun = Term::Marker(1);
  static bool IsItem(Term term) { return !term.IsMarker(); }

  static ArrayStore& StoreOf(Node& version) {
    return *static_cast<ArrayStore*>(std::bit_cast<Foreign*>((*version[kStore].node())[0]));
  }
  static void MakeCurrent(Heap& heap, Node& version);

  Term MakeVersion(Heap& heap) {
    return MakeView(heap, Collection::kArray, {term(), kNil, kNil, kNil});
  }
  // Stores the item, and makes the current version a difference from `newer`.
  void Exchange(Heap& heap, Node& current, Term newer, size_t index, Term item);

  // Differences pile up only behind a version that has outlived a collection.
  bool IsWorthLeaving() const { return changes_ > 16 + items_.Bytes() / 64; }
  ArrayStore& Copy(Heap& heap);

  size_t FindBegun(size_t index) const;

  PackedTerms items_{*this};
  uint64_t changes_ = 0;  // since the store was made or last copied
  uint64_t turned_ = 0;   // differences turned round since then
  Term function_, fill_;
  TermVector begun_;  // the index of each kBegun item, then its call
};

}  // namespace lnf::everyday
