// What one scope says of one name, and how statements add to that.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "compiler/lowering/compile.h"
#include "compiler/lowering/logic.h"
#include "compiler/syntax/left_sides.h"
#include "runtime/memory/heap.h"

namespace lnf {

struct Scope;

// Who said something.
struct Authorship {
  // One reading of one source, or 0 for the prompt. Later readings have greater numbers.
  uint64_t reading = 0;
  // The same for all readings of one file; 0 if the source is no file.
  uint32_t file = 0;
};

// What `:table` has said of a name.
struct TableMark {
  bool operator==(const TableMark&) const = default;
  bool is_pattern() const { return answers == Tabling::kMin || answers == Tabling::kMax; }
  // As `:table` takes it.
  std::string Text(std::string_view name) const;

  Tabling answers = Tabling::kNone;
  uint32_t arity = 0;  // of a pattern
};

// A name is known by its constructor's id.
struct Entry {
  enum Kind : uint8_t { kUndefined, kFunction, kPredicate, kValue };

  // Carries out a kAddition or a kDefinition; see Environment::Define. The caller unlinks.
  absl::StatusOr<std::vector<std::string>> Define(Heap& heap, const Statement& statement,
                                                  Authorship new_author);
  // Forgets the definition.
  void Restart(Kind new_kind, uint32_t new_arity, Authorship new_author);
  // A warning if `:memo` or `:table` has given it a mark that does not fit, else empty.
  std::string IdleMark(std::string_view spelling) const;
  // Whether the mark is a pattern with another number of arguments than this predicate has.
  bool Misfits(const TableMark& mark) const;

  bool is_constant() const { return kind == kFunction && arity == 0; }
  // Whether it keeps something that could be computed again.
  bool caches() const { return is_constant() || memoised || table.answers != Tabling::kNone; }
  // Those that define it again when they are run in order.
  Statements statements() const;
  // "file:line" of its first statement; empty for a value.
  std::string place() const;

  Scope* scope;
  SymbolId name;
  Kind kind = kUndefined;
  uint32_t arity = 0;
  Authorship author{};
  std::shared_ptr<const Statement> define{};  // the (define ...) that started it, if one did
  std::vector<Item> items{};
  std::unique_ptr<LeftSides> left_sides{};  // from the second equation on
  // In place of items, for a definition of another syntax.
  Statements sources{};
  std::function<Term(Names&)> compile{};
  bool memoised = false;
  TableMark table{};
  size_t checked = 0;  // how many of the items the checker has seen

  // The linker's.
  std::vector<SymbolId> symbols{};  // one for each role and arity that it has had
  std::vector<uint64_t> uses{};     // NameKeys, while an entry of the program is linked
  std::vector<Root> references{};   // nodes that refer to it by name; see Linker::Drop
  bool linked = false;
  bool held = false;     // a named value may mention its symbols
  bool leaving = false;  // a function that is about to be dropped
};

}  // namespace lnf
