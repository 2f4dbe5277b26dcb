#include "stdlib/logic/prover/wait_list.h"

#include <algorithm>
#include <string>

#include "runtime/memory/build.h"
#include "stdlib/logic/rules/query.h"

namespace lnf::logic {

Word WaitList::Watch(Word variable) {
  if (!IsReference(variable)) return variable;
  const Word watched = NodeAt(CellOf(store_.Make(kWatched, {kNone, kNone})));
  store_.Set(CellOf(variable), watched);
  return watched;
}

void WaitList::Delay(Literal literal) {
  const Word table = store_.ImportLeaf(literal.table->term());
  Wait(store_.Make(kDelay, {table, WordOf(Term::Small(literal.row))}), kNone);
}

std::optional<Literal> WaitList::LiteralOf(Word wait) {
  if (store_.Fields(wait)[kVariableField] != kNone) return {};
  const Word* fields = store_.Fields(store_.Fields(wait)[kGoalField]);
  return Literal{As<Table>(store_.Leaf(fields[1])),
                 static_cast<uint32_t>(TermOf(fields[2]).small())};
}

Flow WaitList::Wait(Word goal, Word variable) {
  variable = Watch(variable);
  // Those that have woken are dropped from the list of all whenever it may have doubled.
  int64_t countdown = 0;
  if (store_.waiting != kNone) {
    countdown = TermOf(store_.Fields(store_.waiting)[kCountdownField]).small() - 1;
  }
  if (countdown < 0) countdown = 8 + static_cast<int64_t>(Waits().size());
  const Word earlier = IsNode(variable) ? store_.NodeFields(variable)[kWaitsField] : kNone;
  store_.waiting =
      store_.Make(kWait, {goal, variable, earlier, store_.waiting, WordOf(Term::Small(countdown))});
  if (IsNode(variable)) store_.Set(PlaceOf(variable) + kWaitsField, store_.waiting);
  return kProceed;
}

void WaitList::Wake(Word wait) {
  std::vector<Word>& pending = workspace_.pending;
  const auto before = std::ssize(pending);
  for (; wait != kNone; wait = store_.Fields(wait)[kEarlierOnItField]) {
    if (store_.Fields(wait)[kGoalField] == kNone) continue;
    pending.push_back(store_.Fields(wait)[kGoalField]);
    End(wait);
  }
  std::reverse(pending.begin() + before, pending.end());
}

// The waits that have not woken, oldest first. It unlinks the others.
std::vector<Word> WaitList::Waits() {
  std::vector<Word> waits;
  for (Word wait = store_.waiting; wait != kNone; wait = store_.Fields(wait)[kEarlierField]) {
    if (store_.Fields(wait)[kGoalField] != kNone) waits.push_back(wait);
  }
  std::ranges::reverse(waits);
  store_.waiting = kNone;
  for (const Word wait : waits) {
    if (store_.Fields(wait)[kEarlierField] != store_.waiting) {
      store_.Set(CellOf(wait) + kEarlierField, store_.waiting);
    }
    store_.waiting = wait;
  }
  return waits;
}

}  // namespace lnf::logic
