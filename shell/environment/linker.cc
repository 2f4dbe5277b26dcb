#include "shell/environment/linker.h"

#include <memory>

#include "compiler/lowering/logic.h"
#include "runtime/memory/build.h"
#include "runtime/memory/hash_table.h"

namespace lnf {
namespace {

// A name that whoever uses a named value uses too: the value may mention any held entry.
constexpr SymbolId kAnyHeldEntry = UINT32_MAX;

}  // namespace

// Resolves the names of one entry or statement, and notes what it reaches.
class Linker::Resolver : public Names {
 public:
  Resolver(Linker& linker, const Scope& scope, std::vector<SymbolId>& uses)
      : linker_(linker), scope_(scope), uses_(uses) {}

  Term Resolve(std::string_view name) override { return Note(scope_, name); }

  Term ResolveIn(std::string_view library, std::string_view name) override {
    const absl::StatusOr<Scope*> scope = linker_.scopes_.Library(library);
    return scope.ok() ? Note(**scope, name) : linker_.heap_.symbols().Constructor(name);
  }

  Term Refer(Heap& heap, std::string_view name) override {
    const Term reference = Names::Refer(heap, name);
    if (&uses_ != &linker_.statement_uses_ || !reference.Is(Kind::kConstant)) return reference;
    const Entry* entry = linker_.scopes_.Resolve(scope_, name).entry;
    if (entry->kind != Entry::kValue) return reference;
    Root& shared = linker_.statement_values_[entry];
    if (!shared) shared = heap.Keep(reference);
    return *shared;
  }

 private:
  Term Note(const Scope& scope, std::string_view name) {
    const Meaning meaning = linker_.scopes_.Resolve(scope, name);
    const SymbolId constructor = linker_.heap_.symbols().Intern(name);
    if (&scope == &linker_.scopes_.user() && seen_.insert(constructor).second) {
      uses_.push_back(constructor);
      if (meaning.entry != nullptr && meaning.entry->kind == Entry::kValue) {
        uses_.push_back(kAnyHeldEntry);
      }
    }
    if (meaning.entry == nullptr) return meaning.atom ? meaning.atom : Term::Symbol(constructor);
    linker_.Reach(*meaning.entry);
    return Term::Symbol(linker_.SymbolOf(*meaning.entry));
  }

