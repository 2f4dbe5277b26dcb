// Drops what a name keeps, once the rest of the session's last source cannot reach the name.
//
// A constant is dropped as its last statement begins: the references to it become its value, so a
// long list is then collected while it is consumed. That takes in a function that is called just
// once. What any other function mentions, and what `:=` has named, goes when that statement ends.
#pragma once

#include <cstddef>
#include <deque>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/btree_set.h"
#include "compiler/syntax/syntax.h"
#include "shell/environment/environment.h"

namespace lnf {

class Lifetimes {
 public:
  // Nothing uses the environment after these statements, of which none has run yet.
  Lifetimes(Environment& environment, const std::pmr::deque<Statement>& statements);

  // Environment::Compile for the statement of this index, which also drops the constants that it is
  // the last to use. It may be called again for the same statement.
  Term Compile(size_t index);
  // Drops all that no later statement can reach.
  void DropAfter(size_t index);

 private:
  static constexpr size_t kForEver = SIZE_MAX;

  // False while a statement is to come that may use any name.
  bool Plan(size_t index);
  // Gives this last use to all that the name reaches and that has none yet.
  void Mark(Scope& scope, std::string_view name, size_t last_use);
  bool IsLastUse(const Entry& entry, size_t index) const;

  Environment& environment_;
  Scopes& scopes_;
  const std::pmr::deque<Statement>& statements_;
  size_t first_foreseeable_ = 0;
  bool is_planned_ = false;
  bool is_possible_ = true;
  // What was linked before references were tracked.
  std::vector<Entry*> untracked_;
  HashMap<SymbolId, std::vector<const Statement*>> definitions_to_come_;
  HashMap<NameKey, size_t> last_uses_;
  // After which statement a name may be dead.
  absl::btree_set<std::pair<size_t, NameKey>> ends_;
  HashSet<NameKey> passed_through_;
};

}  // namespace lnf
