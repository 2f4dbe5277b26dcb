#include "stdlib/everyday/collections/key.h"

#include <algorithm>
#include <vector>

#include "reducer/machine.h"
#include "runtime/collections/order.h"
#include "runtime/memory/canonical.h"

namespace lnf::everyday {
namespace {

// A key with more constructions is made canonical, which bounds the recursion here.
constexpr int kMostConstructions = 24;

// The first part that keeps a reduced term from being a key: one that is unreduced or held, or one
// that has to be made canonical. Null if there is none.
template <typename Resolve>
Term FirstObstacle(Heap& heap, Term term, Resolve resolve, int& constructions_left) {
  if (IsCanonical(term)) return {};
  if (!term.IsConstruction()) return term.IsString() || term.IsNumber() ? Term() : term;
  if (--constructions_left < 0) return term;
  Node* node = term.node();
  for (size_t i = 0; i < node->size(); ++i) {
    if (!(*node)[i].IsReduced()) {
      const Term value = resolve((*node)[i]);
      if (!value.IsReduced()) return (*node)[i];
      heap.Store(node, i, value);
    }
    if (const Term obstacle = FirstObstacle(heap, (*node)[i], resolve, constructions_left))
      return obstacle;
  }
  return {};
}

// Strings are padded with zeros to whole words.
int CompareStrings(Term a, Term b) {
  Node& left = *a.node();
  Node& right = *b.node();
  for (size_t i = 1, end = std::min(left.size(), right.size()); i < end; ++i) {
    if (left[i] == right[i]) continue;
    return __builtin_bswap64(left[i].bits()) < __builtin_bswap64(right[i].bits()) ? -1 : 1;
  }
  return left[0].bits() < right[0].bits() ? -1 : static_cast<int>(left[0] != right[0]);
}

bool MergeSort(Machine& machine, std::span<KeyedValue> entries, std::span<KeyedValue> spare) {
  constexpr size_t kEntriesPerCheck = 1 << 14;
  if (entries.size() < 2) return true;
  const size_t middle = entries.size() / 2;
  if (!MergeSort(machine, entries.first(middle), spare) ||
      !MergeSort(machine, entries.subspan(middle), spare) ||
      (entries.size() > kEntriesPerCheck && machine.ShouldStop())) {
    return false;
  }
  Heap& heap = machine.heap();
  if (!KeyBefore(heap, entries[middle].key, entries[middle - 1].key)) return true;
  std::ranges::copy(entries.first(middle), spare.begin());
  for (size_t left = 0, right = middle, out = 0; left < middle; ++out) {
    const bool takes_right =
        right < entries.size() && KeyBefore(heap, entries[right].key, spare[left].key);
    entries[out] = takes_right ? entries[right++] : spare[left++];
  }
  return true;
}

}  // namespace

bool IsCompoundKey(Heap& heap, Term term) {
  int constructions_left = kMostConstructions;
  return !FirstObstacle(heap, term, Follow, constructions_left);
}

Term PrepareCompoundKey(Redex& r, size_t slot, size_t scratch) {
  Term& answer = r[scratch];
  Term& is_whole = r[scratch + 1];
  if (answer.IsHeld()) return answer;
  if (is_whole == kTrue) r[slot] = answer;
  answer = is_whole = kNil;
  int constructions_left = kMostConstructions;
  const Term obstacle = FirstObstacle(
      r.heap(), r[slot], [&r](Term part) { return r.Poll(part); }, constructions_left);
  if (!obstacle || obstacle.IsHeld()) return obstacle;
  answer = obstacle.IsReduced() ? r.Call(Atom(known::kCanonical), {r[slot]}) : obstacle;
  is_whole = Boolean(obstacle.IsReduced());
  return Redex::Reduce(scratch);
}

int CompareKeys(Heap& heap, Term a, Term b) {
  if (a == b) return 0;
  if (a.IsSmall() && b.IsSmall()) return a.small() < b.small() ? -1 : 1;
  if (a.IsString() && b.IsString()) return CompareStrings(a, b);
  if (!a.IsConstruction() || !b.IsConstruction(a.node()->id(), a.node()->size()) ||
      (IsCanonical(a) && IsCanonical(b))) {
    return CompareCanonical(heap, a, b);
  }
  for (size_t i = 0; i < a.node()->size(); ++i) {
    if (const int order = CompareKeys(heap, (*a.node())[i], (*b.node())[i])) return order;
  }
  return 0;
}

Term InternKey(Heap& heap, Term key) {
  if (IsCanonical(key)) return key;
  if (key.IsConstruction()) {
    for (size_t i = 0; i < key.node()->size(); ++i) {
      heap.Store(key.node(), i, InternKey(heap, (*key.node())[i]));
    }
  }
  return Intern(heap, key);
}

bool SortByKey(Machine& machine, std::span<KeyedValue> entries) {
  std::vector<KeyedValue> spare(entries.size() / 2);
  return MergeSort(machine, entries, spare);
}

}  // namespace lnf::everyday
