#include "shell/environment/scopes.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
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

std::string Entry::IdleMark(std::string_view spelling) const {
  const std::string subject(spelling);
  if (kind == kFunction && tabled && !memoised) {
    return subject + " is a function, which :table leaves alone; use :memo";
  }
  if (kind == kPredicate && memoised && !tabled) {
    return subject + " is a predicate, which :memo leaves alone; use :table";
  }
  return "";
}

void Entry::Restart(Kind new_kind, uint32_t new_arity, uint64_t new_origin) {
  kind = new_kind;
  arity = new_arity;
  origin = new_origin;
  define.reset();
  items.clear();
  left_sides.reset();
  sources.clear();
  compile = nullptr;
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
  if (!IsPrivate(name) || qualifier.empty()) return std::string(name);
  return "%" + qualifier + "." + std::string(name.substr(1));
}

Scopes::Scopes(Heap& heap, std::span<const EmbeddedFile> sources) : heap_(heap), sources_(sources) {
  if (const absl::Status status = LoadAll(builtins_, kPrelude); !status.ok()) {
    std::fprintf(stderr, "lnf was built with a faulty prelude: %s\n", status.ToString().c_str());
    std::abort();
  }
}

std::vector<const Scope*> Scopes::OpenScopes() const {
  std::vector<const Scope*> open(user_.imports.rbegin(), user_.imports.rend());
  for (size_t i = 0; i < open.size(); ++i) {
    const Scope& scope = *open[i];
    open.insert(open.end(), scope.exports.begin(), scope.exports.end());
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
      const auto warnings = Define(scope, statement, /*origin=*/0);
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
    scope.imports.push_back(*other);
    if (command == "export") scope.exports.push_back(*other);
  }
  return absl::OkStatus();
}

Meaning Scopes::Own(const Scope& scope, std::string_view name) const {
  Entry* entry = scope.Find(heap_.symbols().Intern(name));
  if (entry != nullptr && entry->kind != Entry::kUndefined) return {.entry = entry};
  if (&scope == &user_) return {};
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

Meaning Scopes::Public(const Scope& scope, std::string_view name) const {
  if (IsPrivate(name)) return {};
  Meaning meaning = Own(scope, name);
  for (const Scope* other : scope.exports) {
    if (!meaning) meaning = Public(*other, name);
  }
  return meaning;
}

Meaning Scopes::Resolve(const Scope& scope, std::string_view name) {
  const bool is_library = &scope != &user_;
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
  for (auto other = scope.imports.rbegin(); !meaning && other != scope.imports.rend(); ++other) {
    meaning = seen_in(**other);
  }
  return meaning ? meaning : seen_in(builtins_);
}

std::vector<std::string> Scopes::PublicNames(const Scope& scope) const {
  std::vector<std::string> names;
  const Symbols& symbols = heap_.symbols();
  for (const auto& entry : scope.entries) names.emplace_back(symbols[entry->name].name);
  for (SymbolId id = 0; id < symbols.size(); ++id) {
    const Functor* functor = symbols[id].functor;
    if (functor != nullptr && functor->library == scope.library) names.emplace_back(functor->name);
  }
  for (const Scope* other : scope.exports) {
    std::ranges::move(PublicNames(*other), std::back_inserter(names));
  }
  std::erase_if(names, IsPrivate);
  return names;
}

absl::StatusOr<std::vector<std::string>> Scopes::Define(Scope& scope, const Statement& statement,
                                                        uint64_t origin) {
  const Syntax& first = statement.items[0];
  const std::string& name = first.defined_name();
  const Entry::Kind kind = first.kind() == Syntax::kClause ? Entry::kPredicate : Entry::kFunction;
  Entry& entry = scope.FindOrAdd(heap_.symbols().Intern(name));
  std::vector<std::string> warnings;

  bool adds =
      statement.kind == Statement::kAddition && !entry.items.empty() && entry.origin == origin;
  if (adds && entry.kind != kind) {
    return absl::InvalidArgumentError(
        absl::StrCat(statement.place(), ": ", name, " is a ",
                     kind == Entry::kFunction ? "predicate" : "function", " (",
                     entry.items[0].statement->place(),
                     "); it can be one or the other, not both. (define ...) starts it afresh"));
  }
  if (adds && entry.arity != first.arity()) {
    adds = false;
    warnings.push_back(absl::StrCat(statement.place(), ": warning: ", name,
                                    " starts afresh, since its number of arguments was ",
                                    entry.arity, " (", entry.items[0].statement->place(), ")"));
  }

  const std::shared_ptr<const Statement> shared(statement.program->shared_from_this(), &statement);
  if (!adds) {
    entry.items.reserve(statement.items.size());
    entry.Restart(kind, first.arity(), origin);
    if (statement.kind == Statement::kDefinition) entry.define = shared;
    if (const std::string idle = entry.IdleMark(name); !idle.empty()) {
      warnings.push_back(absl::StrCat(statement.place(), ": warning: ", idle));
    }
  }
  for (const Syntax& item : statement.items) {
    if (kind == Entry::kPredicate || entry.items.empty()) {
      entry.items.push_back({shared, &item});
    } else {
      AddEquation(entry, {shared, &item}, warnings);
    }
  }
  return warnings;
}

void Scopes::AddEquation(Entry& entry, Item equation, std::vector<std::string>& warnings) {
  // If memory runs out below, the index is rebuilt next time.
  std::unique_ptr<LeftSides> left_sides = std::move(entry.left_sides);
  if (left_sides == nullptr) {
    left_sides = std::make_unique<LeftSides>();
    for (size_t i = 0; i < entry.items.size(); ++i) {
      left_sides->Add(heap_, *entry.items[i].syntax, i);
    }
  }
  auto [twin, hider] = left_sides->Add(heap_, *equation.syntax, entry.items.size());
  // Within one `define`, the first match wins even among twins.
  if (equation.statement->kind == Statement::kDefinition) {
    hider = std::min(hider, std::exchange(twin, LeftSides::kNone));
  }
  if (hider < twin) {
    const auto place = [](const Item& item) { return item.statement->place(*item.syntax); };
    warnings.push_back(absl::StrCat(
        place(equation), ": warning: this equation of ", equation.syntax->defined_name(),
        " can never be reached: the one at ", place(entry.items[hider]), " matches first"));
  }
  if (twin == LeftSides::kNone) {
    entry.items.push_back(std::move(equation));
  } else {
    entry.items[twin] = std::move(equation);
  }
  entry.left_sides = std::move(left_sides);
}

}  // namespace lnf
