// The scopes of a session, and the definitions in them as syntax trees.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "compiler/lowering/compile.h"
#include "compiler/syntax/left_sides.h"
#include "runtime/memory/hash_table.h"
#include "runtime/memory/heap.h"
#include "shell/environment/environment.h"

namespace lnf {

struct Scope;

// What one scope says of one name. A name is known by its constructor's id.
struct Entry {
  enum Kind : uint8_t { kUndefined, kFunction, kPredicate, kValue };

  // Forgets the definition.
  void Restart(Kind new_kind, uint32_t new_arity, uint64_t new_origin);
  // A warning if it has the mark that is meant for the other kind of definition, else empty.
  std::string IdleMark(std::string_view spelling) const;

  Scope* scope;
  SymbolId name;
  Kind kind = kUndefined;
  uint32_t arity = 0;
  uint64_t origin = 0;
  std::shared_ptr<const Statement> define{};  // the (define ...) that started it, if one did
  std::vector<Item> items{};
  std::unique_ptr<LeftSides> left_sides{};  // from the second equation on
  // In place of items, for a definition of another syntax.
  std::vector<std::shared_ptr<const Statement>> sources{};
  std::function<Term(Names&)> compile{};
  bool memoised = false;
  bool tabled = false;

  // The linker's.
  std::vector<SymbolId> symbols{};  // one for each role and arity that it has had
  std::vector<SymbolId> uses{};     // names, while a user's entry is linked
  bool linked = false;
  bool held = false;  // a named value may mention its symbols
};

struct Scope {
  Entry* Find(SymbolId name) const;
  Entry& FindOrAdd(SymbolId name);
  // A private %NAME prints as %LIBRARY.NAME, which any program can read back.
  std::string PrintedName(std::string_view name) const;

  std::string library;            // empty for the user and for the built-ins
  std::string qualifier{};        // empty for the user
  std::vector<Scope*> imports{};  // the last hides the others
  std::vector<Scope*> exports{};
  std::vector<std::unique_ptr<Entry>> entries{};  // in order of first mention
  HashMap<SymbolId, Entry*> by_name{};
  // Those that a library documents.
  std::map<std::string, std::shared_ptr<const Statement>, std::less<>> constructors{};
};

// A definition or an atom; if neither, the name is a constructor.
struct Meaning {
  explicit operator bool() const { return entry != nullptr || atom; }

  Entry* entry = nullptr;
  Term atom{};  // in the user's code, a functor
};

class Scopes {
 public:
  Scopes(Heap& heap, std::span<const EmbeddedFile> sources);

  Scope& user() { return user_; }
  const Scope& builtins() const { return builtins_; }

  // The libraries whose names the user sees, those that hide others first, and the built-ins.
  std::vector<const Scope*> OpenScopes() const;
  std::vector<std::string> LibraryNames() const;
  // Reads the library if this is its first use.
  absl::StatusOr<Scope*> Library(std::string_view name);

  // What `name` means in the code of `scope`.
  Meaning Resolve(const Scope& scope, std::string_view name);
  // What `scope` shows of `name` to those who open it.
  Meaning Public(const Scope& scope, std::string_view name) const;
  std::vector<std::string> PublicNames(const Scope& scope) const;

  // As Environment::Define, but leaves unlinking to the caller.
  absl::StatusOr<std::vector<std::string>> Define(Scope& scope, const Statement& statement,
                                                  uint64_t origin);

 private:
  Meaning Own(const Scope& scope, std::string_view name) const;
  // What the user's %LIBRARY.NAME means.
  Meaning Qualified(std::string_view name);
  // What a library's %NAME means in `scope`: also a functor whose record is not qualified.
  Meaning Private(const Scope& scope, std::string_view name) const;
  absl::Status LoadAll(Scope& scope, std::string_view library);
  absl::Status Load(Scope& scope, const EmbeddedFile& file);
  void AddEquation(Entry& entry, Item equation, std::vector<std::string>& warnings);

  Heap& heap_;
  std::span<const EmbeddedFile> sources_;
  Scope builtins_;
  Scope user_;
  std::map<std::string, std::unique_ptr<Scope>, std::less<>> libraries_;
};

}  // namespace lnf
