// Matching a definition's arguments against the left side of an equation.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "runtime/memory/definition.h"

namespace lnf {

class Matcher {
 public:
  enum class Verdict : uint8_t {
    kMatches,  // see bound()
    kDiffers,
    kUndecided,  // subject() has to be reduced first, or is held
  };

  // A definition with more equations than this has an index on its first argument.
  static constexpr size_t kMostScanned = 16;
  // No equation before this one can match, or be undecided, with that first argument.
  static size_t FirstCandidate(Definition& definition, Term argument);

  bool HasRoomFor(const Equation& equation) const { return equation.patterns.size() <= room_; }
  void MakeRoomFor(const Equation& equation) {
    if (HasRoomFor(equation)) return;
    pending_.resize(equation.patterns.size());
    bound_.resize(equation.patterns.size());
    room_ = equation.patterns.size();
  }

  // `resolve` looks through indirections and, where it can, constants and closures.
  template <typename Resolve>
  [[gnu::always_inline]] Verdict Match(const Equation& equation, Term* arguments, Resolve resolve) {
    Term* bound = bound_.data();
    Term* pending = pending_.data();  // parts of arguments, the next one last
    for (const Pattern& pattern : equation.patterns) {
      Term term = pending == pending_.data() ? *arguments++ : *--pending;
      if (pattern.test == Pattern::Test::kBind) *bound++ = term;
      if (pattern.test != Pattern::Test::kMatch) continue;
      if (!term.IsReduced() || term.Is(Kind::kClosure)) term = resolve(term);
      if (!Fits(term, *pattern.head, pattern.count)) {
        subject_ = term;
        const bool decided = term.IsReduced() && !term.IsHeld() && !term.Is(Kind::kClosure);
        return decided ? Verdict::kDiffers : Verdict::kUndecided;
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
  [[gnu::always_inline]] static bool Fits(Term term, Term head, uint32_t count) {
    if (count == 0) return term == head || (head.IsNode() && SameAtom(term, head));
    if (term.IsConstruction() && head.IsSymbol()) return term.IsConstruction(head.symbol(), count);
    return (term.IsConstruction() || term.Is(Kind::kPartial)) && Arguments(term).size() == count &&
           SameAtom(Head(term), head);
  }

  size_t room_ = 0;
  std::vector<Term> bound_;
  std::vector<Term> pending_;
  size_t bound_count_ = 0;
  Term subject_;
};

}  // namespace lnf
