// A predicate's clauses, ready to run, with their indexes and the tables that are complete.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "runtime/memory/hash_table.h"
#include "stdlib/logic/rules/clause_index.h"
#include "stdlib/logic/rules/rule.h"
#include "stdlib/logic/store/workspace.h"
#include "stdlib/logic/tables/table.h"

namespace lnf::logic {

class Predicate : public RuleOwner {
 public:
  // Up to this many clauses are chosen among as a set of bits; more, through hashed indexes.
  static constexpr size_t kFew = 16;

  // For few clauses: what they have as one argument.
  struct Column {
    uint32_t argument = 0;
    uint32_t open = 0;                              // the clauses that take anything
    std::vector<std::pair<Key, uint32_t>> keyed{};  // and with each key, all that take it
  };

  // Null if the symbol is no predicate. It is compiled on first use, and kept by its definition.
  static Predicate* Of(Heap& heap, Workspace& workspace, SymbolId symbol);

  Predicate(Heap& heap, SymbolId symbol, bool is_tabled)
      : heap_(heap), symbol_(symbol), is_tabled_(is_tabled) {}

  SymbolId symbol() const { return symbol_; }
  uint32_t arity() const { return arity_; }
  bool is_tabled() const { return is_tabled_; }
  bool has_few() const { return few_ != 0; }
  bool has_rules() const { return !rules_.empty(); }
  const std::deque<Rule>& rules() const { return rules_; }

  // Null for a fact without variables, which has no code.
  const Rule* rule(uint32_t clause) const { return rule_of_[clause]; }
  Term fact(uint32_t clause) const { return clauses_[clause]; }
  const Key* keys(uint32_t clause) const { return keys_.data() + size_t{clause} * arity_; }

  // For few clauses: all of them, those with a guard, and the arguments that tell any apart.
  uint32_t few() const { return few_; }
  uint32_t guarded() const { return guarded_; }
  const std::vector<Column>& columns() const { return columns_; }

  // For many. Argument n is position n; this numbers the positions within.
  uint32_t Position(uint32_t outer, uint32_t field);
  Clauses all() const { return all_; }
  // `among` is all(), or was found in an index. Each index is made when first needed.
  ClauseIndex& Index(Clauses among, uint32_t position);
  Clauses Find(ClauseIndex& index, Key key);

  Table* FindTable(Term call) const { return tables_.Find(call); }
  void Publish(const Table& table) {
    Touch();
    tables_.Add(table);
  }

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

  void Load(Workspace& workspace, Term clauses);
  void MakeColumns();
  Key KeyOfSkeleton(Term skeleton) const;
  // `path` has an argument, then a field of that, and so on.
  Key KeyAt(uint32_t clause, std::span<const uint32_t> path) const;

  Heap& heap_;
  SymbolId symbol_;
  uint32_t arity_ = 0;
  bool is_tabled_;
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
  size_t index_bytes_ = 0;
  TableSet tables_;
  Term native_;
};

}  // namespace lnf::logic
