#include "runtime/memory/canonical.h"

#include <algorithm>
#include <utility>

#include "runtime/memory/build.h"
#include "runtime/memory/heap.h"

namespace lnf {
namespace {

constexpr uint64_t kFlags = Node::kCanonical | Node::kPinned | Node::kNormal;

uint64_t Mix(uint64_t hash, uint64_t word) {
  const __uint128_t product = __uint128_t{hash ^ word ^ 0x2545f4914f6cdd1d} * 0x9e3779b97f4a7c15;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

// The words that tell a node from others of its kind.
Terms Content(Node& node) {
  switch (node.kind()) {
    case Kind::kForeign:
      return node.span().subspan(1);
    case Kind::kInteger:  // It may have room for more limbs than it uses.
      return node.span().first(1 + std::abs(static_cast<int64_t>(node[0].bits())));
    default:
      return node.span();
  }
}

bool SameContent(Node& a, Node& b) {
  return a.kind() == b.kind() && a.id() == b.id() && std::ranges::equal(Content(a), Content(b));
}

uint64_t Hash(Node& node) {
  uint64_t hash = Mix(node.id(), static_cast<uint64_t>(node.kind()) << 32);
  const bool raw = node.kind() >= Kind::kFloat;
  for (const Term word : Content(node)) hash = Mix(hash, raw ? word.bits() : CanonicalHash(word));
  return hash;
}

// In a large TermIndex, looking at the term would be a second cache miss. So an integer of 31 bits
// has a tag of its own, with this bit set: each step of its mixing can be undone.
constexpr uint32_t kExactTag = 1U << 31;

uint32_t TagOf(Term term) {
  constexpr uint32_t kMask = kExactTag - 1;
  const auto offset = static_cast<uint64_t>(term.small() + kExactTag / 2);
  if (!term.IsSmall() || offset > kMask) return CanonicalHash(term) & kMask;
  auto tag = static_cast<uint32_t>(offset);
  for (const uint32_t odd : {0x7feb352dU, 0x846ca68bU}) tag = (tag ^ tag >> 15) * odd & kMask;
  return (tag ^ tag >> 16) | kExactTag;
}

}  // namespace

Term Intern(Heap& heap, Term value) {
  if (IsCanonical(value)) return value;
  Node* node = value.node();
  if (node->kind() == Kind::kRatio) {
    const Term parts[] = {Intern(heap, (*node)[0]), Intern(heap, (*node)[1])};
    node = MakeNode(heap, Kind::kRatio, 0, parts);
  }
  CanonicalTable& table = heap.canonical();
  if (table.count_ * 2 >= table.entries_.size()) {
    const size_t capacity = std::max<size_t>(64, table.entries_.size() * 2);
    heap.Require(capacity * sizeof(CanonicalTable::Entry));
    table.Rebuild(capacity);
  }
  const uint64_t hash = Hash(*node);
  const size_t mask = table.entries_.size() - 1;
  size_t index = hash & mask;
  for (; table.entries_[index].term; index = (index + 1) & mask) {
    const auto& entry = table.entries_[index];
    if (entry.hash == hash && SameContent(*entry.term.node(), *node)) return entry.term;
  }
  const size_t size = node->size();
  Node* copy = heap.AllocateWords(size + 2);
  copy->header |= (node->header & ~kFlags) | Node::kCanonical | Node::kNormal;
  std::copy_n(node->fields(), size, copy->fields());
  (*copy)[size] = Term::FromBits(hash);
  const Term term = value.IsConstruction() ? Term::Construction(copy) : Term::Value(copy);
  if (heap.IsYoung(copy)) table.young_.push_back({hash, term});
  table.entries_[index] = {hash, term};
  ++table.count_;
  return term;
}

Term InternForeign(Heap& heap, Term foreign, Term identity) {
  const Term fields[] = {Foreign::Of(foreign)->term(), identity};
  return Intern(heap, Term::Value(MakeNode(heap, Kind::kForeign, 0, fields)));
}

bool SameAtom(Term a, Term b) {
  if (a == b) return true;
  if (!a.IsNode() || !b.IsNode() || a.node()->kind() != b.node()->kind()) return false;
  Node& left = *a.node();
  Node& right = *b.node();
  if (left.kind() == Kind::kRatio)
    return SameAtom(left[0], right[0]) && SameAtom(left[1], right[1]);
  return left.kind() >= Kind::kFloat && SameContent(left, right);
}

void CanonicalTable::Rebuild(size_t capacity) {
  const std::vector<Entry> old = std::exchange(entries_, std::vector<Entry>(capacity));
  for (const Entry& entry : old) {
    if (entry.term) entries_[Find(entry.hash, Term())] = entry;
  }
}

size_t CanonicalTable::Find(uint64_t hash, Term term) const {
  const size_t mask = entries_.size() - 1;
  size_t index = hash & mask;
  while (entries_[index].term != term) index = (index + 1) & mask;
  return index;
}

// Moves later entries of the run back, so that no tombstone is needed.
void CanonicalTable::Erase(size_t index) {
  const size_t mask = entries_.size() - 1;
  for (size_t next = (index + 1) & mask; entries_[next].term; next = (next + 1) & mask) {
    if (((next - entries_[next].hash) & mask) >= ((next - index) & mask)) {
      entries_[index] = entries_[next];
      index = next;
    }
  }
  entries_[index] = {};
  --count_;
}

size_t TermIndex::Place(Term term, uint32_t tag) const {
  const size_t mask = buckets_.size() - 1;
  for (size_t index = tag & mask;; index = (index + 1) & mask) {
    const Bucket bucket = buckets_[index];
    if (bucket.ordinal == 0) return index;
    if (bucket.tag == tag && (tag >= kExactTag || terms_[bucket.ordinal - 1] == term)) return index;
  }
}

size_t TermIndex::Find(Term term) const {
  return buckets_.empty() ? kAbsent : size_t{buckets_[Place(term, TagOf(term))].ordinal} - 1;
}

void TermIndex::Grow() {
  if (buckets_.size() >= kExactTag) throw OutOfMemory("a set passed 2^30 items");
  const size_t mask = std::max<size_t>(8, buckets_.size() * 2) - 1;
  for (const Bucket bucket : std::exchange(buckets_, std::vector<Bucket>(mask + 1))) {
    if (bucket.ordinal == 0) continue;
    size_t index = bucket.tag & mask;
    while (buckets_[index].ordinal != 0) index = (index + 1) & mask;
    buckets_[index] = bucket;
  }
}

size_t TermIndex::Insert(Term term) {
  if (size() * 5 >= buckets_.size() * 4) Grow();
  const uint32_t tag = TagOf(term);
  Bucket& bucket = buckets_[Place(term, tag)];
  if (bucket.ordinal == 0) {
    terms_.push_back(term);
    bucket = {tag, static_cast<uint32_t>(size())};
  }
  return bucket.ordinal - 1;
}

}  // namespace lnf
