#include "shell/environment/scopes.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ranges>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "compiler/syntax/reader.h"
#include "reducer/functor.h"

namespace lnf {
namespace {

constexpr std::string_view kPrelude = "prelude";

// In a library, LNF.MAP is the built-in MAP, and LNF.BAG the constructor, though it defines both.
constexpr std::string_view kBuiltinPrefix = "LNF.";

bool IsPrivate(std::string_view name) { return name.starts_with('%'); }

std::string_view LibraryOf(const EmbeddedFile& file) {
  return file.name.substr(0, file.name.find('.'));
}

}  // namespace

std::string_view AfterPrefix(std::string_view prefix, std::string_view name) {
  const bool has_it = !prefix.empty() && name.size() > prefix.size() + 1 &&
                      name[prefix.size()] == '.' && name.starts_with(prefix);
  return has_it ? name.substr(prefix.size() + 1) : std::string_view();
}

Entry* Scope::Find(SymbolId name) const {
  const auto found = by_name.find(name);
  return found == by_name.end() ? nullptr : found->second;
}

Entry& Scope::FindOrAdd(SymbolId name) {
  if (Entry* entry = Find(name)) return *entry;
  Entry& entry = *entries.emplace_back(std::make_unique<Entry>(Entry{this, name}));
  by_name.emplace(name, &entry);
  return entry;
}

std::string Scope::PrintedName(std::string_view name) const {
  if (is_module() && std::ranges::count(unqualified, name) == 0) {
    return qualifier + "." + std::string(name);
  }
  if (!IsPrivate(name) || qualifier.empty()) return std::string(name);
  return "%" + qualifier + "." + std::string(name.substr(1));
}

Scopes::Scopes(Heap& heap, std::span<const EmbeddedFile> sources)
    : heap_(heap), sources_(sources), current_(&AddProgramScope()) {
  if (const absl::Status status = LoadAll(builtins_, kPrelude); !status.ok()) {
    std::fprintf(stderr, "lnf was built with a faulty prelude: %s\n", status.ToString().c_str());
    std::abort();
  }
}

Scope& Scopes::AddProgramScope() {
  Scope& scope = *program_.emplace_back(std::make_unique<Scope>());
  scope.number = program_.size();
  return scope;
}

void Scopes::ForEachOfProgram(absl::FunctionRef<void(Entry&)> visit) const {
  for (const auto& scope : program_) {
    for (const auto& entry : scope->entries) visit(*entry);
  }
}

void Scopes::OutdateModules() {
  for (const auto& scope : program_) scope->has_run = false;
}

Entry* Scopes::Find(NameKey key) const {
  const size_t index = (key >> 32) - 1;
  return index < program_.size() ? program_[index]->Find(static_cast<SymbolId>(key)) : nullptr;
}

Scope& Scopes::Module(const std::string& real_path, const std::string& path) {
  Scope*& module = modules_[real_path];
  if (module == nullptr) module = &AddProgramScope();
  if (module->path.empty()) module->path = path;
  return *module;
}

std::vector<const Scope*> Scopes::OpenScopes() const {
  std::vector<const Scope*> open(current_->opened.rbegin(), current_->opened.rend());
  for (size_t i = 0; i < open.size(); ++i) {
    const Scope& scope = *open[i];
    open.insert(open.end(), scope.passed_on.begin(), scope.passed_on.end());
  }
  open.push_back(&builtins_);
  return open;
}

std::vector<std::string> Scopes::LibraryNames() const {
  std::set<std::string_view> names;
  for (const EmbeddedFile& file : sources_) names.insert(LibraryOf(file));
  const Symbols& symbols = heap_.symbols();
  for (SymbolId id = 0; id < symbols.size(); ++id) {
    if (symbols[id].functor != nullptr) names.insert(symbols[id].functor->library);
  }
  names.erase("");
  names.erase(kPrelude);
  return {names.begin(), names.end()};
}

absl::StatusOr<Scope*> Scopes::Library(std::string_view name) {
  if (const auto found = libraries_.find(name); found != libraries_.end()) {
    return found->second.get();
  }
  if (const std::vector<std::string> names = LibraryNames(); std::ranges::count(names, name) == 0) {
    return absl::NotFoundError(absl::StrCat("there is no library `", std::string(name),
                                            "`; the libraries are ", absl::StrJoin(names, ", ")));
  }
  auto scope = std::make_unique<Scope>(Scope{std::string(name)});
  if (absl::Status status = LoadAll(*scope, name); !status.ok()) return status;
  return libraries_.emplace(name, std::move(scope)).first->second.get();
}

absl::Status Scopes::LoadAll(Scope& scope, std::string_view library) {
  scope.qualifier = absl::AsciiStrToUpper(std::string(library));
  absl::Status status;
  for (const EmbeddedFile& file : sources_) {
    if (LibraryOf(file) == library) status.Update(Load(scope, file));
  }
  return status;
}

absl::Status Scopes::Load(Scope& scope, const EmbeddedFile& file) {
  const auto program = ReadProgram(std::string(file.name), std::string(file.text));
  if (!program.ok()) return program.status();
  for (const Statement& statement : (*program)->statements()) {
    if (statement.kind == Statement::kAddition || statement.kind == Statement::kDefinition) {
      Entry& entry = scope.FindOrAdd(heap_.symbols().Intern(statement.items[0].defined_name()));
      const auto warnings = entry.Define(heap_, statement, {});
      if (!warnings.ok()) return warnings.status();
      if (!warnings->empty()) return absl::InternalError(warnings->front());
      continue;
    }
    if (statement.kind == Statement::kExpression && statement.items[0].kind() == Syntax::kSymbol) {
      scope.constructors[statement.items[0].text()] = {*program, &statement};
      continue;
    }
    const std::string command =
        statement.kind == Statement::kCommand ? statement.items[0].text() : "";
    if (command != "use" && command != "export") {
      return absl::InternalError(statement.place() + ": a library holds only definitions");
    }
    const absl::StatusOr<Scope*> other = Library(statement.items[1].text());
    if (!other.ok()) return other.status();
    scope.opened.push_back(*other);
    if (command == "export") scope.passed_on.push_back(*other);
  }
  return absl::OkStatus();
}

Meaning Scopes::Own(const Scope& scope, std::string_view name) const {
  Entry* entry = scope.Find(heap_.symbols().Intern(name));
  if (entry != nullptr && entry->kind != Entry::kUndefined) return {.entry = entry};
  if (scope.is_program()) return {};
  return {.atom = heap_.symbols().FindFunctor(scope.library, scope.PrintedName(name))};
}

Meaning Scopes::Qualified(std::string_view name) {
  const size_t dot = name.find('.');
  if (dot == name.npos) return {};
  const std::string library = absl::AsciiStrToLower(std::string(name.substr(1, dot - 1)));
  const absl::StatusOr<Scope*> scope = library == kPrelude ? &builtins_ : Library(library);
  return scope.ok() ? Own(**scope, "%" + std::string(name.substr(dot + 1))) : Meaning();
}

Meaning Scopes::Private(const Scope& scope, std::string_view name) const {
  const Meaning meaning = Own(scope, name);
  return meaning ? meaning : Meaning{.atom = heap_.symbols().FindFunctor(scope.library, name)};
}

Meaning Scopes::Public(const Scope& scope, std::string_view name) {
  if (IsPrivate(name)) return {};
  // A module may export what it has imported.
  if (scope.exports) {
    return std::ranges::count(*scope.exports, name) > 0 ? Resolve(scope, name) : Meaning();
  }
  Meaning meaning = Own(scope, name);
  for (const Scope* other : scope.passed_on) {
    if (!meaning) meaning = Public(*other, name);
  }
  return meaning;
}

Meaning Scopes::Imported(const Scope& scope, std::string_view name) {
  for (const Import& import : std::views::reverse(scope.imports)) {
    const std::string_view inner =
        std::ranges::count(import.names, name) > 0 ? name : AfterPrefix(import.prefix, name);
    if (inner.empty()) continue;
    if (const Meaning meaning = Public(*import.scope, inner)) return meaning;
  }
  return {};
}

Meaning Scopes::Resolve(const Scope& scope, std::string_view name) {
  const bool is_library = !scope.is_program();
  if (is_library && name.starts_with(kBuiltinPrefix)) {
    name.remove_prefix(kBuiltinPrefix.size());
    const Meaning builtin = Own(builtins_, name);
    return builtin ? builtin : Meaning{.atom = heap_.symbols().Constructor(name)};
  }
  const auto seen_in = [&](const Scope& other) {
    return is_library && IsPrivate(name) ? Private(other, name) : Public(other, name);
  };
  Meaning meaning = is_library ? seen_in(scope) : Own(scope, name);
  if (!meaning && !is_library && IsPrivate(name)) return Qualified(name);
  if (!meaning) meaning = Imported(scope, name);
  for (auto other = scope.opened.rbegin(); !meaning && other != scope.opened.rend(); ++other) {
    meaning = seen_in(**other);
  }
  return meaning ? meaning : seen_in(builtins_);
}

std::vector<std::string> Scopes::PublicNames(const Scope& scope) const {
  if (scope.exports) return *scope.exports;
  std::vector<std::string> names;
  const Symbols& symbols = heap_.symbols();
  for (const auto& entry : scope.entries) {
    if (entry->kind != Entry::kUndefined) names.emplace_back(symbols[entry->name].name);
  }
  for (SymbolId id = 0; !scope.is_program() && id < symbols.size(); ++id) {
    const Functor* functor = symbols[id].functor;
    if (functor != nullptr && functor->library == scope.library) names.emplace_back(functor->name);
  }
  for (const Scope* other : scope.passed_on) {
    std::ranges::move(PublicNames(*other), std::back_inserter(names));
  }
  std::erase_if(names, IsPrivate);
  return names;
}

std::vector<std::string> Scopes::VisibleNames(const Scope& scope) {
  std::vector<std::string> names = PublicNames(builtins_);
  for (const auto& entry : scope.entries) {
    if (entry->kind != Entry::kUndefined) names.emplace_back(heap_.symbols()[entry->name].name);
  }
  for (const Scope* library : scope.opened) {
    std::ranges::move(PublicNames(*library), std::back_inserter(names));
  }
  for (const Import& import : scope.imports) {
    for (std::string& name : NamesOf(import)) {
      if (Imported(scope, name)) names.push_back(std::move(name));
    }
  }
  return names;
}

std::string Scopes::UnopenedLibraryWith(const Scope& scope, std::string_view name) {
  for (const std::string& library : LibraryNames()) {
    const absl::StatusOr<Scope*> other = Library(library);
    if (other.ok() && std::ranges::count(scope.opened, *other) == 0 && Public(**other, name)) {
      return library;
    }
  }
  return "";
}

std::vector<std::string> Scopes::NamesOf(const Import& import) const {
  if (import.prefix.empty()) return import.names;
  std::vector<std::string> names = PublicNames(*import.scope);
  for (std::string& name : names) name.insert(0, import.prefix + ".");
  return names;
}

}  // namespace lnf
