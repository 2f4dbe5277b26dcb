#include "stdlib/logic/prover/reporter.h"

#include <string>

#include "runtime/memory/build.h"

namespace lnf::logic {

// The set's own variables go by their names.
Term Reporter::NameOf(Word variable, size_t number) {
  const uint32_t count = store_.named == kNone ? 0 : SizeOf(*store_.Fields(store_.named));
  for (uint32_t i = 0; i < count; ++i) {
    if (store_.View(store_.Fields(store_.named)[i + 1]) != variable) continue;
    const std::string name(proof_.client.query().name(i));
    if (name != "?") return Term::Variable(heap_.symbols().Intern(name));
  }
  return Term::Numbered(number + 1);
}

Flow Reporter::ReportUndecided(Word goal, Word variable) {
  if (proof_.trials != 0) return Leave(Outcome::kPaused);
  if (proof_.client.has_problem()) return kFail;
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
  if (proof_.client.has_problem()) return kFail;
  proof_.client.Report(StuckAs(goal, reason));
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
    proof_.client.Report(proof_.term);
    return kFail;
  }
  return Leave(forced.status == Forced::kBusy ? Outcome::kBusy : Outcome::kHeld);
}

void Reporter::Announce() {
  const Term head = Term::Symbol(proof_.predicate->symbol());
  if (proof_.predicate->arity() == 0) return proof_.watcher->OnEvent(head, {});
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

}  // namespace lnf::logic
