// What a session's names mean: the user's definitions, over what is imported, over the open
// libraries, over the prelude and the built-in functors. While a module runs, "the user's" are its.
//
// A definition is kept as a syntax tree, and is linked (compiled, with its names resolved) when a
// statement first reaches it. A change to a name unlinks all that rests on it, which drops cached
// values. So call nothing here while a reduction is under way, and do not reduce a term after a
// change unless it was Assigned.
//
// Every name is in its canonical spelling (CanonicalName); a library's name is in lower case. Any
// function may throw std::bad_alloc, and then leaves all definitions as they were.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "compiler/lowering/compile.h"
#include "compiler/syntax/syntax.h"
#include "runtime/memory/heap.h"
#include "shell/environment/scopes.h"
#include "tools/embedded_file.h"

namespace lnf {

class Linker;

// What a name stands for.
struct NameInfo {
  enum Kind : uint8_t { kFunctor, kFunction, kPredicate, kValue, kConstructor };

  Kind kind = kFunctor;
  uint32_t arity = 0;
  bool is_users = false;             // also if a module defines it
  std::string library{};             // empty unless it is a library's
  const Functor* functor = nullptr;  // of a kFunctor
  Term value{};                      // of a kValue
  // Of a kFunction or a kPredicate: statements that define it again when they are run in order.
  Statements statements{};
};

class Environment {
 public:
  // The library NAME is the files NAME.lnf and NAME.PART.lnf among `sources`, with the functors of
  // that library; any may be missing. The library `prelude` is always open. In these files:
  //   %NAME         is private, and prints as %LIBRARY.NAME, as such a functor is named;
  //   LNF.NAME      is what NAME means where no library is open;
  //   :use NAME     shows all of another library's names;
  //   :export NAME  also passes on its public ones;
  //   NAME          alone, under a `;;;` comment, documents a constructor.
  // A functor may be installed in the heap at any time before its name is first used.
  Environment(Heap& heap, std::span<const EmbeddedFile> sources);
  ~Environment();

  // Carries out a kAddition or a kDefinition. An addition adds only to what the same reading has
  // said. Returns warnings; they and the error start with the statement's place.
  absl::StatusOr<std::vector<std::string>> Define(const Statement& statement, uint64_t reading,
                                                  uint32_t file = 0);
  // For a session that reduces nothing: the name is defined, no one knows how.
  void Declare(std::string_view name, Entry::Kind kind);

  // The graph of a kExpression, or of the right side of a kAssignment, with all it reaches linked.
  Term Compile(const Statement& statement);

  // A definition without arguments, of another syntax. `compile` is called whenever it is linked.
  // The statements may have no items.
  void DefineCompiled(std::string_view name, Statements statements,
                      std::function<Term(Names&)> compile);
  // Like Compile, but the caller makes the graph. Names mean what they do in the definition of
  // `owner`. If that is empty they are the user's, and this counts as the last Compile.
  Term CompileWith(std::string_view owner, absl::FunctionRef<Term(Names&)> compile);

  // Names a value, which was reduced (wholly or not) from the graph that Compile last returned.
  void Assign(std::string_view name, Term value);

  // Removes the user's definition. False if there is none.
  bool Remove(std::string_view name);

  void Open(Scope& library);
  // Returns warnings about names that had another meaning.
  std::vector<std::string> AddImport(Import import);
  void RemoveImports(absl::FunctionRef<bool(const Import&)> is_gone);
  // Empties a module, which is about to run again.
  void Clear(Scope& module);

  // `:memo` and `:table`, for the user's definitions of the name, present and future. They return a
  // warning, or an empty string.
  std::string Memoise(std::string_view name);
  std::string Table(std::string_view name, TableMark mark);

  // Frees what the program's constants, `:memo` and `:table` have cached.
  void DropCachedValues();

  // The symbol that the name stands for in the user's code, linked.
  Term Lookup(std::string_view name);

  // Nothing for a constructor.
  std::optional<NameInfo> Describe(std::string_view name) const;

  // A constructor that the prelude or an open library documents, in `statements`.
  std::optional<NameInfo> DescribeConstructor(std::string_view name) const;
  // Those and the VisibleNames(), sorted.
  std::vector<std::string> KnownNames() const;

  // The user's definitions, in order of first definition.
  std::vector<std::string> UserNames() const;
  // Each name that the user's code sees defined, sorted.
  std::vector<std::string> VisibleNames() const;
  // Sorted. The second is as `:table` takes them.
  std::vector<std::string> MemoisedNames() const;
  std::vector<std::string> TabledNames() const;
  std::vector<std::string> Libraries() const;
  // In order of opening.
  std::vector<std::string> OpenLibraries() const;

  // Those of a library, open or not, sorted.
  std::vector<std::string> NamesOfLibrary(std::string_view library);

  // For those who study the program, or compile it in their own way.
  Scopes& scopes() const { return *scopes_; }
  Linker& linker() { return *linker_; }

 private:
  Entry& EntryOf(std::string_view name);
  void Invalidate(std::string_view name);
  void InvalidateProgram();

  Heap& heap_;
  std::unique_ptr<Scopes> scopes_;
  std::unique_ptr<Linker> linker_;
};

}  // namespace lnf
