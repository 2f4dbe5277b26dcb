#include "stdlib/logic/prover/table_reader.h"

#include <cassert>
#include <vector>

namespace lnf::logic {

// Takes a share in the work for an incomplete table. Returns the leaf for the reader's frame.
Word TableReader::Attach(Table& table) {
  if (table.is_complete()) return kNone;
  TablePool& pool = TablePool::Of(table);
  if (proof_.findings.pool == nullptr) proof_.findings.pool = &pool;
  if (&Pool() != &pool) Pool().Absorb(pool);
  return proof_.branch.owner == nullptr ? store_.ImportLeaf(table.term()) : kNone;
}

bool TableReader::DependsOnOwner(const Table& table) const {
  const Table* const owner = proof_.branch.owner;
  if (owner == nullptr) return false;
  const uint64_t component = table.progress().component;
  return owner == &table || (component != 0 && component == owner->progress().component);
}

// A table's branch leaves a consumer and goes on to its alternatives, which that table may need. A
// search's own branch waits where it is, and so keeps the order of its answers.
Flow TableReader::Starve(Table& table, Word frame, uint32_t cursor, uint32_t* sleepers) {
  assert(proof_.trials == 0);
  const bool is_choice = IdOf(*store_.Fields(frame)) == kConsume;
  if (Table* const owner = proof_.branch.owner) {
    Pool().Suspend(*owner, table, store_, frame, cursor, sleepers);
    if (is_choice) store_.PopChoice();
    return kFail;
  }
  store_.next = is_choice ? kNone : frame;
  proof_.table = &table;
  return Leave(Outcome::kStarved);
}

Flow TableReader::Read(Table& table, std::span<const Word> targets, Positions columns, Terms key) {
  Word index = kNone;
  Word number = kNone;
  if (columns != 0) {
    AnswerIndex& rows = table.IndexOn(columns);
    if (!table.is_complete()) table.Touch();
    const uint32_t found = table.is_complete() ? rows.Find(key) : rows.Insert(key);
    if (found == kNoRow) return kFail;
    index = Disguise(&rows);
    number = WordOf(Term::Small(found));
  }
  const Word leaf = Attach(table);
  store_.PushChoice(
      store_.Make(kConsume, {store_.next, Disguise(&table), kNone, leaf, index, number}, targets));
  return ReadNext();
}

Flow TableReader::ReadNext() {
  Choice& choice = store_.choice();
  const Word frame = choice.frame;
  const Cell cell = CellOf(frame);
  Table& table = *Reveal<Table>(store_[cell + kTableField]);
  auto* const index = store_[cell + kIndexField] == kNone
                          ? nullptr
                          : Reveal<AnswerIndex>(store_[cell + kIndexField]);
  const auto key = static_cast<uint32_t>(TermOf(store_[cell + kKeyField]).small());
  const auto next = [&] {
    if (index != nullptr) return index->Next(key, choice.cursor);
    return choice.cursor < table.size() ? choice.cursor : kNoRow;
  };
  uint32_t row = next();
  for (; row != kNoRow && table.truth(row) == Truth::kFalse; row = next()) choice.cursor = row + 1;

  if (row == kNoRow) {
    if (!table.is_complete()) {
      if (proof_.branch.owner == &table && Pool().Flush()) return kFail;
      uint32_t& sleepers = index != nullptr ? index->sleepers(key) : table.progress().sleepers;
      return Starve(table, frame, choice.cursor, &sleepers);
    }
    store_.PopChoice();
    return table.problem() ? reporter_.Inherit(table.problem()) : kFail;
  }
  const bool is_true = table.truth(row) == Truth::kTrue;
  if ((!is_true || table.aggregates()) && !table.is_complete() && !DependsOnOwner(table)) {
    return Starve(table, frame, choice.cursor, nullptr);
  }
  choice.cursor = row + 1;
  const bool is_the_row = index != nullptr && index->columns() == AllPositions(table.variables());
  if (table.is_complete() ? next() == kNoRow && !table.problem() : is_the_row && is_true) {
    store_.PopChoice();
  }

  ++proof_.branch.chores;
  store_.next = store_[cell + 1];
  workspace_.variables.clear();
  const Terms answer = table[row];
  for (Cell i = 0; i < table.variables(); ++i) {
    const Word target = store_[cell + kFirstColumnField + i];
    if (target == kNone) continue;
    Word value = IsWord(answer[i]) ? WordOf(answer[i]) : transfer_.Thaw(answer[i]);
    if (IsStructure(value) && IdOf(*store_.Fields(value)) == workspace_.provided) {
      value = AssumeConditions(value);
    }
    // An answer's variables are new, so this needs no occurs check.
    unifier_.Bind(store_.Dereference(target), value);
  }
  return is_true ? kProceed : Assume({&table, row});
}

// See Recorder::WithConditions.
Word TableReader::AssumeConditions(Word provided) {
  for (Cell i = 2; i <= SizeOf(*store_.Fields(provided)); ++i) {
    const Word* fields = store_.Fields(unifier_.Open(store_.Fields(provided)[i]));
    const std::vector<Word> parts(fields + 1, fields + 1 + SizeOf(fields[0]));
    workspace_.pending.push_back(
        parts.size() == 1 ? parts[0] : store_.MakeCall(parts[0], std::span(parts).subspan(1)));
  }
  return store_.Fields(provided)[1];
}

Flow TableReader::Refute(Table& table) {
  assert(table.variables() == 0);
  const Word leaf = Attach(table);
  return Refute(store_.Make(kRefute, {store_.next, Disguise(&table), kNone, leaf}));
}

Flow TableReader::Refute(Word frame) {
  Table& table = *Reveal<Table>(store_.Fields(frame)[kTableField]);
  if (!table.is_complete()) {
    if (!DependsOnOwner(table)) return Starve(table, frame, 0, nullptr);
    TablePool::Depend(*proof_.branch.owner, table);
    return Assume({&table});
  }
  if (table.problem()) return reporter_.Inherit(table.problem());
  return table.truth() == Truth::kUndefined ? Assume({&table})
                                            : Succeed(table.truth() == Truth::kFalse);
}

Flow TableReader::Await(Table& table) {
  const Word leaf = Attach(table);
  return Await(store_.Make(kAwait, {store_.next, Disguise(&table), kNone, leaf}));
}

Flow TableReader::Await(Word frame) {
  Table& table = *Reveal<Table>(store_.Fields(frame)[kTableField]);
  return IsPastWaiting(table) ? kProceed : Starve(table, frame, 0, nullptr);
}

Flow TableReader::Assume(Literal literal) {
  waits_.Delay(literal);
  return kProceed;
}

}  // namespace lnf::logic
