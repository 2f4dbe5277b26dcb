// Tabled calls. The first call of a pattern starts a branch that records answers in its table, and
// every call of it, that one too, reads the table through a choice point.
#include "stdlib/logic/prover/tabled_calls.h"

#include <algorithm>

#include "runtime/memory/build.h"

namespace lnf::logic {

Flow TabledCalls::CallTabled() {
  const SymbolId symbol = proof_.predicate->symbol();
  const Word call =
      Arguments().empty() ? WordOf(Term::Symbol(symbol)) : store_.Make(symbol, {}, Arguments());
  return LookUp(
      store_.Make(kLookUp, {store_.next, WordOf(kFalse), call, Disguise(proof_.predicate)}));
}

Flow TabledCalls::LookUp(Word frame) {
  const Word call = store_.Fields(frame)[3];
  if (normaliser_.Settles(call, frame)) return kProceed;
  transfer_.Freeze({&call, 1});
  Predicate& predicate = *Reveal<Predicate>(store_.Fields(frame)[4]);
  const Term frozen = workspace_.terms[0];
  if (proof_.trials != 0 && predicate.FindTable(frozen) == nullptr) return Leave(Outcome::kPaused);
  const Table& table = proof_.client.TableFor(predicate, frozen, workspace_.variables.size());
  store_.PushChoice(store_.Make(kConsume, {store_.next, Disguise(&table)}, workspace_.variables));
  return Consume();
}

Flow TabledCalls::StartTable() {
  const Table& table = *proof_.branch.owner;
  proof_.predicate = &table.predicate();
  workspace_.variables.clear();
  const Word call = unifier_.Open(transfer_.Thaw(table.call()));
  if (IsStructure(call))
    std::copy_n(store_.Fields(call) + 1, proof_.predicate->arity(), proof_.registers);
  if (workspace_.variables.empty()) workspace_.variables.push_back(WordOf(kNil));
  Push(kRecord, {WordOf(kFalse), store_.Make(known::kTuple, {}, workspace_.variables)});
  return kSelect;
}

// The store is at the moment of its newest choice point.
Flow TabledCalls::Consume() {
  Choice& choice = store_.choice();
  const Cell frame = CellOf(choice.frame);
  Table& table = *Reveal<Table>(store_[frame + 2]);
  const uint32_t number = choice.cursor;
  if (number == table.size() && !table.is_complete()) {
    proof_.table = &table;
    store_.next = kNone;
    return Leave(Outcome::kStarved);
  }
  if (++choice.cursor >= table.size() && table.is_complete()) store_.PopChoice();
  if (number == table.size()) return kFail;

  ++proof_.branch.chores;
  store_.next = store_[frame + 1];
  workspace_.variables.clear();
  const Terms answer = table[number];
  for (Cell i = 0; i < answer.size(); ++i) {
    Word value = IsWord(answer[i]) ? WordOf(answer[i]) : transfer_.Thaw(answer[i]);
    if (IsStructure(value) && IdOf(*store_.Fields(value)) == workspace_.provided) {
      value = AssumeConditions(value);
    }
    // The call's variables are distinct and unbound, and an answer's are new.
    if (i < table.variables()) unifier_.Bind(store_[frame + 3 + i], value);
  }
  return kProceed;
}

// Goals that still wait go into the answer, for the caller to decide: the first variable becomes
// `provided variable goal...`, where a goal is a TUPLE of itself, or of a call's parts.
Word TabledCalls::WithConditions(Word variables) {
  const std::vector<Word> waits = waits_.Waits();
  if (waits.empty()) return variables;
  std::vector<Word> goals;
  for (const Word wait : waits) {
    const Word goal = store_.View(store_.Fields(wait)[kGoalField]);
    std::vector<Word> parts = {goal};
    if (store_.IsCall(goal)) {
      const Word* fields = store_.NodeFields(goal);
      parts.assign(fields + kFunctionField, fields + 1 + SizeOf(fields[0]));
    }
    goals.push_back(store_.Make(known::kTuple, {}, parts));
  }
  const Word* fields = store_.Fields(variables);
  std::vector<Word> row(fields + 1, fields + 1 + SizeOf(fields[0]));
  row[0] = store_.Make(workspace_.provided, {row[0]}, goals);
  store_.waiting = kNone;
  return store_.Make(known::kTuple, {}, row);
}

Word TabledCalls::AssumeConditions(Word provided) {
  for (Cell i = 2; i <= SizeOf(*store_.Fields(provided)); ++i) {
    const Word* fields = store_.Fields(unifier_.Open(store_.Fields(provided)[i]));
    const std::vector<Word> parts(fields + 1, fields + 1 + SizeOf(fields[0]));
    workspace_.pending.push_back(
        parts.size() == 1 ? parts[0] : store_.MakeCall(parts[0], std::span(parts).subspan(1)));
  }
  return store_.Fields(provided)[1];
}

Flow TabledCalls::Record(Word frame) {
  Word row = store_.Fields(frame)[3];
  if (store_.waiting != kNone) {
    row = WithConditions(row);
    frame = store_.Make(kRecord, {kNone, WordOf(kFalse), row});
  }
  const Cell width = SizeOf(*store_.Fields(row));
  std::vector<Term>& answer = workspace_.terms;
  answer.clear();
  for (Cell i = 1; i <= width; ++i) {
    const Word value = store_.View(store_.Fields(row)[i]);
    if (!IsImmediate(value)) break;
    answer.push_back(TermOf(value));
  }
  if (answer.size() < width) {
    if (normaliser_.Settles(row, frame)) return kProceed;
    transfer_.Freeze({store_.Fields(row) + 1, width});
  }
  proof_.client.Record(*proof_.branch.owner, answer);
  return kFail;
}

}  // namespace lnf::logic
