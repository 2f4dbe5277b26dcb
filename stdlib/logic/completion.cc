// The tables of a search. A branch that has used all answers of a table sleeps until there are
// more. A table is complete once none of its branches can run, nor any of a table that they sleep
// on.
#include <utility>

#include "stdlib/logic/proof_search.h"

namespace lnf::logic {

Table& ProofSearch::TableFor(Predicate& predicate, Term call, size_t variables) {
  if (Table* table = predicate.FindTable(call)) return *table;
  if (Table* table = tables_.Find(call)) return *table;
  Table& table = *heap_.Make<Table>(predicate, call, variables);
  tables_.Add(table);
  incomplete_.push_back(&table);
  Branch& branch = NewBranch(&table);
  branch.store.next = branch.store.Make(kGenerate, {kNone});
  Enqueue(branch);
  return table;
}

void ProofSearch::Record(Table& table, Terms answer) {
  const size_t bytes = table.Bytes();
  if (table.is_complete() || !table.Add(answer)) return;
  uncounted_bytes_ += table.Bytes() - bytes;
  for (Branch* sleeper : table.sleepers) {
    if (sleeper->owner != nullptr) {
      ++sleeper->owner->awake;
      ++awake_;
    }
    sleeper->is_asleep = false;
    Enqueue(*sleeper);
  }
  table.sleepers.clear();
  // A call without variables has no other answer.
  if (table.variables() == 0 && answer[0] == kNil) Complete(table);
}

void ProofSearch::Starve(Table& table) {
  Branch& branch = *current_;
  if (turn_ == Turn::kExtra) {
    lag_ = 0;
    current_ = nullptr;
  } else if (branch.store.choices() == 1) {
    Sleep(*std::exchange(current_, nullptr), table);
  } else if (branch.owner != nullptr) {
    // The table may need what the older alternatives find.
    Branch& reader = NewBranch(branch.owner);
    branch.store.SplitNewest(reader.store);
    uncounted_bytes_ += reader.store.Bytes();
    Sleep(reader, table);
  } else {
    // No table needs this branch, so it saves the copy and waits as it would for a function.
    const uint64_t share = 1 + (clock_ - branch.last_turn) / (1 + Queued());
    branch.chores += share;
    branch.debt -= static_cast<int64_t>(share);
    EndTurn();
  }
}

void ProofSearch::Sleep(Branch& branch, Table& table) {
  table.sleepers.push_back(&branch);
  if (branch.owner != nullptr && branch.owner != &table && branch.slept_on != &table) {
    branch.owner->needs.push_back(&table);
  }
  branch.slept_on = &table;
  branch.is_asleep = true;
  Rest(branch);
}

void ProofSearch::Rest(Branch& branch) {
  if (branch.owner == nullptr) return;
  --awake_;
  if (--branch.owner->awake == 0) resting_.push_back(branch.owner);
}

void ProofSearch::CompleteWhatIsIdle() {
  if (awake_ == 0) {
    for (Table* table : incomplete_) Complete(*table);
    incomplete_.clear();
    resting_.clear();
  }
  std::vector<Table*> group;
  while (!resting_.empty()) {
    Table& table = *resting_.back();
    resting_.pop_back();
    if (table.is_complete() || table.awake != 0 || !IsIdle(table, group)) continue;
    for (Table* member : group) Complete(*member);
  }
}

// Gathers the incomplete tables that this one rests on. It gives up rather than cost more than the
// search has: such tables are completed later, when all are idle.
bool ProofSearch::IsIdle(Table& table, std::vector<Table*>& group) {
  group.assign(1, &table);
  table.is_visited = true;
  bool is_idle = true;
  for (size_t i = 0; i < group.size() && is_idle; ++i) {
    for (Table* needed : group[i]->needs) {
      is_idle = ++completion_work_ < clock_ && (needed->is_complete() || needed->awake == 0);
      if (!is_idle) break;
      if (needed->is_complete() || needed->is_visited) continue;
      group.push_back(needed);
      needed->is_visited = true;
    }
  }
  for (Table* member : group) member->is_visited = false;
  return is_idle;
}

void ProofSearch::Complete(Table& table) {
  if (table.is_complete()) return;
  table.Complete();
  for (Branch* sleeper : std::exchange(table.sleepers, {})) {
    if (sleeper->owner != nullptr && sleeper->owner->awake == 0) resting_.push_back(sleeper->owner);
    Discard(*sleeper);
  }
  // After a stuck branch a table may lack answers, which only this search will say.
  if (!problem_) table.predicate().Publish(table);
}

}  // namespace lnf::logic
