#include "shell/environment/linker.h"

#include <algorithm>
#include <memory>

#include "compiler/lowering/logic.h"
#include "reducer/functor.h"
#include "runtime/memory/build.h"
#include "runtime/memory/hash_table.h"
#include "runtime/rewriting/quotation.h"

namespace lnf {
namespace {

// A name that whoever uses a named value uses too: the value may mention any held entry.
constexpr NameKey kAnyHeldEntry = UINT64_MAX;

}  // namespace

// Resolves the names of one entry or statement, and notes what it reaches.
class Linker::Resolver : public Names {
 public:
  // If `tracks`, each entry is told of the references to it.
  Resolver(Linker& linker, const Scope& scope, std::vector<NameKey>& uses, bool tracks)
      : linker_(linker), scope_(scope), uses_(uses), tracks_(tracks) {}

  Term Resolve(std::string_view name) override { return Note(scope_, name); }

  Term ResolveIn(std::string_view library, std::string_view name) override {
    const absl::StatusOr<Scope*> scope = linker_.scopes_.Library(library);
    return scope.ok() ? Note(**scope, name) : linker_.heap_.symbols().Constructor(name);
  }

  Term Refer(Heap& heap, std::string_view name) override {
    const Meaning meaning = linker_.scopes_.Resolve(scope_, name);
    const Term symbol = Note(scope_, name, meaning);
    if (!meaning.is_programs()) return Reference(heap, symbol);
    Entry& entry = *meaning.entry;
    Term reference = entry.leaving ? Constant(heap, symbol.symbol()) : Reference(heap, symbol);
    if (!reference.Is(Kind::kConstant)) return reference;
    if (entry.kind == Entry::kValue && &uses_ == &linker_.statement_uses_) {
      Root& shared = linker_.statement_values_[&entry];
      if (shared) return *shared;
      shared = heap.Keep(reference);
    }
    if (tracks_) entry.references.push_back(heap.Keep(reference));
    return reference;
  }

  std::optional<Statements> UsersDefinition(std::string_view name) override {
    const Meaning meaning = linker_.scopes_.Resolve(scope_, name);
    NoteUse(scope_, name, meaning);
    if (!meaning.is_programs()) return std::nullopt;
    return meaning.entry->statements();
  }

  // A module's definition may print with a prefix, which its namesake lacks.
  Term Namesake(Heap& heap, Term definition) override {
    const bool is_last = last_ != nullptr && last_->scope->is_module() &&
                         std::ranges::count(last_->symbols, definition.symbol()) > 0;
    return is_last ? Term::Symbol(last_->name) : Names::Namesake(heap, definition);
  }

 private:
  Term Note(const Scope& scope, std::string_view name) {
    return Note(scope, name, linker_.scopes_.Resolve(scope, name));
  }

  // Gives the name's constructor.
  SymbolId NoteUse(const Scope& scope, std::string_view name, const Meaning& meaning) {
    const SymbolId constructor = linker_.heap_.symbols().Intern(name);
    if (scope.is_program() && seen_.insert(constructor).second) {
      uses_.push_back(KeyOf(scope, constructor));
      if (meaning.is_programs() && meaning.entry->scope != &scope) {
        uses_.push_back(KeyOf(*meaning.entry));
      }
      if (meaning.entry != nullptr && meaning.entry->kind == Entry::kValue) {
        uses_.push_back(kAnyHeldEntry);
      }
    }
    return constructor;
  }

  Term Note(const Scope& scope, std::string_view name, const Meaning& meaning) {
    const SymbolId constructor = NoteUse(scope, name, meaning);
    if (meaning.entry == nullptr) return meaning.atom ? meaning.atom : Term::Symbol(constructor);
    last_ = meaning.entry;
    linker_.Reach(*meaning.entry);
    return Term::Symbol(linker_.SymbolOf(*meaning.entry));
  }

