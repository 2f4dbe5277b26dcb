// Reading clauses and sets in the form that the compiler gives them. See compiler/lowering/logic.h.
#pragma once

#include <vector>

#include "runtime/memory/heap.h"
#include "runtime/term.h"
#include "stdlib/logic/store/word.h"

namespace lnf::logic {

inline std::vector<Term> Items(Term list) {
  std::vector<Term> items;
  for (; list.IsPair(); list = list.tl()) items.push_back(list.hd());
  return items;
}

inline bool IsValueSkeleton(Term skeleton) { return skeleton.IsPair() && skeleton.tl() == kNil; }
inline bool IsGeneratorSkeleton(Term skeleton) { return skeleton.IsConstruction(known::kTuple, 2); }

// The symbol that a skeleton applies, or kNone.
inline Word AppliedSymbol(Term skeleton) {
  if (!skeleton.IsPair() || !skeleton.tl().IsPair()) return kNone;
  const Term function = skeleton.hd();
  return IsValueSkeleton(function) && function.hd().IsSymbol() ? WordOf(function.hd()) : kNone;
}

inline bool IsConstructionSkeleton(Heap& heap, Term skeleton) {
  const Word symbol = AppliedSymbol(skeleton);
  return symbol != kNone && !heap.symbols()[TermOf(symbol).symbol()].IsFunction();
}

// Whether a value is a construction of words and such constructions, with only a few fields in all.
// Code matches or builds that itself, where a larger one is a leaf.
inline bool IsSmallStructure(Term value) {
  constexpr size_t kMostFields = 16;
  std::vector<Term> parts = {Follow(value)};
  for (size_t i = 0; i < parts.size(); ++i) {
    if (i != 0 && IsWord(parts[i])) continue;
    if (!parts[i].IsConstruction() || parts.size() + parts[i].node()->size() > kMostFields)
      return false;
    for (const Term field : parts[i].node()->span()) parts.push_back(Follow(field));
  }
  return true;
}

}  // namespace lnf::logic
