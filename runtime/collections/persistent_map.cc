// A trie node is TUPLE summary key value ... child ..., and takes four bits of the hash. Keys whose
// hashes agree in full share a node below the last level, which is searched in order. A child holds
// at least two keys. The functions here recurse once for each level, 17 at most.
#include "runtime/collections/persistent_map.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "runtime/collections/order.h"
#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"

namespace lnf {
namespace {

constexpr int kLevelBits = 4;
constexpr int kHashBits = 64;

// A node's first field.
struct Summary {
  uint32_t keys = 0;      // a bit for each branch that holds one key
  uint32_t children = 0;  // a bit for each branch that holds a child
  uint64_t count = 0;     // of the keys in and below the node

  static Summary Of(Term trie) {
    if (trie == kNil) return {};
    const auto bits = static_cast<uint64_t>((*trie.node())[0].small());
    return {static_cast<uint32_t>(bits & 0xffff), static_cast<uint32_t>(bits >> 16 & 0xffff),
            bits >> 32};
  }
  Term term() const {
    return Term::Small(static_cast<int64_t>(count << 32 | uint64_t{children} << 16 | keys));
  }
  size_t KeyIndex(uint32_t branch) const { return 2 * std::popcount(keys & (branch - 1)); }
  size_t ChildIndex(uint32_t branch) const {
    return 2 * std::popcount(keys) + std::popcount(children & (branch - 1));
  }
};

uint32_t Branch(uint64_t hash, int shift) { return 1U << (hash >> shift & 15); }

Terms Body(Term trie) { return trie == kNil ? Terms() : trie.node()->span().subspan(1); }

// The fields of a node's body from `at` on: `dropped` of them give way to `added`.
struct Splice {
  size_t at = 0;
  size_t dropped = 0;
  std::initializer_list<Term> added;
};

// `splices` are in order of position.
Term Rebuild(Heap& heap, Term trie, Summary summary, std::initializer_list<Splice> splices) {
  if (summary.count == 0) return kNil;
  if (summary.count >> 30 != 0) throw OutOfMemory("a map passed 2^30 keys");
  const Terms body = Body(trie);
  size_t size = 1 + body.size();
  for (const Splice& splice : splices) size += splice.added.size() - splice.dropped;
  Node* node = heap.Allocate(Kind::kConstruction, size, known::kTuple);
  Term* out = node->fields();
  *out++ = summary.term();
  size_t from = 0;
  for (const Splice& splice : splices) {
    out = std::ranges::copy(body.subspan(from, splice.at - from), out).out;
    for (const Term term : splice.added) *out++ = term;
    from = splice.at + splice.dropped;
  }
  std::ranges::copy(body.subspan(from), out);
  return Term::Construction(node);
}

// Where the key is in a node below the last level, or the end of its body.
size_t Scan(Terms body, Term key) {
  size_t at = 0;
  while (at < body.size() && body[at] != key) at += 2;
  return at;
}

Term Insert(Heap& heap, Term trie, int shift, Term key, Term value) {
  Summary summary = Summary::Of(trie);
  const Terms body = Body(trie);
  if (shift == kHashBits) {
    const size_t at = Scan(body, key);
    const bool present = at < body.size();
    summary.count += present ? 0 : 1;
    return Rebuild(heap, trie, summary, {{at, present ? 2U : 0U, {key, value}}});
  }
  const uint32_t branch = Branch(CanonicalHash(key), shift);
  const size_t at = summary.KeyIndex(branch);
  const size_t child_at = summary.ChildIndex(branch);
  shift += kLevelBits;
  if ((summary.children & branch) != 0) {
    const Term child = Insert(heap, body[child_at], shift, key, value);
    summary.count += Summary::Of(child).count - Summary::Of(body[child_at]).count;
    return Rebuild(heap, trie, summary, {{child_at, 1, {child}}});
  }
  const bool taken = (summary.keys & branch) != 0;
  if (taken && body[at] == key) return Rebuild(heap, trie, summary, {{at + 1, 1, {value}}});
  ++summary.count;
  summary.keys ^= branch;
  if (!taken) return Rebuild(heap, trie, summary, {{at, 0, {key, value}}});
  summary.children |= branch;
  const Term rival = Insert(heap, kNil, shift, body[at], body[at + 1]);
  const Term child = Insert(heap, rival, shift, key, value);
  return Rebuild(heap, trie, summary, {{at, 2, {}}, {child_at, 0, {child}}});
}

// The key is in the trie.
Term Remove(Heap& heap, Term trie, int shift, Term key) {
  Summary summary = Summary::Of(trie);
  const Terms body = Body(trie);
  --summary.count;
  if (shift == kHashBits) return Rebuild(heap, trie, summary, {{Scan(body, key), 2, {}}});
  const uint32_t branch = Branch(CanonicalHash(key), shift);
  const size_t at = summary.KeyIndex(branch);
  if ((summary.keys & branch) != 0) {
    summary.keys ^= branch;
    return Rebuild(heap, trie, summary, {{at, 2, {}}});
  }
  const size_t child_at = summary.ChildIndex(branch);
  const Term child = Remove(heap, body[child_at], shift + kLevelBits, key);
  if (Summary::Of(child).count > 1) return Rebuild(heap, trie, summary, {{child_at, 1, {child}}});
  summary.children ^= branch;
  summary.keys |= branch;
  const Terms last = Body(child);
  return Rebuild(heap, trie, summary, {{at, 0, {last[0], last[1]}}, {child_at, 1, {}}});
}

void Collect(Term trie, std::vector<PersistentMap::Entry>& entries) {
  const Terms body = Body(trie);
  const size_t children = std::popcount(Summary::Of(trie).children);
  for (size_t at = 0; at < body.size() - children; at += 2) {
    entries.push_back({body[at], body[at + 1]});
  }
  for (const Term child : body.last(children)) Collect(child, entries);
}

}  // namespace

size_t PersistentMap::size() const { return Summary::Of(root_).count; }

Term PersistentMap::Find(Term key) const {
  if (empty()) return {};
  const uint64_t hash = CanonicalHash(key);
  Term trie = root_;
  for (int shift = 0; shift < kHashBits; shift += kLevelBits) {
    const Term* body = trie.node()->fields() + 1;
    // Otherwise the field that the summary picks would be a second cache miss, after the first.
    for (const int ahead : {7, 15, 23}) __builtin_prefetch(body + ahead);
    const Summary summary = Summary::Of(trie);
    const uint32_t branch = Branch(hash, shift);
    if ((summary.children & branch) == 0) {
      const size_t at = summary.KeyIndex(branch);
      return (summary.keys & branch) != 0 && body[at] == key ? body[at + 1] : Term();
    }
    trie = body[summary.ChildIndex(branch)];
  }
  const Terms body = Body(trie);
  const size_t at = Scan(body, key);
  return at < body.size() ? body[at + 1] : Term();
}

PersistentMap PersistentMap::Set(Heap& heap, Term key, Term value) const {
  return PersistentMap(Insert(heap, root_, 0, key, value));
}

PersistentMap PersistentMap::Erase(Heap& heap, Term key) const {
  return Find(key) ? PersistentMap(Remove(heap, root_, 0, key)) : *this;
}

std::vector<PersistentMap::Entry> PersistentMap::Entries() const {
  std::vector<Entry> entries;
  entries.reserve(size());
  Collect(root_, entries);
  return entries;
}

std::vector<PersistentMap::Entry> PersistentMap::SortedEntries(Heap& heap) const {
  std::vector<Entry> entries = Entries();
  std::ranges::sort(entries, [&](const Entry& a, const Entry& b) {
    if (a.key.IsSmall() && b.key.IsSmall()) return a.key.small() < b.key.small();
    return CompareCanonical(heap, a.key, b.key) < 0;
  });
  return entries;
}

}  // namespace lnf
