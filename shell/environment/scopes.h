// The scopes of a session, and the definitions in them as syntax trees.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "runtime/memory/hash_table.h"
#include "runtime/memory/heap.h"
#include "shell/environment/entry.h"
#include "tools/embedded_file.h"

namespace lnf {

// A module, or a library behind a prefix, as one scope sees it. It has a prefix or names.
struct Import {
  Scope* scope = nullptr;
  std::string prefix{};
  std::vector<std::string> names{};
  Authorship author{};
};

// The user's code, a module, a library or the built-ins. The first two are *the program*: only
// their definitions change.
struct Scope {
  Entry* Find(SymbolId name) const;
  Entry& FindOrAdd(SymbolId name);
  // A library's private %NAME prints as %LIBRARY.NAME, which any program can read back. A module's
  // names print as its first importer spells them.
  std::string PrintedName(std::string_view name) const;

  bool is_program() const { return number != 0; }
  bool is_module() const { return !path.empty(); }

  std::string library;           // empty for the program and for the built-ins
  std::string qualifier{};       // empty for the user
  uint32_t number = 0;           // among the program's scopes, from 1
  std::vector<Scope*> opened{};  // libraries; the last hides the others
  std::vector<Scope*> passed_on{};
  std::vector<Import> imports{};                  // the last hides the others
  std::vector<std::unique_ptr<Entry>> entries{};  // in order of first mention
  HashMap<SymbolId, Entry*> by_name{};
  // Those that a library documents.
  std::map<std::string, std::shared_ptr<const Statement>, std::less<>> constructors{};

  // Of a module.
  std::string path{};                      // as it was first spelled
  std::vector<std::string> unqualified{};  // the names that print without the qualifier
  std::optional<std::vector<std::string>> exports{};
  bool has_run = false;  // since the last `:reload`
};

// A name in one of the program's scopes, defined or not.
using NameKey = uint64_t;
inline NameKey KeyOf(const Scope& scope, SymbolId name) {
  return uint64_t{scope.number} << 32 | name;
}
inline NameKey KeyOf(const Entry& entry) { return KeyOf(*entry.scope, entry.name); }

// A definition or an atom; if neither, the name is a constructor.
struct Meaning {
  explicit operator bool() const { return entry != nullptr || atom; }
  bool operator==(const Meaning&) const = default;
  bool is_programs() const { return entry != nullptr && entry->scope->is_program(); }

  Entry* entry = nullptr;
  Term atom{};  // in the program, a functor
};

class Scopes {
 public:
  Scopes(Heap& heap, std::span<const EmbeddedFile> sources);

  Heap& heap() const { return heap_; }

  // Where statements run: the user's scope, or that of the module that is being imported.
  Scope& current() const { return *current_; }
  void set_current(Scope& scope) { current_ = &scope; }
  const Scope& builtins() const { return builtins_; }
  // The entries of the user's scope, then those of the modules.
  void ForEachOfProgram(absl::FunctionRef<void(Entry&)> visit) const;
  // Null if the name has never had one.
  Entry* Find(NameKey key) const;

  // The scope of the file, which is made if this is its first import.
  Scope& Module(const std::string& real_path, const std::string& path);

  // Has each module run again when it is next imported.
  void OutdateModules();

  // The libraries whose names the current scope sees, those that hide others first, and the
  // built-ins.
  std::vector<const Scope*> OpenScopes() const;
  std::vector<std::string> LibraryNames() const;
  bool HasRead(std::string_view library) const { return libraries_.contains(library); }
  // Reads the library if this is its first use.
  absl::StatusOr<Scope*> Library(std::string_view name);

  // What `name` means in the code of `scope`.
  Meaning Resolve(const Scope& scope, std::string_view name);
  // What `scope` shows of `name` to those who open or import it.
  Meaning Public(const Scope& scope, std::string_view name);
  std::vector<std::string> PublicNames(const Scope& scope) const;
  // The names that an import brings, as the importer spells them.
  std::vector<std::string> NamesOf(const Import& import) const;
  // Each name that is defined for a scope of the program, in no order and perhaps twice.
  std::vector<std::string> VisibleNames(const Scope& scope);
  // What `scope` itself defines, and what it imports.
  Meaning Own(const Scope& scope, std::string_view name) const;
  Meaning Imported(const Scope& scope, std::string_view name);
  // A library that the scope has not opened and that has the name, or "". This reads all libraries.
  std::string UnopenedLibraryWith(const Scope& scope, std::string_view name);

 private:
  // What the program's %LIBRARY.NAME means.
  Meaning Qualified(std::string_view name);
  // What a library's %NAME means in `scope`: also a functor whose record is not qualified.
  Meaning Private(const Scope& scope, std::string_view name) const;
  absl::Status LoadAll(Scope& scope, std::string_view library);
  absl::Status Load(Scope& scope, const EmbeddedFile& file);
  Scope& AddProgramScope();

  Heap& heap_;
  std::span<const EmbeddedFile> sources_;
  Scope builtins_;
  std::vector<std::unique_ptr<Scope>> program_;
  Scope* current_;
  std::map<std::string, Scope*> modules_;  // by real path
  std::map<std::string, std::unique_ptr<Scope>, std::less<>> libraries_;
};

// The rest of `name` if it starts with the prefix and a dot, else empty.
std::string_view AfterPrefix(std::string_view prefix, std::string_view name);

}  // namespace lnf