  Linker& linker_;
  const Scope& scope_;
  std::vector<SymbolId>& uses_;
  HashSet<SymbolId> seen_;
};

Term Linker::Compile(absl::FunctionRef<Term(Names&)> compile) {
  statement_uses_.clear();
  statement_values_.clear();
  return LinkAround(scopes_.user(), statement_uses_, compile);
}

Term Linker::CompileIn(const Scope& scope, absl::FunctionRef<Term(Names&)> compile) {
  std::vector<SymbolId> uses;
  return LinkAround(scope, uses, compile);
}

Term Linker::Lookup(std::string_view name) {
  return CompileIn(scopes_.user(), [&](Names& names) { return names.Resolve(name); });
}

Term Linker::LinkAround(const Scope& scope, std::vector<SymbolId>& uses,
                        absl::FunctionRef<Term(Names&)> compile) {
  reached_.clear();
  try {
    Resolver names(*this, scope, uses);
    const Term graph = compile(names);
    for (Entry* entry : unlinked_held_) Reach(*entry);
    for (size_t next = 0; next < reached_.size(); ++next) Link(*reached_[next]);
    for (const Entry* entry : unlinked_held_) Hold(entry->uses);
    unlinked_held_.clear();
    return graph;
  } catch (...) {
    for (Entry* entry : reached_) Release(*entry);
    throw;
  }
}

void Linker::Reach(Entry& entry) {
  if (entry.linked) return;
  reached_.push_back(&entry);
  entry.linked = true;
}

void Linker::Link(Entry& entry) {
  Symbols& symbols = heap_.symbols();
  Resolver names(*this, *entry.scope, entry.uses);
  const SymbolId current = entry.kind == Entry::kUndefined ? entry.name : SymbolOf(entry);
  if (!entry.items.empty() || entry.compile) symbols.Link(current, CompileEntry(entry, names));
  for (size_t i = 0; entry.held && i < entry.symbols.size(); ++i) {
    const SymbolId former = entry.symbols[i];
    if (former == current || symbols[former].role != Role::kDefinition) continue;
    const Term target = names.Refer(heap_, symbols[former].name);
    symbols.Link(former, Forwarder(symbols[former].arity, target));
  }
  for (const SymbolId used : entry.uses) users_.emplace(used, entry.name);
}

std::unique_ptr<Definition> Linker::CompileEntry(const Entry& entry, Names& names) {
  if (entry.compile) return Forwarder(0, entry.compile(names));
  if (entry.kind == Entry::kPredicate) {
    return CompilePredicate(heap_, names, entry.items, entry.tabled);
  }
  auto definition = std::make_unique<Definition>();
  definition->memo = entry.memoised && entry.arity > 0;
  for (const Item& item : entry.items) {
    definition->equations.push_back(CompileEquation(heap_, names, item));
    if (entry.arity == 0) break;
  }
  return definition;
}

// f x... = target x...
std::unique_ptr<Definition> Linker::Forwarder(uint32_t arity, Term target) {
  auto definition = std::make_unique<Definition>();
  Equation& equation = definition->equations.emplace_back();
  equation.patterns.resize(arity);
  for (Pattern& pattern : equation.patterns) pattern.test = Pattern::Test::kBind;
  equation.body = heap_.Keep(target);
  return definition;
}

SymbolId Linker::SymbolOf(Entry& entry) {
  return SymbolOf(entry, entry.kind == Entry::kPredicate ? Role::kPredicate : Role::kDefinition,
                  entry.arity);
}

SymbolId Linker::SymbolOf(Entry& entry, Role role, uint32_t arity) {
  Symbols& symbols = heap_.symbols();
  for (const SymbolId id : entry.symbols) {
    if (symbols[id].role == role && symbols[id].arity == arity) return id;
  }
  const std::string name = entry.scope->PrintedName(symbols[entry.name].name);
  return entry.symbols.emplace_back(symbols.Add(name, role, arity));
}

Term Linker::ValueOf(Entry& entry) {
  return *heap_.symbols()[SymbolOf(entry)].definition->equations[0].body;
}

void Linker::Assign(Entry& entry, Term value) {
  std::unique_ptr<Definition> definition = Forwarder(0, value);
  // What is still unreduced in the value sees the old one.
  if (const auto old = statement_values_.find(&entry); old != statement_values_.end() &&
                                                       entry.kind == Entry::kValue &&
                                                       (*old->second).Is(Kind::kConstant)) {
    heap_.Update((*old->second).node(), ValueOf(entry));
  }
  statement_values_.clear();
  Hold(statement_uses_);

  const SymbolId symbol = SymbolOf(entry, Role::kDefinition, 0);
  Unlink(entry.name, /*keeps_symbol=*/entry.kind == Entry::kValue);
  entry.Restart(Entry::kValue, 0, 0);
  heap_.symbols().Link(symbol, std::move(definition));
}

void Linker::Unlink(SymbolId name, bool keeps_symbol) {
  // First find all, so that running out of memory changes nothing.
  std::vector<SymbolId> names = {name};
  HashSet<SymbolId> found = {name};
  const auto add = [&](SymbolId other) {
    if (found.insert(other).second) names.push_back(other);
  };
  std::vector<Entry*> entries;
  for (size_t next = 0; next < names.size(); ++next) {
    const SymbolId changed = names[next];
    for (auto use = users_.lower_bound({changed, 0}); use != users_.end() && use->first == changed;
         ++use) {
      add(use->second);
    }
    Entry* entry = scopes_.user().Find(changed);
    if (entry == nullptr) continue;
    entries.push_back(entry);
    if (entry->held && entry->linked && !(keeps_symbol && changed == name)) add(kAnyHeldEntry);
  }
  for (Entry* entry : entries) {
    if (entry->held && entry->linked) unlinked_held_.push_back(entry);
  }
  for (Entry* entry : entries) Release(*entry);
}

void Linker::Release(Entry& entry) {
  for (const SymbolId used : entry.uses) users_.erase({used, entry.name});
  entry.uses.clear();
  entry.linked = false;
  Symbols& symbols = heap_.symbols();
  for (const SymbolId id : entry.symbols) {
    const bool is_the_value = entry.kind == Entry::kValue &&
                              symbols[id].role == Role::kDefinition && symbols[id].arity == 0;
    if (!is_the_value) symbols.Unlink(id);
  }
}

void Linker::Hold(std::vector<SymbolId> names) {
  while (!names.empty()) {
    Entry* entry = scopes_.user().Find(names.back());
    names.pop_back();
    if (entry == nullptr || !entry->linked || entry->held) continue;
    names.insert(names.end(), entry->uses.begin(), entry->uses.end());
    entry->held = true;
  }
}

}  // namespace lnf
