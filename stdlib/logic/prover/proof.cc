#include "stdlib/logic/prover/proof.h"

namespace lnf::logic {

void ProverPart::Push(Shape shape, std::initializer_list<Word> fields) {
  store_.next = store_.Make(shape, {store_.next}, fields);
}

// Loading it may move the registers.
Predicate* ProverPart::LoadPredicate(SymbolId symbol) {
  const size_t bank = proof_.registers == workspace_.banks[0].data() ? 0 : 1;
  Predicate* predicate = Predicate::Of(heap_, workspace_, symbol);
  proof_.registers = workspace_.banks[bank].data();
  proof_.spare = workspace_.banks[1 - bank].data();
  return predicate;
}

Predicate* ProverPart::FindPredicate(SymbolId symbol) {
  Predicate* predicate = LoadPredicate(symbol);
  if (predicate != nullptr) proof_.client.Keep(*predicate);
  return predicate;
}

}  // namespace lnf::logic
