#include "stdlib/logic/prover/recorder.h"

#include <algorithm>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "stdlib/logic/tables/cycles.h"

namespace lnf::logic {
namespace {

constexpr uint64_t kRecursion = 32;  // calls

}  // namespace

// A disequality waits for one variable only, so another may have decided it.
std::vector<Word> Recorder::Obstacles() {
  std::vector<Word> waits = waits_.Waits();
  std::erase_if(waits, [this](Word wait) {
    const Word goal = store_.View(store_.Fields(wait)[kGoalField]);
    const bool is_moot =
        IsCallOf(goal, workspace_.unless, 1) ||
        (disequality_.Is(goal) && disequality_.Judge(goal).kind == Disequality::Verdict::kDiffer);
    if (is_moot) waits_.End(wait);
    return is_moot;
  });
  return waits;
}

Flow Recorder::ReportObstacle(Word wait) {
  if (const std::optional<Literal> literal = waits_.LiteralOf(wait))
    return reporter_.ReportUndefined(*literal);
  return reporter_.ReportUndecided(store_.Fields(wait)[kGoalField],
                                   store_.Fields(wait)[kVariableField]);
}

Flow Recorder::Answer(Word frame) {
  if (store_.waiting != kNone) {
    const std::vector<Word> obstacles = Obstacles();
    if (!obstacles.empty()) return ReportObstacle(obstacles.front());
  }
  const Word answer = store_.View(store_.Fields(frame)[3]);
  const bool is_distinct = proof_.findings.query != nullptr && proof_.findings.query->is_distinct();
  const uint32_t steps = proof_.steps;
  uint64_t chores = 0;
  if (IsImmediate(answer)) {
    proof_.term = TermOf(answer);
  } else if (!is_distinct) {
    proof_.term = IsLeaf(answer) ? store_.Leaf(answer) : transfer_.Export(answer, 1);
  } else {
    if (store_.Fields(frame)[2] == WordOf(kFalse))
      proof_.branch.chores_before_answer = proof_.branch.chores;
    if (normaliser_.Settles(answer, frame)) return kProceed;
    chores =
        proof_.branch.chores - std::min(proof_.branch.chores, proof_.branch.chores_before_answer);
    transfer_.Freeze({&answer, 1});
    proof_.term = workspace_.terms[0];
  }
  // Making an answer counts against a branch only where recursion may make ever larger ones.
  proof_.branch.chores -= chores;
  if (proof_.branch.calls >= kRecursion) proof_.branch.calls += chores + proof_.steps - steps;
  TermIndex& seen = proof_.findings.seen;
  if (const size_t before = seen.size(); is_distinct && seen.Insert(proof_.term) != before)
    return kFail;
  if (workspace_.IsOpen(proof_.term)) proof_.term = transfer_.Export(answer, 1);
  store_.next = kNone;
  return Leave(Outcome::kAnswer);
}

// Goals that still wait go into the answer, for the caller to decide: the first variable becomes
// `provided variable goal...`, where a goal is a TUPLE of itself, or of a call's parts.
Word Recorder::WithConditions(Word variables, std::span<const Word> waits) {
  std::vector<Word> goals;
  for (const Word wait : waits) {
    const Word goal = store_.View(store_.Fields(wait)[kGoalField]);
    std::vector<Word> parts = {goal};
    if (store_.IsCall(goal)) {
      const Word* fields = store_.NodeFields(goal);
      parts.assign(fields + kFunctionField, fields + 1 + SizeOf(fields[0]));
    }
    goals.push_back(store_.Make(known::kTuple, {}, parts));
    waits_.End(wait);
  }
  const Word* fields = store_.Fields(variables);
  std::vector<Word> row(fields + 1, fields + 1 + SizeOf(fields[0]));
  row[0] = store_.Make(workspace_.provided, {row[0]}, goals);
  return store_.Make(known::kTuple, {}, row);
}

// Makes a set of the conditions of a frozen term. Else a cycle would add the same one for ever.
Term Recorder::WithoutRepeats(Term frozen) {
  constexpr ptrdiff_t kFirstGoal = 2;
  if (!workspace_.IsOpen(frozen) || frozen.hd() != Term::Symbol(workspace_.provided)) return frozen;
  std::vector<Term> parts(frozen.node()->span().begin(), frozen.node()->span().end());
  std::ranges::sort(parts.begin() + kFirstGoal, parts.end(), {}, CanonicalHash);
  parts.erase(std::unique(parts.begin() + kFirstGoal, parts.end()), parts.end());
  return Intern(heap_, Construct(heap_, workspace_.open, parts));
}

Flow Recorder::Record(Word frame) {
  Table& table = *proof_.branch.owner;
  Word row = store_.Fields(frame)[3];
  std::vector<Literal> literals;
  if (store_.waiting != kNone) {
    std::vector<Word> conditions;
    for (const Word wait : Obstacles()) {
      const std::optional<Literal> literal = waits_.LiteralOf(wait);
      literal ? literals.push_back(*literal) : conditions.push_back(wait);
    }
    if (!conditions.empty()) {
      // No caller can bind a free variable, nor one that the call does not have.
      const auto is_hopeless = [&](Word wait) {
        return table.variables() == 0 || table.aggregates() ||
               IsLeaf(store_.Fields(wait)[kVariableField]);
      };
      const auto hopeless = std::ranges::find_if(conditions, is_hopeless);
      if (hopeless != conditions.end()) return ReportObstacle(*hopeless);
      row = WithConditions(row, conditions);
      frame = store_.Make(kRecord, {kNone, WordOf(kFalse), row});
    }
  }

  const Cell width = SizeOf(*store_.Fields(row));
  std::vector<Term>& answer = workspace_.terms;
  answer.clear();
  for (Cell i = 1; i <= width; ++i) {
    const Term value = normaliser_.CanonicalAtOnce(store_.View(store_.Fields(row)[i]));
    if (!value) break;
    answer.push_back(value);
  }
  if (answer.size() < width) {
    if (normaliser_.Settles(row, frame)) return kProceed;
    transfer_.Freeze({store_.Fields(row) + 1, width});
    answer[0] = WithoutRepeats(answer[0]);
  }
  if (table.aggregates() && (!literals.empty() || workspace_.IsOpen(answer.back()))) {
    return reporter_.Inherit(
        StuckCall(heap_, workspace_, table,
                  literals.empty()
                      ? "an answer leaves a variable in its last argument, which cannot be ordered"
                      : "its best answer depends on a cycle through negation"));
  }
  Pool().Record(table, answer, literals);
  return table.is_complete() ? Leave(Outcome::kExhausted) : kFail;
}

}  // namespace lnf::logic
