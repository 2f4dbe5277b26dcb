// Between the solver's words and the machine's terms. Each walk leaves the variables that it met in
// Workspace::variables.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "stdlib/logic/prover/proof.h"

namespace lnf::logic {

class Transfer : ProverPart {
 public:
  explicit Transfer(Proof& proof) : ProverPart(proof) {}

  // The graph of a word, with the term that `name` gives for each variable and its number.
  Term Export(Word word, const std::function<Term(Word, size_t)>& name);
  Term Export(Word word, uint64_t first_number);
  // Canonical terms, in workspace_.terms, that are the same for settled words that differ only in
  // their variables' names. Variable n is `open n`, and what holds a variable is `open head
  // field...`.
  void Freeze(std::span<const Word> words);
  // The inverse. It adds to workspace_.variables, so clear that first.
  Word Thaw(Term frozen);
  bool IsConstructor(Word word) const;
  Word Apply(Word function, std::span<const Word> arguments);

 private:
  template <bool kCanonical, typename Variable, typename Compound>
  void Fold(std::span<const Word> roots, bool keeps_twins, Variable variable, Compound compound);
  template <typename Name>
  Term Rebuild(Word word, bool keeps_twins, Name name);
};

}  // namespace lnf::logic
