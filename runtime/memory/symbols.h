// The table of a session's symbols.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/known.h"
#include "runtime/memory/definition.h"
#include "runtime/term.h"

namespace lnf {

struct Functor;

enum class Role : uint8_t { kConstructor, kPredicate, kFunctor, kDefinition };

struct Symbol {
  std::string_view name;  // as printed; lives as long as the table
  Role role = Role::kConstructor;
  uint32_t arity = 0;
  const Functor* functor = nullptr;
  // Null while the definition is not linked. Change it through Symbols::Link and Unlink.
  std::unique_ptr<Definition> definition{};

  bool IsFunction() const { return role >= Role::kFunctor; }
};

// A name has one constructor, and one more symbol for each scope that defines it. Adding a symbol
// invalidates references to the others. Past Node::kMaxId symbols it throws OutOfMemory.
class Symbols {
 public:
  Symbols();
  ~Symbols();

  // The constructor of this name, which is already folded to upper case.
  SymbolId Intern(std::string_view name);
  Term Constructor(std::string_view name) { return Term::Symbol(Intern(name)); }
  // A new symbol that no name finds.
  SymbolId Add(std::string_view name, Role role, uint32_t arity = 0);

  // Gives a functor its symbol, the known one if there is one. `library` is empty for a built-in.
  SymbolId AddFunctor(std::string_view library, std::string_view name, uint32_t arity,
                      const Functor* functor);
  // Null if there is none.
  Term FindFunctor(std::string_view library, std::string_view name) const;

  // Set the symbol's role and arity before any graph that mentions it is built.
  void Link(SymbolId id, std::unique_ptr<Definition> definition);
  void Unlink(SymbolId id) { Link(id, nullptr); }
  // Counts the times that a definition on which native code rests was unlinked.
  uint64_t fused_changes() const { return fused_changes_; }

  Symbol& operator[](SymbolId id) { return symbols_[id]; }
  const Symbol& operator[](SymbolId id) const { return symbols_[id]; }
  size_t size() const { return symbols_.size(); }

 private:
  struct Index;

  SymbolId Append(std::string_view name, Role role);

  std::vector<Symbol> symbols_;
  std::unique_ptr<Index> index_;
  uint64_t fused_changes_ = 0;
};

}  // namespace lnf
