// The code that chooses among few clauses. The set of those that are left is known at each place in
// it, so the choice is a tree of tests.
#include <bit>
#include <cstddef>

#include "stdlib/logic/native/rule_emitter.h"

namespace lnf::logic {
namespace {

constexpr size_t kMostSelections = 2000;
constexpr size_t kNoColumn = SIZE_MAX;

}  // namespace

// Goes on with the clauses in `set`, using the columns from that one on.
Label RuleEmitter::Select(const Predicate& predicate, size_t column, uint32_t set) {
  if (set == 0) return fail_;
  const auto& columns = predicate.columns();
  while (column < columns.size() && (set & ~columns[column].open) == 0) ++column;
  if (column >= columns.size() || std::has_single_bit(set)) column = kNoColumn;
  const std::tuple key(&predicate, column, set);
  if (const auto found = selections_.find(key); found != selections_.end()) return found->second;
  if (selections_.size() == kMostSelections) return Leave(kChoose, &predicate, set);
  return selections_[key] = Later([=, &predicate, this] {
           column == kNoColumn ? Sift(predicate, set) : Discriminate(predicate, column, set);
         });
}

void RuleEmitter::Discriminate(const Predicate& predicate, size_t column, uint32_t set) {
  const auto& [argument, fields, open, keyed] = predicate.columns()[column];
  const Label unknown = Select(predicate, column + 1, set);
  const Label otherwise = Select(predicate, column + 1, set & open);
  const Label lazy = Leave(kSelect, &predicate);
  Cases atoms;
  Cases structures;
  for (const auto& [key, clauses] : keyed) {
    if ((set & clauses & ~open) == 0 || IsSeen(key)) continue;
    (IsWord(TermOf(key)) ? atoms : structures)[key] = Select(predicate, column + 1, set & clauses);
  }
  a_.Move(kA, Slot(Register(argument)));
  Dereference(kA, unknown);
  if (fields.empty()) a_.Store(Slot(Register(argument)), kA);
  // Earlier columns have shown that each term on the way is unbound, or has the right header.
  for (const uint32_t field : fields) {
    a_.Move(kA, Field(kA, field + 1));
    Dereference(kA, unknown);
  }
  const Label no_structure = a_.NewLabel();
  IfStructure(kA, no_structure, false);
  a_.Move(kA, Field(kA, 0));
  a_.Compute(Arithmetic::kAnd, kA, kA, ~kHeaderFlags);
  Switch(structures, otherwise);
  a_.Bind(no_structure);
  IfNodeOrLeaf(kA, lazy);
  Switch(atoms, otherwise);
}

// As Prover::Sift: a choice point is left only if the first two clauses pass their guards.
void RuleEmitter::Sift(const Predicate& predicate, uint32_t set) {
  const uint32_t rest = set & (set - 1);
  if (rest != 0) {
    const Label unsure = Leave(kChoose, &predicate, set);
    for (const int clause : {std::countr_zero(rest), std::countr_zero(set)}) {
      if ((predicate.guarded() >> clause & 1) == 0) continue;
      Guard(*predicate.rule(clause), Select(predicate, kNoColumn, set - (1U << clause)), unsure);
    }
    PushChoice(predicate, rest, unsure);
  }
  Enter(predicate, std::countr_zero(set));
}

void RuleEmitter::PushChoice(const Predicate& predicate, uint32_t rest, Label full) {
  retries_[&predicate][rest] = Select(predicate, kNoColumn, rest);
  const size_t cells = predicate.arity() + 3;
  Reserve(cells, full);
  a_.Move(kOther, at_.choices.end);
  a_.Branch(Condition::kEqual, kOther, at_.choices.limit, full);
  a_.Store(NewCell(0), Header(kResolve, cells - 1));
  a_.Store(NewCell(1), at_.next);
  a_.Store(NewCell(2), Disguise(&predicate));
  for (uint32_t i = 0; i < predicate.arity(); ++i) a_.Store(NewCell(i + 3), Slot(Register(i)));
  Commit(kA, cells);

  const auto in_choice = [](size_t offset, uint8_t bytes = 4) {
    return native::At(kOther, offset, bytes);
  };
  a_.Store(in_choice(offsetof(Choice, frame), 8), kA);
  a_.Store(in_choice(offsetof(Choice, cursor)), rest);
  a_.Compute(Arithmetic::kShiftRight, kA, kTop, 3);
  a_.Store(in_choice(offsetof(Choice, moment.top)), kA);
  a_.Store(at_.fence, kA);
  a_.Store(in_choice(offsetof(Choice, moment.waiting), 8), at_.waiting);
  a_.Move(kA, at_.trail.end);
  a_.Compute(Arithmetic::kSubtract, kA, kA, at_.trail.begin);
  a_.Compute(Arithmetic::kShiftRight, kA, kA, std::countr_zero(sizeof(Change)));
  a_.Store(in_choice(offsetof(Choice, moment.trail)), kA);
  a_.Store(in_choice(offsetof(Choice, moment.leaves)), at_.leaves);
  a_.Move(kA, at_.depth);
  a_.Compute(Arithmetic::kAdd, kA, kA, 1);
  a_.Store(at_.depth, kA);
  a_.Store(in_choice(offsetof(Choice, moment.depth)), kA);
  a_.Compute(Arithmetic::kAdd, kOther, kOther, sizeof(Choice));
  a_.Store(at_.choices.end, kOther);
}

void RuleEmitter::Enter(const Predicate& predicate, uint32_t clause) {
  if (const Rule* rule = predicate.rule(clause)) {
    if (rule->has_goals) {
      a_.Move(kA, at_.calls);
      a_.Compute(Arithmetic::kAdd, kA, kA, 1);
      a_.Store(at_.calls, kA);
    }
    a_.Jump(starts_[rule]);
    return;
  }
  const Label hard = Leave(kChoose, &predicate, 1U << clause);
  for (uint32_t i = 0; i < predicate.arity(); ++i) {
    const Key key = predicate.keys(clause)[i];
    if (!IsWord(TermOf(key))) return a_.Jump(hard);
    a_.Move(kA, Slot(Register(i)));
    UnifyWithImmediate(key, hard);
  }
  a_.Jump(proceed_);
}

}  // namespace lnf::logic
