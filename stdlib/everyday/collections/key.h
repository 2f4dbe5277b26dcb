// Keys of dictionaries and priorities of queues: finite data in normal form, in the standard order.
//
// A key is canonical, or a number or a string, or a small construction of keys without
// indirections. So the usual keys cost no place in the table of canonical terms.
#pragma once

#include <cstdint>
#include <span>

#include "reducer/functor.h"

namespace lnf::everyday {

struct KeyedValue {
  Term key, value;
};

// The scratch slots that PrepareKey takes.
inline constexpr uint8_t kKeySlots = 2;

inline bool IsSimpleKey(Term term) { return term.IsSmall() || term.IsSymbol() || term.IsString(); }
bool IsCompoundKey(Heap& heap, Term term);
// Whether a reduced term is a key without any more reducing. It may shorten indirections in it.
inline bool IsKey(Heap& heap, Term term) { return IsSimpleKey(term) || IsCompoundKey(heap, term); }

Term PrepareCompoundKey(Redex& r, size_t slot, size_t scratch);
// Makes a key of the reduced term in the slot. Returns null when that is done, else a request or
// the held part that prevents it.
inline Term PrepareKey(Redex& r, size_t slot, size_t scratch) {
  return IsSimpleKey(r[slot]) ? Term() : PrepareCompoundKey(r, slot, scratch);
}

// What a functor returns when PrepareKey has not finished.
inline Term AwaitKey(Redex& r, Term step) { return step.IsMarker() ? step : r.HeldBy(step); }

// Negative, zero or positive.
int CompareKeys(Heap& heap, Term a, Term b);

inline bool KeyBefore(Heap& heap, Term a, Term b) {
  return a.IsSmall() && b.IsSmall() ? a.small() < b.small() : CompareKeys(heap, a, b) < 0;
}

// The canonical copy of a key.
Term InternKey(Heap& heap, Term key);

// A stable sort. If the machine has to stop, it returns false and leaves the entries spoilt.
bool SortByKey(Machine& machine, std::span<KeyedValue> entries);

}  // namespace lnf::everyday
