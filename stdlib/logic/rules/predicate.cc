#include "stdlib/logic/rules/predicate.h"

#include <algorithm>
#include <numeric>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"
#include "stdlib/logic/rules/arithmetic_function.h"
#include "stdlib/logic/rules/skeleton.h"

namespace lnf::logic {

Predicate* Predicate::Of(Heap& heap, Workspace& workspace, SymbolId symbol) {
  const Symbol& record = heap.symbols()[symbol];
  if (record.role != Role::kPredicate || record.definition == nullptr) return nullptr;
  Definition& definition = *record.definition;
  if (!definition.memo_table) {
    const Term body = *definition.equations[0].body;
    Predicate* const predicate = Make(heap, workspace, symbol, Arguments(body.tl()));
    predicate->is_tabled_ = definition.memo;
    predicate->order_ = predicate->arity_ == 0 ? 0 : static_cast<int>(body.hd().small());
    definition.memo_table = heap.Keep(predicate->term());
  }
  return static_cast<Predicate*>(Foreign::Of(*definition.memo_table));
}

Predicate* Predicate::Make(Heap& heap, Workspace& workspace, SymbolId symbol, Terms clauses) {
  auto* predicate = heap.Make<Predicate>(heap, symbol);
  predicate->Load(workspace, clauses);
  return predicate;
}

void Predicate::Load(Workspace& workspace, Terms all) {
  arity_ = all[0].IsPair() ? Items(all[0].hd()).size() : Arguments(all[0]).size();
  heap_.Require(all.size() * (arity_ + 3) * sizeof(Word));
  workspace.ReserveRegisters(2 * size_t{arity_});
  tables_ = CallIndex(arity_);
  argument_indexes_.resize(arity_);
  clauses_.reserve(all.size());
  rule_of_.reserve(all.size());
  keys_.reserve(all.size() * arity_);
  for (const Term clause : all) {
    clauses_.push_back(clause);
    has_rules_ |= clause.IsPair();
    if (!clause.IsPair() &&
        (all.size() > kFew || std::ranges::none_of(Arguments(clause), IsSmallStructure))) {
      rule_of_.push_back(nullptr);
      for (const Term argument : Arguments(clause)) keys_.push_back(KeyOf(Follow(argument)));
    } else if (clause.IsPair()) {
      AddRule(workspace, Items(clause.hd()), Items(clause.tl()));
    } else {
      std::vector<Term> head;
      for (const Term argument : Arguments(clause)) head.push_back(Pair(heap_, argument, kNil));
      AddRule(workspace, head, {});
    }
  }
  all_.resize(all.size());
  std::iota(all_.begin(), all_.end(), 0);
  if (all.size() > kFew) return;
  for (const uint32_t clause : all_) {
    few_ |= 1U << clause;
    if (rule(clause) != nullptr && rule(clause)->is_guarded) guarded_ |= 1U << clause;
  }
  columns_ = ColumnsOf(*this);
}

void Predicate::AddRule(Workspace& workspace, Terms head, Terms goals) {
  rules_.push_back(Compile(heap_, workspace.each, head, goals));
  rule_of_.push_back(&rules_.back());
  // Native code may use as many again, for a callee's guard or the arguments of a call, and some
  // for a function's arithmetic.
  workspace.ReserveRegisters(2 * size_t{rules_.back().registers} + kMostInlined);
  for (const Term argument : head) keys_.push_back(KeyOfSkeleton(argument));
}

// A rule without a test of its own looks into its first call if a glance at each clause of that may
// show that it fails. That keeps a grammar from leaving a choice point for each token.
void Predicate::NoteLink(const Instruction& call) {
  const Predicate& callee = *call.callee;
  const auto may_fail_at_once = [](const Rule& rule) {
    return std::any_of(rule.start(), rule.first_goal(), [](const Instruction& i) {
      return (i.operation & (kMatchOp | kUnifyOp | kTestOp)) != 0;
    });
  };
  if (all_.size() == 1 || !has_few() || &callee == this || !callee.has_few() ||
      callee.is_tabled() || !std::ranges::all_of(callee.rules(), may_fail_at_once)) {
    return;
  }
  for (Rule& rule : rules_) {
    if (rule.first_goal() != &call || rule.is_guarded) continue;
    rule.looks_ahead = true;
    guarded_ |= 1U << (std::ranges::find(rule_of_, &rule) - rule_of_.begin());
  }
}

Key Predicate::KeyOfSkeleton(Term skeleton) const {
  if (IsValueSkeleton(skeleton)) return KeyOf(Follow(skeleton.hd()));
  if (!IsConstructionSkeleton(heap_, skeleton)) return kAnyKey;
  return Header(TermOf(AppliedSymbol(skeleton)).symbol(), Items(skeleton.tl()).size());
}

Key Predicate::KeyAt(uint32_t clause, std::span<const uint32_t> path) const {
  if (path.size() == 1) return keys(clause)[path[0]];
  Term term = clauses_[clause];
  if (term.IsPair()) {
    term = Items(term.hd())[path[0]];
    for (path = path.subspan(1); !path.empty() && !IsValueSkeleton(term); path = path.subspan(1)) {
      if (!IsConstructionSkeleton(heap_, term)) return kAnyKey;
      const std::vector<Term> fields = Items(term.tl());
      if (path[0] >= fields.size()) return kAnyKey;
      term = fields[path[0]];
    }
    if (path.empty()) return KeyOfSkeleton(term);
    term = Follow(term.hd());
  }
  for (const uint32_t field : path) {
    if (!term.IsConstruction() || field >= term.node()->size()) return kAnyKey;
    term = Follow((*term.node())[field]);
  }
  return KeyOf(term);
}

uint32_t Predicate::Position(uint32_t outer, uint32_t field) {
  const Step step(outer, field);
  if (const auto found = positions_.find(step); found != positions_.end()) return found->second;
  steps_.push_back(step);
  return positions_[step] = arity_ + steps_.size() - 1;
}

ClauseIndex& Predicate::FindIndex(Clauses among, uint32_t position) {
  std::unique_ptr<ClauseIndex>& index = indexes_[{among.data(), position}];
  if (index != nullptr) return *index;
  heap_.Require(among.size() * 6 * sizeof(Word));
  std::vector<uint32_t> path;
  for (; position >= arity_; position = steps_[position - arity_].first) {
    path.push_back(steps_[position - arity_].second);
  }
  path.push_back(position);
  std::ranges::reverse(path);
  std::vector<Key> keys;
  keys.reserve(among.size());
  for (const uint32_t clause : among) keys.push_back(KeyAt(clause, path));
  index = std::make_unique<ClauseIndex>(among, keys);
  if (among.size() == all_.size() && path.size() == 1) argument_indexes_[position] = index.get();
  index_bytes_ += index->Bytes();
  Touch();
  return *index;
}

Clauses Predicate::FindAndMerge(ClauseIndex& index, Key key) {
  const size_t before = index.Bytes();
  const Clauses found = index.Find(key);
  index_bytes_ += index.Bytes() - before;
  Touch();
  return found;
}

void Predicate::InternFacts() {
  for (const Term fact : clauses_.span()) {
    if (fact.IsPair() || !fact.IsConstruction()) continue;
    for (size_t i = 0; i < arity_; ++i) {
      const Term argument = Follow((*fact.node())[i]);
      if (argument.IsString() || argument.IsFloat())
        heap_.Store(fact.node(), i, Intern(heap_, argument));
    }
  }
}

void Predicate::AddTable(Terms call, const Table& table) {
  Touch();
  may_have_incomplete_tables_ = true;
  tables_.Add(call, table);
}

void Predicate::DropIncompleteTables() {
  Touch();
  tables_.DropIncomplete();
  may_have_incomplete_tables_ = false;
}

const Plan* Predicate::FindPlan(Positions mode) const {
  const auto found = std::ranges::find(plans_, mode, &Plan::mode);
  return found == plans_.end() ? nullptr : &*found;
}

void Predicate::AddPlan(const Plan& plan) {
  Keep(plan.predicate->term());
  plans_.push_back(plan);
}

void Predicate::Trace(Tracer& tracer) {
  RuleOwner::Trace(tracer);
  clauses_.Trace(tracer);
  tables_.Trace(tracer);
  tracer.Visit(native_);
}

size_t Predicate::Bytes() const {
  return RuleOwner::Bytes() + clauses_.Bytes() + (rule_of_.size() + keys_.size()) * sizeof(Word) +
         all_.size() * sizeof(uint32_t) + index_bytes_ + tables_.Bytes();
}

}  // namespace lnf::logic
