// Goals that wait for a variable, and the messages for a branch that cannot be decided.
#include <algorithm>
#include <string>

#include "runtime/memory/build.h"
#include "stdlib/logic/prover.h"
#include "stdlib/logic/query.h"
#include "stdlib/logic/search.h"

namespace lnf::logic {

Prover::Flow Prover::Wait(Word goal, Word variable) {
  if (IsReference(variable)) {
    const Word watched = NodeAt(CellOf(store_.Make(kWatched, {kNone, kNone})));
    store_.Set(CellOf(variable), watched);
    variable = watched;
  }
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

void Prover::Wake(Word wait) {
  std::vector<Word>& pending = workspace_.pending;
  const auto before = std::ssize(pending);
  for (; wait != kNone; wait = store_.Fields(wait)[kEarlierOnItField]) {
    pending.push_back(store_.Fields(wait)[kGoalField]);
    store_.Set(CellOf(wait) + kGoalField, kNone);
  }
  std::reverse(pending.begin() + before, pending.end());
}

// The waits that have not woken, oldest first. It unlinks the others.
std::vector<Word> Prover::Waits() {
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

// The set's own variables go by their names.
Term Prover::NameOf(Word variable, size_t number) {
  const uint32_t count = store_.named == kNone ? 0 : SizeOf(*store_.Fields(store_.named));
  for (uint32_t i = 0; i < count; ++i) {
    if (store_.View(store_.Fields(store_.named)[i + 1]) != variable) continue;
    const std::string name(search_.query().name(i));
    if (name != "?") return Term::Variable(heap_.symbols().Intern(name));
  }
  return Term::Numbered(number + 1);
}

Prover::Flow Prover::ReportUndecided(Word goal, Word variable) {
  if (trials_ != 0) return Leave(Outcome::kPaused);
  if (search_.has_problem()) return kFail;
  Term name = IsLeaf(variable) ? store_.Leaf(variable) : Term::Numbered(1);
  Export(goal, [&](Word each, size_t number) {
    if (each == variable) name = NameOf(each, number);
    return kNil;
  });
  const std::string text = name.IsNumbered() ? "?_" + std::to_string(name.payload())
                                             : std::string(heap_.symbols()[name.symbol()].name);
  std::string reason = "it cannot be decided while " + text + " is unbound";
  if (IsLeaf(variable) && !name.IsNumbered()) {
    reason += "; that variable is free, and ∃(" + text + ") would make it the set's own";
  }
  return Report(goal, reason);
}

Prover::Flow Prover::Report(Word goal, const std::string& reason) {
  if (trials_ != 0) return Leave(Outcome::kPaused);
  if (search_.has_problem()) return kFail;
  search_.Report(StuckAs(goal, reason));
  return kFail;
}

Term Prover::StuckAs(Word goal, std::string_view reason) {
  const Term term = Export(goal, [this](Word each, size_t number) { return NameOf(each, number); });
  return Stuck(heap_, Head(term), lnf::Arguments(term), reason);
}

}  // namespace lnf::logic
