#include "compiler/lowering/compile.h"

#include <vector>

#include "compiler/lowering/lowering.h"
#include "compiler/syntax/patterns.h"
#include "runtime/rewriting/quotation.h"
#include "runtime/system/deep_stack.h"

namespace lnf {

Term Names::Refer(Heap& heap, std::string_view name) { return Reference(heap, Resolve(name)); }

Term CompileExpression(Heap& heap, Names& names, const Statement& statement) {
  Desugarer lowering(heap, names);
  Core expression{};
  WithStackFor(statement.nesting, [&] { expression = lowering.Lower(statement.items.back()); });
  return lowering.core().Build(expression);
}

Equation CompileEquation(Heap& heap, Names& names, const Item& equation) {
  Desugarer lowering(heap, names);
  Equation compiled;
  std::vector<const Syntax*> variables;
  for (const PatternNode& node : Flatten(equation.syntax->patterns())) {
    Pattern& pattern = compiled.patterns.emplace_back();
    if (node.binds()) {
      pattern.test = Pattern::Test::kBind;
      variables.push_back(node.leaf);
    } else if (node.kind != PatternNode::kAnything) {
      pattern = {Pattern::Test::kMatch, node.count, heap.Keep(lowering.AtomOf(node))};
    }
  }
  Core body{};
  WithStackFor(equation.statement->nesting,
               [&] { body = lowering.LowerFunction(variables, equation.syntax->back()); });
  compiled.body = heap.Keep(lowering.core().Build(body));
  return compiled;
}

LambdaTerm LambdaTermOf(Heap& heap, Names& names, const Item& item, Memory memory,
                        absl::FunctionRef<LambdaNode(Term, LambdaTerm&)> constant) {
  Desugarer lowering(heap, names);
  lowering.core().KeepLambdas();
  const Syntax* body = item.syntax;
  std::vector<const Syntax*> variables;
  if (body->kind() == Syntax::kEquation) {
    for (const PatternNode& node : Flatten(body->patterns())) {
      if (node.binds()) variables.push_back(node.leaf);
    }
    body = &body->back();
  }
  Core whole{};
  WithStackFor(item.statement->nesting, [&] { whole = lowering.LowerFunction(variables, *body); });
  return lowering.core().AsWritten(whole, memory, constant);
}

}  // namespace lnf
