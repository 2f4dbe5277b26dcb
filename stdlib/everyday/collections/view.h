// What dictionaries, arrays and queues share: each is a view (runtime/memory/view.h) whose header
// says which it is, and which prints and compares as a functor applied to a list of its items.
#pragma once

#include <cstdint>
#include <string_view>

#include "reducer/machine.h"
#include "runtime/memory/build.h"
#include "runtime/memory/view.h"

namespace lnf::everyday {

inline constexpr std::string_view kCollections = "collections";

// The id() of a view.
enum class Collection : uint32_t { kDictionary = 1, kArray, kQueue };

// The first field of a view.
class CollectionType : public Viewed {
 public:
  // The functor that makes the collection from Items().
  virtual std::string_view maker() const = 0;
  // A whole list, in which equal collections agree. The items stand as they are.
  virtual Term Items(Heap& heap, Node& view) = 0;

  size_t Bytes() const override { return sizeof(*this); }
  Foreign* Whole(Heap& heap, Term view) final;
};

// The session's one object of a CollectionType that has no state.
template <typename Type>
Term SharedType(Machine& machine) {
  struct Kept {
    Root root;
  };
  Root& root = machine.State<Kept>().root;
  if (!root) root = machine.heap().Keep(machine.heap().Make<Type>()->term());
  return *root;
}

// For ViewOf: the view within an object that was made for comparing or printing.
Node* ViewWithin(Term term, Collection collection);

inline bool IsView(Term term, Collection collection) {
  constexpr uint64_t kKindAndId = Node::kKindMask | uint64_t{Node::kMaxId} << 16;
  return (term.bits() & Term::kTagMask) == Term::kValueTag &&
         (term.node()->header & kKindAndId) ==
             Node::Header(Kind::kForeign, 0, static_cast<uint32_t>(collection));
}

// Null if the reduced term is not such a collection.
inline Node* ViewOf(Term term, Collection collection) {
  return IsView(term, collection) ? term.node() : ViewWithin(term, collection);
}

inline Term MakeView(Heap& heap, Collection collection, std::initializer_list<Term> fields) {
  return Term::Value(MakeNode(heap, Kind::kForeign, static_cast<uint32_t>(collection), fields));
}

// A functor of the library.
inline Term CollectionFunctor(Heap& heap, std::string_view name) {
  return heap.symbols().FindFunctor(kCollections, name);
}

// How the rest of a lazy list prints: the list, less the `count` items that have been given.
inline Term Dropped(Heap& heap, Term count, Term list) {
  return count == Term::Small(0) ? list : Call(heap, Atom(known::kDrop), {count, list});
}

}  // namespace lnf::everyday