  Linker& linker_;
  const Scope& scope_;
  std::vector<NameKey>& uses_;
  const bool tracks_;
  HashSet<SymbolId> seen_;
  const Entry* last_ = nullptr;  // to be resolved
};

Term Linker::Compile(absl::FunctionRef<Term(Names&)> compile) {
  statement_uses_.clear();
  statement_values_.clear();
  return LinkAround(scopes_.current(), statement_uses_, compile);
}

Term Linker::CompileIn(const Scope& scope, absl::FunctionRef<Term(Names&)> compile) {
  std::vector<NameKey> uses;
  return LinkAround(scope, uses, compile);
}

Term Linker::Lookup(std::string_view name) {
  return CompileIn(scopes_.current(), [&](Names& names) { return names.Resolve(name); });
}

Term Linker::FunctionNamed(std::string_view name) {
  const Meaning meaning = scopes_.Resolve(scopes_.current(), name);
  if (meaning.entry == nullptr) return meaning.atom;
  if (meaning.entry->arity == 0 && meaning.entry->kind != Entry::kPredicate) return {};
  const Term symbol = Lookup(name);
  // Any constant or named value may keep the symbol, though its source does not mention the name.
  if (meaning.is_programs()) Hold({KeyOf(*meaning.entry)});
  return symbol;
}

Term Linker::LinkAround(const Scope& scope, std::vector<NameKey>& uses,
                        absl::FunctionRef<Term(Names&)> compile) {
  reached_.clear();
  try {
    Resolver names(*this, scope, uses, tracks_references_ && &uses == &statement_uses_);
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
  Resolver names(*this, *entry.scope, entry.uses,
                 tracks_references_ && (entry.is_constant() || entry.leaving));
  const SymbolId current = entry.kind == Entry::kUndefined ? entry.name : SymbolOf(entry);
  if (!entry.items.empty() || entry.compile) symbols.Link(current, CompileEntry(entry, names));
  for (size_t i = 0; entry.held && i < entry.symbols.size(); ++i) {
    const SymbolId former = entry.symbols[i];
    if (former == current || symbols[former].role != Role::kDefinition) continue;
    const Term target = names.Refer(heap_, symbols[entry.name].name);
    symbols.Link(former, Forwarder(symbols[former].arity, target));
  }
  for (const NameKey used : entry.uses) users_.emplace(used, KeyOf(entry));
}

std::unique_ptr<Definition> Linker::CompileEntry(const Entry& entry, Names& names) {
  if (entry.compile) return Forwarder(0, entry.compile(names));
  if (entry.kind == Entry::kPredicate) {
    return CompilePredicate(heap_, names, entry.items,
                            entry.Misfits(entry.table) ? Tabling::kAll : entry.table.answers);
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

void Linker::Assign(Entry& entry, Term value, Authorship author) {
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
  Unlink(KeyOf(entry), entry.kind == Entry::kValue ? Reason::kNewValue : Reason::kChanged);
  entry.Restart(Entry::kValue, 0, author);
  heap_.symbols().Link(symbol, std::move(definition));
}

void Linker::Drop(std::span<Entry* const> entries) {
  Symbols& symbols = heap_.symbols();
  for (Entry* entry : entries) {
    if (!entry->linked && entry->kind != Entry::kValue) continue;
    // The statement has taken its graph over.
    statement_uses_.insert(statement_uses_.end(), entry->uses.begin(), entry->uses.end());
    const SymbolId id = SymbolOf(*entry);
    const Definition& definition = *symbols[id].definition;
    // Native code finds a definition by its symbol, and so has to find a fresh one there.
    if (definition.fused && entry->is_constant()) entry->held = true;
    for (const Root& reference : entry->references) {
      if (!(*reference).Is(Kind::kConstant) || (*reference).node()->id() != id) continue;
      heap_.Update((*reference).node(), Call(heap_, Atom(known::kNamed),
                                             {Term::Symbol(id), *definition.equations[0].body}));
    }
  }
  statement_values_.clear();
  for (Entry* entry : entries) {
    entry->leaving = false;
    if (entry->kind == Entry::kValue &&
        !(entry->held && symbols[SymbolOf(*entry)].definition->fused)) {
      entry->Restart(Entry::kUndefined, 0, {});
    }
    Unlink(KeyOf(*entry), Reason::kDropped);
  }
  CompileIn(scopes_.current(), [](Names&) { return kNil; });
}

void Linker::Unlink(NameKey name, Reason reason) {
  // First find all, so that running out of memory changes nothing.
  std::vector<NameKey> names = {name};
  HashSet<NameKey> found = {name};
  const auto add = [&](NameKey other) {
    if (found.insert(other).second) names.push_back(other);
  };
  std::vector<Entry*> entries;
  for (size_t next = 0; next < names.size(); ++next) {
    const NameKey changed = names[next];
    for (auto use = users_.lower_bound({changed, 0}); use != users_.end() && use->first == changed;
         ++use) {
      add(use->second);
    }
    Entry* entry = scopes_.Find(changed);
    if (entry == nullptr) continue;
    entries.push_back(entry);
    const bool is_alike =
        reason == Reason::kDropped || (reason == Reason::kNewValue && changed == name);
    if (entry->held && entry->linked && !is_alike) add(kAnyHeldEntry);
  }
  for (Entry* entry : entries) {
    if (entry->held && entry->linked) unlinked_held_.push_back(entry);
  }
  for (Entry* entry : entries) Release(*entry);
}

void Linker::Release(Entry& entry) {
  for (const NameKey used : entry.uses) users_.erase({used, KeyOf(entry)});
  entry.uses.clear();
  // Other values go on referring to a value that is named anew.
  std::erase_if(entry.references, [&](const Root& reference) {
    return entry.kind != Entry::kValue || !(*reference).Is(Kind::kConstant);
  });
  entry.linked = false;
  Symbols& symbols = heap_.symbols();
  for (const SymbolId id : entry.symbols) {
    const bool is_the_value = entry.kind == Entry::kValue &&
                              symbols[id].role == Role::kDefinition && symbols[id].arity == 0;
    if (!is_the_value) symbols.Unlink(id);
  }
}

void Linker::Hold(std::vector<NameKey> names) {
  while (!names.empty()) {
    Entry* entry = scopes_.Find(names.back());
    names.pop_back();
    if (entry == nullptr || !entry->linked || entry->held) continue;
    names.insert(names.end(), entry->uses.begin(), entry->uses.end());
    entry->held = true;
  }
}

}  // namespace lnf
