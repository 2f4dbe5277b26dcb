// Canonical terms: data in normal form of which there is one copy, so that equal means identical.
//
// A functor gets one by declaring Need::kCanonical or by Redex::Canonicalise. Its fields are
// canonical too, and hold no indirections. An anonymous function counts as canonical as it is, and
// equals only itself.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/memory/foreign.h"
#include "runtime/term.h"

namespace lnf {

class Heap;

inline bool IsCanonical(Term term) {
  if (!term.IsNode()) return !term.IsVariable();
  if (!term.IsReduced()) return false;
  const Node& node = *term.node();
  return node.Has(Node::kCanonical) || node.kind() == Kind::kClosure ||
         (node.kind() == Kind::kPartial && node.Has(Node::kNormal));
}

// Takes constant time, and does not change when the term moves.
inline uint64_t CanonicalHash(Term term) {
  if (term.IsNode() && term.node()->Has(Node::kCanonical)) {
    return (*term.node())[term.node()->size()].bits();
  }
  const uint64_t seed = term.IsNode() ? term.node()->size() : term.bits();
  const __uint128_t product = __uint128_t{seed} * 0x9e3779b97f4a7c15;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

// The canonical copy of a number, a string or an atom, or of a construction or partial application
// whose fields are canonical.
Term Intern(Heap& heap, Term value);
// The canonical twin of a Foreign, given its canonical Identity(). As<T>() sees through it.
Term InternForeign(Heap& heap, Term foreign, Term identity);

// Whether two reduced terms without arguments (atoms, numbers, strings) are `=`.
bool SameAtom(Term a, Term b);

// The weak table behind Intern.
class CanonicalTable {
 public:
  size_t Bytes() const { return entries_.capacity() * sizeof(Entry); }

 private:
  friend class Collector;
  friend Term Intern(Heap& heap, Term value);

  // Open addressing; an entry with a null term is free.
  struct Entry {
    uint64_t hash = 0;
    Term term;
  };

  void Rebuild(size_t capacity);
  void Erase(size_t index);
  size_t Find(uint64_t hash, Term term) const;

  std::vector<Entry> entries_;
  size_t count_ = 0;
  std::vector<Entry> young_;
};

// A set of canonical terms, numbered in order of insertion, as a member of a Foreign.
class TermIndex {
 public:
  static constexpr size_t kAbsent = SIZE_MAX;

  size_t Find(Term term) const;
  // Returns the term's number, which is the former size() if it is new.
  size_t Insert(Term term);
  size_t size() const { return terms_.size(); }
  Term operator[](size_t number) const { return terms_[number]; }
  Terms span() const { return terms_.span(); }

  void Trace(Tracer& tracer) { terms_.Trace(tracer); }
  size_t Bytes() const { return terms_.Bytes() + buckets_.capacity() * sizeof(Bucket); }

 private:
  struct Bucket {
    uint32_t tag = 0;      // a hash, which for most integers settles equality
    uint32_t ordinal = 0;  // number + 1, or 0 if the bucket is free
  };

  size_t Place(Term term, uint32_t tag) const;
  void Grow();

  TermVector terms_;
  std::vector<Bucket> buckets_;
};

}  // namespace lnf
