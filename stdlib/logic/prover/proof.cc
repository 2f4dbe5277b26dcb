#include "stdlib/logic/prover/proof.h"

#include <algorithm>

namespace lnf::logic {

void Findings::Trace(Tracer& tracer) {
  for (const Foreign* foreign : std::initializer_list<const Foreign*>{query, pool}) {
    Term term = foreign == nullptr ? Term() : foreign->term();
    tracer.Visit(term);
  }
  tracer.Visit(problem);
  seen.Trace(tracer);
  kept.Trace(tracer);
}

void ProverPart::Push(Shape shape, std::initializer_list<Word> fields) {
  store_.next = store_.Make(shape, {store_.next}, fields);
}

Predicate* ProverPart::LoadPredicate(SymbolId symbol) {
  const size_t bank = proof_.registers == workspace_.banks[0].data() ? 0 : 1;
  Predicate* predicate = Predicate::Of(heap_, workspace_, symbol);
  FindRegisters(bank);
  return predicate;
}

void ProverPart::FindRegisters(size_t bank) {
  proof_.registers = workspace_.banks[bank].data();
  proof_.spare = workspace_.banks[1 - bank].data();
}

void ProverPart::Keep(const Predicate& predicate) {
  TermVector& kept = proof_.branch.owner == nullptr ? proof_.findings.kept : Pool().kept();
  if (std::ranges::find(kept.span(), predicate.term()) == kept.span().end()) {
    kept.push_back(predicate.term());
  }
}

Predicate* ProverPart::LoadGoal(Word goal) {
  const Word header = IsStructure(goal) ? *store_.Fields(goal) : Header(TermOf(goal).symbol(), 0);
  proof_.predicate = LoadPredicate(IdOf(header));
  if (proof_.predicate == nullptr || proof_.predicate->arity() != SizeOf(header)) return nullptr;
  Keep(*proof_.predicate);
  if (IsStructure(goal)) std::copy_n(store_.Fields(goal) + 1, SizeOf(header), proof_.registers);
  return proof_.predicate;
}

Word ProverPart::GoalFrame(Word next, Word goal, const Predicate* predicate) {
  if (predicate == nullptr) return store_.Make(kSolve, {next, goal});
  if (IsStructure(goal)) std::copy_n(store_.Fields(goal) + 1, predicate->arity(), proof_.registers);
  return store_.Make(kEnter, {next, Disguise(predicate)}, {proof_.registers, predicate->arity()});
}

TablePool& ProverPart::Pool() {
  TablePool*& pool = proof_.findings.pool;
  pool = pool == nullptr ? heap_.Make<TablePool>(heap_, workspace_) : &pool->Root();
  return *pool;
}

}  // namespace lnf::logic
