#include "stdlib/logic/prover/reporter.h"

#include <string>

#include "runtime/memory/build.h"
#include "stdlib/logic/tables/cycles.h"

namespace lnf::logic {

// The set's own variables go by their names.
Term Reporter::NameOf(Word variable, size_t number) {
  const uint32_t count = store_.named == kNone ? 0 : SizeOf(*store_.Fields(store_.named));
  for (uint32_t i = 0; i < count; ++i) {
    if (store_.View(store_.Fields(store_.named)[i + 1]) != variable) continue;
    const std::string name(proof_.findings.query->name(i));
    if (name != "?") return Term::Variable(heap_.symbols().Intern(name));
  }
  return Term::Numbered(number + 1);
}

Flow Reporter::ReportUndecided(Word goal, Word variable) {
  if (proof_.trials != 0) return Leave(Outcome::kPaused);
  if (has_problem()) return kFail;
  Term name = IsLeaf(variable) ? store_.Leaf(variable) : Term::Numbered(1);
  transfer_.Export(goal, [&](Word each, size_t number) {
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

Flow Reporter::Report(Word goal, const std::string& reason) {
  if (proof_.trials != 0) return Leave(Outcome::kPaused);
  if (has_problem()) return kFail;
  Note(StuckAs(goal, reason));
  return kFail;
}

Term Reporter::StuckAs(Word goal, std::string_view reason) {
  const Term term =
      transfer_.Export(goal, [this](Word each, size_t number) { return NameOf(each, number); });
  return Stuck(heap_, Head(term), lnf::Arguments(term), reason);
}

// For kBusy, kStuck and kHeld. The first frame is what to try again.
Flow Reporter::Halt(Forced forced) {
  proof_.leaf = forced.word;
  proof_.term = store_.Leaf(proof_.leaf);
  if (forced.status == Forced::kStuck && proof_.trials == 0) {
    Note(proof_.term);
    return kFail;
  }
  return Leave(forced.status == Forced::kBusy ? Outcome::kBusy : Outcome::kHeld);
}

void Reporter::Announce() {
  const Term head = Term::Symbol(proof_.predicate->symbol());
  if (proof_.predicate->arity() == 0 || !proof_.watcher->WantsArguments(head))
    return proof_.watcher->OnEvent(head, {});
  // Watching changes neither the count of steps nor what is reduced.
  const uint32_t steps = proof_.steps;
  const Moment moment = store_.Mark();
  const Term call =
      transfer_.Export(store_.Make(proof_.predicate->symbol(), {}, Arguments()),
                       [this](Word variable, size_t n) { return NameOf(variable, n); });
  store_.Restore(moment);
  store_.Unmark();
  proof_.steps = steps;
  proof_.watcher->OnEvent(head, lnf::Arguments(call));
}

bool Reporter::has_problem() const {
  const Table* const owner = proof_.branch.owner;
  return static_cast<bool>(owner != nullptr ? owner->problem() : proof_.findings.problem);
}

void Reporter::Note(Term stuck) {
  if (has_problem()) return;
  if (proof_.branch.owner != nullptr) return proof_.branch.owner->Report(stuck);
  proof_.findings.problem = stuck;
}

Flow Reporter::Inherit(Term problem) {
  if (proof_.trials != 0) return Leave(Outcome::kPaused);
  if (problem.IsVariable()) {
    proof_.term = problem;
    return Leave(Outcome::kHeld);
  }
  Note(problem);
  return kFail;
}

Flow Reporter::ReportUndefined(Literal literal) {
  return has_problem() ? kFail : Inherit(UndefinedGoal(heap_, workspace_, literal));
}

Flow Reporter::Suspend(Word goal, Forced forced) {
  if (forced.status == Forced::kWaiting) return waits_.Wait(goal, forced.word);
  Push(kSolve, {goal});
  return Halt(forced);
}

}  // namespace lnf::logic
