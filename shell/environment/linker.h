// Compiles definitions when they are first reached, and takes that back when a name changes.
//
// Invariant: whatever a linked entry mentions is linked. Only the program's entries are ever
// unlinked, since the other scopes do not change and never see the program's.
//
// A named value is a graph, which cannot be compiled again. So the entries that it may mention are
// *held*: they are linked again before each statement, and a symbol whose role or arity no longer
// fits its entry is linked to a definition that forwards to the name's present meaning.
#pragma once

#include <span>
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
  void Assign(Entry& entry, Term value, Authorship author);

  // Like Lookup, during a reduction. Null unless it is a predicate, or a function with arguments.
  Term FunctionNamed(std::string_view name);

  // The present value of a kValue.
  Term ValueOf(Entry& entry);

  // Unlinks the entry for the name, and all that rests on the name.
  void Invalidate(NameKey name) { Unlink(name, Reason::kChanged); }

  // From now on the references that statements and constants make are kept track of, as Drop needs.
  void TrackReferences() { tracks_references_ = true; }
  // Hands what the entries hold over to the graphs that refer to them, and unlinks them, so that it
  // lives only as long as those graphs do. Named values are removed. No function that mentions one
  // of them may be called afterwards, unless it is compiled again.
  void Drop(std::span<Entry* const> entries);

 private:
  class Resolver;

  enum class Reason : uint8_t { kChanged, kNewValue, kDropped };

  // Runs `compile` in the scope and links what that reaches; if it throws, nothing new is
  // left linked.
  Term LinkAround(const Scope& scope, std::vector<NameKey>& uses,
                  absl::FunctionRef<Term(Names&)> compile);
  void Reach(Entry& entry);
  void Link(Entry& entry);
  std::unique_ptr<Definition> CompileEntry(const Entry& entry, Names& names);
  std::unique_ptr<Definition> Forwarder(uint32_t arity, Term target);
  SymbolId SymbolOf(Entry& entry);
  SymbolId SymbolOf(Entry& entry, Role role, uint32_t arity);

  void Unlink(NameKey name, Reason reason);
  void Release(Entry& entry);
  void Hold(std::vector<NameKey> names);

  Heap& heap_;
  Scopes& scopes_;
  absl::btree_set<std::pair<NameKey, NameKey>> users_;  // a name, and a linked entry that uses it
  std::vector<Entry*> reached_;                         // by the compilation under way
  std::vector<Entry*> unlinked_held_;

  // Of the last statement: the names that it uses, and its references to named values.
  std::vector<NameKey> statement_uses_;
  HashMap<const Entry*, Root> statement_values_;
  bool tracks_references_ = false;
};

}  // namespace lnf
