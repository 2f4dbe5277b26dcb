// An immutable map from keys (key.h) to terms, in the standard order: a B+-tree of heap nodes.
//
// A page keeps its keys in a node apart from its values. So changing a value copies no key, and
// the rows of a table, which differ only in their values, share one copy of the header.
#pragma once

#include <optional>
#include <span>

#include "absl/functional/function_ref.h"
#include "stdlib/everyday/collections/key.h"
#include "stdlib/everyday/collections/view.h"

namespace lnf::everyday {

// As valid as a Term: until the next collection.
class Dictionary {
 public:
  // Nothing if the reduced term is no dictionary.
  static std::optional<Dictionary> Of(Term term) {
    Node* view = ViewOf(term, Collection::kDictionary);
    return view == nullptr ? std::nullopt : std::optional(Dictionary(Term::Value(view)));
  }
  // Of entries with equal keys, the last counts. It overwrites the entries.
  static Dictionary FromSorted(Machine& machine, std::span<KeyedValue> entries);
  // A pattern for Filled(), from keys in any order: the value of each is its position, from 0.
  // Nothing if the machine has to stop.
  static std::optional<Dictionary> Pattern(Machine& machine, Terms keys);

  Term term() const { return view_; }
  size_t size() const;

  // Null if the key is absent.
  Term Find(Heap& heap, Term key) const;
  [[nodiscard]] Dictionary Put(Heap& heap, Term key, Term value) const;
  [[nodiscard]] Dictionary Remove(Heap& heap, Term key) const;
  // The same keys, with other values. `change` may allocate.
  [[nodiscard]] Dictionary Map(Heap& heap, absl::FunctionRef<Term(Term)> change) const;
  // Of a Pattern(): its keys, with the values that are at their positions.
  [[nodiscard]] Dictionary Filled(Heap& heap, Terms values) const;

  // In the order of the keys.
  void ForEach(absl::FunctionRef<void(Term key, Term value)> visit) const;

  // For giving the pairs [key•value] lazily. A cursor is a term, which is [] at the end.
  Term FirstCursor(Heap& heap) const;
  struct Stretch {
    Terms keys, values;  // at least one
    Term next_cursor;
  };
  static Stretch Advance(Heap& heap, Term cursor);

 private:
  explicit Dictionary(Term view) : view_(view) {}

  static Dictionary Make(Heap& heap, Term type, size_t size, int height, Term root);
  Term type() const;
  int height() const;
  Term root() const;

  Term view_;
};

}  // namespace lnf::everyday
