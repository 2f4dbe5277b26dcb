// A predicate's clauses, ready to run, with their indexes and tables.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "runtime/memory/hash_table.h"
#include "stdlib/logic/rules/clause_index.h"
#include "stdlib/logic/rules/columns.h"
#include "stdlib/logic/rules/rule.h"
#include "stdlib/logic/store/workspace.h"
#include "stdlib/logic/tables/call_index.h"

namespace lnf::logic {

// How far a predicate is Datalog. See relation.h.
struct Relation {
  enum Kind : uint8_t {
    kUnknown,
    kPure,
    kFallible,  // it compares numbers, and so may be stuck on an argument
    kOther,
  };

  Kind kind = kUnknown;
  Positions inputs = 0;  // it is finite, with ground answers, once these arguments are ground
  bool is_view = false;

  bool operator==(const Relation&) const = default;
};

// How the calls of one mode are proved. See join_order.h.
struct Plan {
  Positions mode = 0;
  Predicate* predicate = nullptr;  // with the goals in their best order
  Positions needed = 0;  // less than the mode if a more general call's table is made anyway
};

class Predicate final : public RuleOwner {
 public:
  // Up to this many clauses are chosen among as a set of bits; more, through hashed indexes.
  static constexpr size_t kFew = 16;

  // Null if the symbol is no predicate. It is compiled on first use, and kept by its definition.
  static Predicate* Of(Heap& heap, Workspace& workspace, SymbolId symbol);

  // One without tables. See DefinePredicate for the form of the clauses.
  static Predicate* Make(Heap& heap, Workspace& workspace, SymbolId symbol, Terms clauses);

  Predicate(Heap& heap, SymbolId symbol) : heap_(heap), symbol_(symbol) {}

  SymbolId symbol() const { return symbol_; }
  uint32_t arity() const { return arity_; }
  bool is_tabled() const { return is_tabled_; }
  // -1 or 1 if its tables keep only the least or the greatest last argument, else 0.
  int order() const { return order_; }
  bool has_few() const { return few_ != 0; }
  // Whether any clause has a variable or a goal.
  bool has_rules() const { return has_rules_; }
  const std::deque<Rule>& rules() const { return rules_; }

  // A fact without variables has no code, unless it is one of few and has small structures.
  const Rule* rule(uint32_t clause) const { return rule_of_[clause]; }
  Term clause(uint32_t number) const { return clauses_[number]; }
  const Key* keys(uint32_t clause) const { return keys_.data() + size_t{clause} * arity_; }

  // `path` has an argument, then a field of that, and so on.
  Key KeyAt(uint32_t clause, std::span<const uint32_t> path) const;

  // For few clauses: all of them, those with a guard, and the positions that tell any apart.
  uint32_t few() const { return few_; }
  uint32_t guarded() const { return guarded_; }
  const std::vector<Column>& columns() const { return columns_; }

  // Tells it that one of its calls has been linked, which may make that a guard.
  void NoteLink(const Instruction& call);

  // For many. Argument n is position n; this numbers the positions within.
  uint32_t Position(uint32_t outer, uint32_t field);
  Clauses all() const { return all_; }
  // `among` is all(), or was found in an index. Each index is made when first needed.
  ClauseIndex& Index(Clauses among, uint32_t position) {
    const bool is_at_hand =
        among.size() == all_.size() && position < arity_ && argument_indexes_[position] != nullptr;
    return is_at_hand ? *argument_indexes_[position] : FindIndex(among, position);
  }
  Clauses Find(ClauseIndex& index, Key key) {
    return index.is_total() ? index.Find(key) : FindAndMerge(index, key);
  }

  // Saves doing so for each answer that a fact gives to a table.
  void InternFacts();
  CallIndex& tables() { return tables_; }
  void AddTable(Terms call, const Table& table);
  bool may_have_incomplete_tables() const { return may_have_incomplete_tables_; }
  void DropIncompleteTables();

  Relation relation() const { return relation_; }
  void set_relation(Relation relation) { relation_ = relation; }
  // Null if it has none for that mode yet.
  const Plan* FindPlan(Positions mode) const;
  void AddPlan(const Plan& plan);

  // Keeps the native code that its instructions lead to.
  void set_native(Term code) {
    Touch();
    native_ = code;
  }

  Predicate* AsPredicate() override { return this; }
  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

 private:
  using Step = std::pair<uint32_t, uint32_t>;  // an outer position, and a field of it

  void Load(Workspace& workspace, Terms all);
  ClauseIndex& FindIndex(Clauses among, uint32_t position);
  Clauses FindAndMerge(ClauseIndex& index, Key key);
  void AddRule(Workspace& workspace, Terms head, Terms goals);
  Key KeyOfSkeleton(Term skeleton) const;

  Heap& heap_;
  SymbolId symbol_;
  uint32_t arity_ = 0;
  bool has_rules_ = false;
  bool is_tabled_ = false;
  int order_ = 0;
  uint32_t few_ = 0;
  uint32_t guarded_ = 0;
  std::vector<Column> columns_;
  std::vector<const Rule*> rule_of_;
  std::vector<Key> keys_;
  TermVector clauses_;
  std::deque<Rule> rules_;

  std::vector<uint32_t> all_;
  std::vector<Step> steps_;  // by position, after the arguments
  HashMap<Step, uint32_t> positions_;
  HashMap<std::pair<const uint32_t*, uint32_t>, std::unique_ptr<ClauseIndex>> indexes_;
  std::vector<ClauseIndex*> argument_indexes_;  // those of all clauses by an argument
  size_t index_bytes_ = 0;
  CallIndex tables_;
  bool may_have_incomplete_tables_ = false;
  Relation relation_;
  std::vector<Plan> plans_;
  Term native_;
};

}  // namespace lnf::logic
