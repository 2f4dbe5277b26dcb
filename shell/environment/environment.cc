#include "shell/environment/environment.h"

#include <algorithm>
#include <utility>

#include "reducer/functor.h"
#include "shell/environment/linker.h"
#include "shell/environment/scopes.h"

namespace lnf {
namespace {

std::vector<std::string> Sorted(std::vector<std::string> names) {
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::vector<std::string> NamesIn(const Symbols& symbols, const Scope& scope,
                                 bool (*wanted)(const Entry&)) {
  std::vector<std::string> names;
  for (const auto& entry : scope.entries) {
    if (wanted(*entry)) names.emplace_back(symbols[entry->name].name);
  }
  return names;
}

}  // namespace

Environment::Environment(Heap& heap, std::span<const EmbeddedFile> sources)
    : heap_(heap),
      scopes_(std::make_unique<Scopes>(heap, sources)),
      linker_(std::make_unique<Linker>(heap, *scopes_)) {}

Environment::~Environment() = default;

absl::StatusOr<std::vector<std::string>> Environment::Define(const Statement& statement,
                                                             uint64_t origin) {
  linker_->Invalidate(heap_.symbols().Intern(statement.items[0].defined_name()));
  return scopes_->Define(scopes_->user(), statement, origin);
}

Term Environment::Compile(const Statement& statement) {
  return linker_->Compile([&](Names& names) { return CompileExpression(heap_, names, statement); });
}

void Environment::DefineCompiled(std::string_view name,
                                 std::vector<std::shared_ptr<const Statement>> statements,
                                 std::function<Term(Names&)> compile) {
  Entry& entry = scopes_->user().FindOrAdd(heap_.symbols().Intern(name));
  linker_->Invalidate(entry.name);
  entry.Restart(Entry::kFunction, 0, 0);
  entry.sources = std::move(statements);
  entry.compile = std::move(compile);
}

Term Environment::CompileWith(std::string_view owner, absl::FunctionRef<Term(Names&)> compile) {
  if (owner.empty()) return linker_->Compile(compile);
  const Entry* entry = scopes_->Resolve(scopes_->user(), owner).entry;
  return linker_->CompileIn(entry != nullptr ? *entry->scope : scopes_->user(), compile);
}

void Environment::Assign(std::string_view name, Term value) {
  linker_->Assign(scopes_->user().FindOrAdd(heap_.symbols().Intern(name)), value);
}

bool Environment::Remove(std::string_view name) {
  Entry* entry = scopes_->user().Find(heap_.symbols().Intern(name));
  if (entry == nullptr || entry->kind == Entry::kUndefined) return false;
  linker_->Invalidate(entry->name);
  entry->Restart(Entry::kUndefined, 0, 0);
  // A named value stays in its symbol for as long as the entry is one.
  linker_->Invalidate(entry->name);
  return true;
}

absl::Status Environment::Use(std::string_view library) {
  const absl::StatusOr<Scope*> scope = scopes_->Library(library);
  if (!scope.ok()) return scope.status();
  std::vector<Scope*>& open = scopes_->user().imports;
  if (!open.empty() && open.back() == *scope) return absl::OkStatus();
  for (const std::string& name : scopes_->PublicNames(**scope)) {
    const Entry* entry = scopes_->Resolve(scopes_->user(), name).entry;
    if (entry == nullptr || entry->scope != &scopes_->user()) {
      linker_->Invalidate(heap_.symbols().Intern(name));
    }
  }
  std::erase(open, *scope);
  open.push_back(*scope);
  return absl::OkStatus();
}

std::string Environment::Memoise(std::string_view name) {
  Entry& entry = scopes_->user().FindOrAdd(heap_.symbols().Intern(name));
  if (!entry.memoised) linker_->Invalidate(entry.name);
  entry.memoised = true;
  return entry.IdleMark(name);
}

std::string Environment::Table(std::string_view name) {
  Entry& entry = scopes_->user().FindOrAdd(heap_.symbols().Intern(name));
  if (!entry.tabled) linker_->Invalidate(entry.name);
  entry.tabled = true;
  return entry.IdleMark(name);
}

void Environment::DropCachedValues() {
  for (const auto& entry : scopes_->user().entries) {
    const bool is_constant = entry->kind == Entry::kFunction && entry->arity == 0;
    if (entry->linked && (is_constant || entry->memoised || entry->tabled)) {
      linker_->Invalidate(entry->name);
    }
  }
}

Term Environment::Lookup(std::string_view name) { return linker_->Lookup(name); }

std::optional<NameInfo> Environment::Describe(std::string_view name) const {
  const Meaning meaning = scopes_->Resolve(scopes_->user(), name);
  if (!meaning) return std::nullopt;
  if (meaning.atom) {
    const Symbol& symbol = heap_.symbols()[meaning.atom.symbol()];
    return NameInfo{.arity = symbol.arity,
                    .library = std::string(symbol.functor->library),
                    .functor = symbol.functor};
  }
  Entry& entry = *meaning.entry;
  NameInfo info{.kind = entry.kind == Entry::kFunction    ? NameInfo::kFunction
                        : entry.kind == Entry::kPredicate ? NameInfo::kPredicate
                                                          : NameInfo::kValue,
                .arity = entry.arity,
                .is_users = entry.scope == &scopes_->user(),
                .library = entry.scope->library};
  if (entry.kind == Entry::kValue) info.value = linker_->ValueOf(entry);
  info.statements = entry.sources;
  if (entry.define != nullptr) info.statements.push_back(entry.define);
  for (const Item& item : entry.items) {
    if (item.statement != entry.define) info.statements.push_back(item.statement);
  }
  return info;
}

std::optional<NameInfo> Environment::DescribeConstructor(std::string_view name) const {
  for (const Scope* scope : scopes_->OpenScopes()) {
    const auto found = scope->constructors.find(name);
    if (found == scope->constructors.end()) continue;
    return NameInfo{
        .kind = NameInfo::kConstructor, .library = scope->library, .statements = {found->second}};
  }
  return std::nullopt;
}

std::vector<std::string> Environment::KnownNames() const {
  std::vector<std::string> names = VisibleNames();
  for (const Scope* scope : scopes_->OpenScopes()) {
    for (const auto& [name, statement] : scope->constructors) names.push_back(name);
  }
  return Sorted(std::move(names));
}

std::vector<std::string> Environment::UserNames() const {
  return NamesIn(heap_.symbols(), scopes_->user(),
                 [](const Entry& entry) { return entry.kind != Entry::kUndefined; });
}

std::vector<std::string> Environment::VisibleNames() const {
  std::vector<std::string> names = UserNames();
  std::ranges::move(scopes_->PublicNames(scopes_->builtins()), std::back_inserter(names));
  for (const Scope* library : scopes_->user().imports) {
    std::ranges::move(scopes_->PublicNames(*library), std::back_inserter(names));
  }
  return Sorted(std::move(names));
}

std::vector<std::string> Environment::MemoisedNames() const {
  return Sorted(
      NamesIn(heap_.symbols(), scopes_->user(), [](const Entry& entry) { return entry.memoised; }));
}

std::vector<std::string> Environment::TabledNames() const {
  return Sorted(
      NamesIn(heap_.symbols(), scopes_->user(), [](const Entry& entry) { return entry.tabled; }));
}

std::vector<std::string> Environment::Libraries() const { return scopes_->LibraryNames(); }

std::vector<std::string> Environment::OpenLibraries() const {
  std::vector<std::string> names;
  for (const Scope* library : scopes_->user().imports) names.push_back(library->library);
  return names;
}

std::vector<std::string> Environment::NamesOfLibrary(std::string_view library) {
  const absl::StatusOr<Scope*> scope = scopes_->Library(library);
  return scope.ok() ? Sorted(scopes_->PublicNames(**scope)) : std::vector<std::string>();
}

std::string Environment::UnopenedLibraryWith(std::string_view name) {
  for (const std::string& library : Libraries()) {
    const absl::StatusOr<Scope*> scope = scopes_->Library(library);
    if (scope.ok() && std::ranges::count(scopes_->user().imports, *scope) == 0 &&
        scopes_->Public(**scope, name)) {
      return library;
    }
  }
  return "";
}

}  // namespace lnf
