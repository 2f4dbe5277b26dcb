// Syntax tree to combinator graph. Anything that the reader accepts compiles, unless memory runs
// out, which throws std::bad_alloc.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "compiler/lambda/lambda_term.h"
#include "compiler/syntax/syntax.h"
#include "runtime/memory/definition.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

using Statements = std::vector<std::shared_ptr<const Statement>>;

// What the names in some code mean.
class Names {
 public:
  virtual ~Names() = default;

  // The symbol that a canonical name stands for, with its role and arity set.
  virtual Term Resolve(std::string_view name) = 0;

  // How a graph refers to that symbol; see Reference in runtime/rewriting/quotation.h.
  virtual Term Refer(Heap& heap, std::string_view name);

  // The symbol among a library's names, private ones included: for sugar that rests on it.
  virtual Term ResolveIn(std::string_view library, std::string_view name) = 0;

  // The statements that define the name, if the user's own code does.
  virtual std::optional<Statements> UsersDefinition(std::string_view /*name*/) { return {}; }

  // The constructor that has the name of this definition.
  virtual Term Namesake(Heap& heap, Term definition) {
    return heap.symbols().Constructor(heap.symbols()[definition.symbol()].name);
  }
};

// An equation or a clause, and the statement that it is part of.
struct Item {
  std::shared_ptr<const Statement> statement;
  const Syntax* syntax;
};

// The graph of an expression statement, or of the right side of an assignment.
Term CompileExpression(Heap& heap, Names& names, const Statement& statement);

Equation CompileEquation(Heap& heap, Names& names, const Item& equation);

// The λ-term from which an expression is abstracted, or an equation's right side, with a λ for each
// variable that it uses. `constant` gives the leaf for a term.
LambdaTerm LambdaTermOf(Heap& heap, Names& names, const Item& item, Memory memory,
                        absl::FunctionRef<LambdaNode(Term, LambdaTerm&)> constant);

}  // namespace lnf
