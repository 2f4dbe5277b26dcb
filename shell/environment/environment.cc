#include "shell/environment/environment.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "reducer/functor.h"
#include "shell/environment/linker.h"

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

std::string WhereDefined(const Meaning& meaning) {
  const std::string place = meaning.is_programs() ? meaning.entry->place() : "";
  return place.empty() ? "" : " of " + place;
}

}  // namespace

Environment::Environment(Heap& heap, std::span<const EmbeddedFile> sources)
    : heap_(heap),
      scopes_(std::make_unique<Scopes>(heap, sources)),
      linker_(std::make_unique<Linker>(heap, *scopes_)) {}

Environment::~Environment() = default;

Entry& Environment::EntryOf(std::string_view name) {
  return scopes_->current().FindOrAdd(heap_.symbols().Intern(name));
}

void Environment::Invalidate(std::string_view name) {
  linker_->Invalidate(KeyOf(scopes_->current(), heap_.symbols().Intern(name)));
}

void Environment::InvalidateProgram() {
  scopes_->ForEachOfProgram([&](const Entry& entry) {
    if (entry.linked) linker_->Invalidate(KeyOf(entry));
  });
}

absl::StatusOr<std::vector<std::string>> Environment::Define(const Statement& statement,
                                                             uint64_t reading, uint32_t file) {
  const std::string& name = statement.items[0].defined_name();
  const Scope& scope = scopes_->current();
  const Meaning hidden = scopes_->Own(scope, name) ? Meaning() : scopes_->Imported(scope, name);
  Invalidate(name);
  auto warnings = EntryOf(name).Define(heap_, statement, {reading, file});
  if (warnings.ok() && hidden) {
    warnings->push_back(absl::StrCat(statement.place(), ": warning: this hides the imported ", name,
                                     WhereDefined(hidden)));
  }
  return warnings;
}

void Environment::Declare(std::string_view name, Entry::Kind kind) {
  EntryOf(name).Restart(kind, 0, {});
}

Term Environment::Compile(const Statement& statement) {
  return linker_->Compile([&](Names& names) { return CompileExpression(heap_, names, statement); });
}

void Environment::DefineCompiled(std::string_view name, Statements statements,
                                 std::function<Term(Names&)> compile) {
  Entry& entry = EntryOf(name);
  Invalidate(name);
  entry.Restart(Entry::kFunction, 0, {});
  entry.sources = std::move(statements);
  entry.compile = std::move(compile);
}

Term Environment::CompileWith(std::string_view owner, absl::FunctionRef<Term(Names&)> compile) {
  if (owner.empty()) return linker_->Compile(compile);
  const Entry* entry = scopes_->Resolve(scopes_->current(), owner).entry;
  return linker_->CompileIn(entry != nullptr ? *entry->scope : scopes_->current(), compile);
}

void Environment::Assign(std::string_view name, Term value) {
  linker_->Assign(EntryOf(name), value, {});
}

bool Environment::Remove(std::string_view name) {
  Entry* entry = scopes_->current().Find(heap_.symbols().Intern(name));
  if (entry == nullptr || entry->kind == Entry::kUndefined) return false;
  Invalidate(name);
  entry->Restart(Entry::kUndefined, 0, {});
  // A named value stays in its symbol for as long as the entry is one.
  Invalidate(name);
  return true;
}

void Environment::Open(Scope& library) {
  Scope& scope = scopes_->current();
  if (!scope.opened.empty() && scope.opened.back() == &library) return;
  for (const std::string& name : scopes_->PublicNames(library)) {
    if (!scopes_->Resolve(scope, name).is_programs()) Invalidate(name);
  }
  std::erase(scope.opened, &library);
  scope.opened.push_back(&library);
}

