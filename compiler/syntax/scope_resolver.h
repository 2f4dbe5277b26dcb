// Finds the binder of each variable, and checks patterns.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "compiler/syntax/syntax.h"
#include "runtime/memory/hash_table.h"

namespace lnf {

// Completes a tree that the parser made: numbers its variables, counts their uses, marks the free
// ones and fills each kVariables. Throws SyntaxError. Call it inside WithStackFor.
class ScopeResolver {
 public:
  explicit ScopeResolver(Script& program) : program_(program) {}

  // `item` is an equation, a clause or an expression.
  void Resolve(Syntax& item);

 private:
  static constexpr uint32_t kUnbound = UINT32_MAX;

  // Names are interned, so a pointer identifies one.
  using Name = const std::string*;

  struct Binding {
    Name name;
    uint32_t number;
    Syntax* binder;    // null for a logic variable, whose uses are not counted
    uint32_t repeats;  // the value of repeats_ where it was bound
    uint32_t hidden;   // the binding of the same name that it hides
  };

  // The variables that a clause, an absolute set or a step owns.
  struct Owner {
    std::vector<Syntax> variables;
    HashSet<Name> names;
  };

  static std::span<Syntax> Children(Syntax& node) {
    return {node.is_leaf() ? nullptr : node.children_, node.size()};
  }

  void Expression(Syntax& node);
  void Use(Syntax& variable);
  void Wildcard(Syntax& wildcard);
  void Call(Syntax& call);
  void Quote(Syntax& quote);
  void Row(std::span<Syntax> patterns, Syntax& body);
  void Where(Syntax& where);
  void Comprehension(Syntax& comprehension);
  void Relation(Syntax& relation);
  void Qprog(Syntax& qprog);

  // Binds a pattern's variables, none of which may have been bound since `first`.
  void Pattern(Syntax& pattern, size_t first);
  void Bind(Syntax& variable, size_t first, bool count_uses);
  void Unbind(size_t first);
  uint32_t Find(Name name) const;

  // Starts with the variables of a kVariables.
  static Owner Declared(const Syntax& list);
  // Adds to `owner` the unbound variables of `node`, but not those of the owners within it.
  void Survey(Syntax& node, Owner& owner);
  // Binds the owner's variables, resolves `parts` and lists the variables in `list`.
  void Own(Owner& owner, std::span<Syntax> parts, Syntax& list);

  [[noreturn]] void FailAsFree(const Syntax& variable) const;

  Script& program_;
  std::vector<Binding> bindings_;
  HashMap<Name, uint32_t> innermost_;
  uint32_t next_number_ = 0;
  uint32_t repeats_ = 0;      // the λs and loops around the current node
  size_t first_visible_ = 0;  // a quotation does not see the bindings around it
  bool allows_free_ = false;
  bool in_statement_ = false;  // of QLISP; see qlisp_forms.h
  bool in_template_ = false;   // a quotation in one, where `?` has a value
  Owner* owner_ = nullptr;
  Owner* surveyed_ = nullptr;
  const Syntax* local_group_ = nullptr;  // the where or where* whose right side this is
};

}  // namespace lnf
