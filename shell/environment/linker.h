// Compiles definitions when they are first reached, and takes that back when a name changes.
//
// Invariant: whatever a linked entry mentions is linked. Only the user's entries are ever unlinked,
// since the other scopes do not change and never see the user's.
//
// A named value is a graph, which cannot be compiled again. So the entries that it may mention are
// *held*: they are linked again before each statement, and a symbol whose role or arity no longer
// fits its entry is linked to a definition that forwards to the name's present meaning.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/btree_set.h"
#include "absl/functional/function_ref.h"
#include "compiler/lowering/compile.h"
#include "runtime/memory/heap.h"
#include "shell/environment/scopes.h"

namespace lnf {

class Linker {
 public:
  Linker(Heap& heap, Scopes& scopes) : heap_(heap), scopes_(scopes) {}

  // As in Environment.
  Term Compile(absl::FunctionRef<Term(Names&)> compile);
  Term CompileIn(const Scope& scope, absl::FunctionRef<Term(Names&)> compile);
  Term Lookup(std::string_view name);
  void Assign(Entry& entry, Term value);

  // The present value of a kValue.
  Term ValueOf(Entry& entry);

  // Unlinks the user's entry for the name, and all that rests on the name.
  void Invalidate(SymbolId name) { Unlink(name, /*keeps_symbol=*/false); }

 private:
  class Resolver;

  // Runs `compile` in the scope and links what that reaches; if it throws, nothing new is
  // left linked.
  Term LinkAround(const Scope& scope, std::vector<SymbolId>& uses,
                  absl::FunctionRef<Term(Names&)> compile);
  void Reach(Entry& entry);
  void Link(Entry& entry);
  std::unique_ptr<Definition> CompileEntry(const Entry& entry, Names& names);
  std::unique_ptr<Definition> Forwarder(uint32_t arity, Term target);
  SymbolId SymbolOf(Entry& entry);
  SymbolId SymbolOf(Entry& entry, Role role, uint32_t arity);

  void Unlink(SymbolId name, bool keeps_symbol);
  void Release(Entry& entry);
  void Hold(std::vector<SymbolId> names);

  Heap& heap_;
  Scopes& scopes_;
  absl::btree_set<std::pair<SymbolId, SymbolId>> users_;  // a name, and a linked entry that uses it
  std::vector<Entry*> reached_;                           // by the compilation under way
  std::vector<Entry*> unlinked_held_;

  // Of the last statement: the names that it uses, and its references to named values.
  std::vector<SymbolId> statement_uses_;
  HashMap<const Entry*, Root> statement_values_;
};

}  // namespace lnf
