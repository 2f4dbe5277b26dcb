// Matching a definition's arguments against the left side of an equation.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/build.h"
#include "runtime/canonical.h"
#include "runtime/definition.h"

namespace lnf {

class Matcher {
 public:
  enum class Verdict : uint8_t {
    kMatches,  // see bound()
    kDiffers,
    kUndecided,  // subject() has to be reduced first, or is held
  };

  // `resolve` looks through indirections, constants and closures.
  template <typename Resolve>
  Verdict Match(const Equation& equation, Term* arguments, Resolve resolve) {
    if (equation.patterns.size() > bound_.size()) Grow(equation.patterns.size());
    Term* bound = bound_.data();
    Term* pending = pending_.data();  // parts of arguments, the next one last
    for (const Pattern& pattern : equation.patterns) {
      Term term = pending == pending_.data() ? *arguments++ : *--pending;
      if (pattern.test == Pattern::Test::kBind) *bound++ = term;
      if (pattern.test != Pattern::Test::kMatch) continue;
      if (!term.IsReduced() || term.Is(Kind::kClosure)) term = resolve(term);
      if (!Fits(term, *pattern.head, pattern.count)) {
        subject_ = term;
        return term.IsReduced() && !term.IsHeld() ? Verdict::kDiffers : Verdict::kUndecided;
      }
      if (pattern.count == 0) continue;
      const Term* part = term.node()->fields() + term.node()->size();
      for (uint32_t i = 0; i < pattern.count; ++i) *pending++ = *--part;
    }
    bound_count_ = static_cast<size_t>(bound - bound_.data());
    return Verdict::kMatches;
  }

  Terms bound() const { return {bound_.data(), bound_count_}; }
  Term subject() const { return subject_; }

 private:
  static bool Fits(Term term, Term head, uint32_t count) {
    if (count == 0) return term == head || (head.IsNode() && SameAtom(term, head));
    if (term.IsConstruction() && head.IsSymbol()) return term.IsConstruction(head.symbol(), count);
    return (term.IsConstruction() || term.Is(Kind::kPartial)) && Arguments(term).size() == count &&
           SameAtom(Head(term), head);
  }

  void Grow(size_t size) {
    pending_.resize(size);
    bound_.resize(size);
  }

  std::vector<Term> bound_;
  std::vector<Term> pending_;
  size_t bound_count_ = 0;
  Term subject_;
};

}  // namespace lnf