std::vector<std::string> Environment::AddImport(Import import) {
  Scope& scope = scopes_->current();
  std::vector<std::string> warnings;
  for (const std::string& name : scopes_->NamesOf(import)) {
    const Meaning meaning = scopes_->Public(
        *import.scope, import.prefix.empty() ? name : AfterPrefix(import.prefix, name));
    const Meaning own = scopes_->Own(scope, name), former = scopes_->Imported(scope, name);
    if (own) {
      warnings.push_back(absl::StrCat("the ", name, WhereDefined(own), " hides this imported one"));
    } else if (former != meaning) {
      if (former)
        warnings.push_back(absl::StrCat("this hides the imported ", name, WhereDefined(former)));
      Invalidate(name);
    }
  }
  scope.imports.reserve(scope.imports.size() + 1);
  std::erase_if(scope.imports, [&](const Import& other) {
    return other.scope == import.scope && other.prefix == import.prefix &&
           other.names == import.names;
  });
  scope.imports.push_back(std::move(import));
  return warnings;
}

void Environment::RemoveImports(absl::FunctionRef<bool(const Import&)> is_gone) {
  std::vector<Import>& imports = scopes_->current().imports;
  if (std::ranges::none_of(imports, is_gone)) return;
  InvalidateProgram();
  std::erase_if(imports, is_gone);
}

void Environment::Clear(Scope& module) {
  if (module.entries.empty() && module.imports.empty() && !module.exports) return;
  // Its importers may have taken a name that it now gets for a constructor.
  InvalidateProgram();
  for (const auto& entry : module.entries) {
    entry->Restart(Entry::kUndefined, 0, {});
    entry->memoised = false;
    entry->table = {};
    linker_->Invalidate(KeyOf(*entry));
  }
  module.opened.clear();
  module.imports.clear();
  module.exports.reset();
}

std::string Environment::Memoise(std::string_view name) {
  Entry& entry = EntryOf(name);
  if (!entry.memoised) Invalidate(name);
  entry.memoised = true;
  return entry.IdleMark(name);
}

std::string Environment::Table(std::string_view name, TableMark mark) {
  Entry& entry = EntryOf(name);
  if (entry.table != mark) Invalidate(name);
  entry.table = mark;
  return entry.IdleMark(name);
}

void Environment::DropCachedValues() {
  scopes_->ForEachOfProgram([&](const Entry& entry) {
    if (entry.linked && entry.caches()) linker_->Invalidate(KeyOf(entry));
  });
}

Term Environment::Lookup(std::string_view name) { return linker_->Lookup(name); }

std::optional<NameInfo> Environment::Describe(std::string_view name) const {
  const Meaning meaning = scopes_->Resolve(scopes_->current(), name);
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
                .is_users = entry.scope->is_program(),
                .library = entry.scope->library};
  if (entry.kind == Entry::kValue) info.value = linker_->ValueOf(entry);
  info.statements = entry.statements();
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
  return NamesIn(heap_.symbols(), scopes_->current(),
                 [](const Entry& entry) { return entry.kind != Entry::kUndefined; });
}

std::vector<std::string> Environment::VisibleNames() const {
  return Sorted(scopes_->VisibleNames(scopes_->current()));
}

std::vector<std::string> Environment::MemoisedNames() const {
  return Sorted(NamesIn(heap_.symbols(), scopes_->current(),
                        [](const Entry& entry) { return entry.memoised; }));
}

std::vector<std::string> Environment::TabledNames() const {
  std::vector<std::string> names;
  for (const auto& entry : scopes_->current().entries) {
    if (entry->table.answers == Tabling::kNone) continue;
    names.push_back(entry->table.Text(heap_.symbols()[entry->name].name));
  }
  return Sorted(std::move(names));
}

std::vector<std::string> Environment::Libraries() const { return scopes_->LibraryNames(); }

std::vector<std::string> Environment::OpenLibraries() const {
  std::vector<std::string> names;
  for (const Scope* library : scopes_->current().opened) names.push_back(library->library);
  return names;
}

std::vector<std::string> Environment::NamesOfLibrary(std::string_view library) {
  const absl::StatusOr<Scope*> scope = scopes_->Library(library);
  return scope.ok() ? Sorted(scopes_->PublicNames(**scope)) : std::vector<std::string>();
}

}  // namespace lnf
