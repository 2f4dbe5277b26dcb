// C++ objects that are terms: the collector traces them, counts their size and deletes them.
#pragma once

#include <cstddef>
#include <typeinfo>
#include <vector>

#include "runtime/term.h"

namespace lnf {

class Collector;
class Heap;

// What a Foreign shows its terms to.
class Tracer {
 public:
  // Updates a slot, which may be null, to where its term is now. Returns whether the term is
  // settled: no minor collection will move it again.
  bool Visit(Term& slot);
  // Whether settled terms must be visited too. Visit no slot twice in one collection.
  bool major() const { return major_; }
  // Says that so many words were looked through, and will be at every collection.
  void NoteSkimmed(size_t words);

 private:
  friend class Collector;
  Tracer(Collector& collector, bool major) : collector_(collector), major_(major) {}

  Collector& collector_;
  bool major_;
  bool all_settled_ = true;
};

// Made by Heap::Make. It never moves, and lives while its term() is reachable: one Foreign keeps
// another by visiting a copy of its term(). A destructor must not touch other terms.
class Foreign {
 public:
  Foreign() = default;
  Foreign(const Foreign&) = delete;
  Foreign& operator=(const Foreign&) = delete;
  virtual ~Foreign() = default;

  // Visits the terms that it holds.
  virtual void Trace(Tracer& /*tracer*/) {}
  // The memory that it owns, in constant time. Asked again after each Touch().
  virtual size_t Bytes() const = 0;
  // An expression with its meaning, which is what gets printed. The printer takes a call at the top
  // as it stands and normalises the arguments. Null if it is never seen by a program.
  virtual Term Spelling(Heap& /*heap*/) { return {}; }
  // Data that stands for it in `=`, `E<` and sets. Null if it equals only itself.
  virtual Term Identity(Heap& /*heap*/) { return {}; }

  // Call it in any step that stores a term in the object or makes it grow. New objects need not.
  void Touch() {
    if (!touched_) Remember();
  }

  Term term() const { return Term::Value(&cell_.node); }
  // `term` is of Kind::kForeign.
  static Foreign* Of(Term term) {
    // Only the object's own node is pinned. A canonical twin holds that and the identity.
    if (!term.node()->Has(Node::kPinned)) term = (*term.node())[0];
    return std::bit_cast<Foreign*>((*term.node())[0]);
  }

 private:
  friend class Collector;
  friend class Heap;

  void Remember();

  // Laid out as every pinned node is: a mark, then the node.
  struct {
    uint64_t mark = 0;
    Node node{Node::Header(Kind::kForeign, 1) | Node::kPinned};
    Foreign* self = nullptr;
  } cell_;
  Heap* heap_ = nullptr;
  Foreign* next_touched_ = nullptr;
  size_t counted_bytes_ = 0;
  bool touched_ = true;
};

// The object behind a reduced term if its class is exactly T, else null.
template <typename T>
T* As(Term term) {
  if (!term.Is(Kind::kForeign)) return nullptr;
  Foreign* foreign = Foreign::Of(term);
  return typeid(*foreign) == typeid(T) ? static_cast<T*>(foreign) : nullptr;
}

// A member for a Foreign with many terms: a minor collection skips the settled ones at its front.
// The owner still has to Touch().
class TermVector {
 public:
  size_t size() const { return terms_.size(); }
  bool empty() const { return terms_.empty(); }
  Term operator[](size_t index) const { return terms_[index]; }
  Term back() const { return terms_.back(); }
  Terms span() const { return terms_; }
  size_t Bytes() const { return terms_.capacity() * sizeof(Term); }

  void reserve(size_t count) { terms_.reserve(count); }
  void push_back(Term term) { terms_.push_back(term); }
  void pop_back() { resize(size() - 1); }
  void resize(size_t count) {
    terms_.resize(count);
    Unsettle(count);
  }
  void Set(size_t index, Term term) {
    terms_[index] = term;
    Unsettle(index);
  }

  void Trace(Tracer& tracer) {
    const size_t first = tracer.major() ? 0 : settled_;
    settled_ = size();
    for (size_t i = first; i < size(); ++i) {
      if (!tracer.Visit(terms_[i])) Unsettle(i);
    }
  }

 private:
  void Unsettle(size_t index) { settled_ = index < settled_ ? index : settled_; }

  std::vector<Term> terms_;
  size_t settled_ = 0;
};

}  // namespace lnf
