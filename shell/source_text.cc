#include "shell/source_text.h"

#include "compiler/printer/print_buffer.h"
#include "compiler/syntax/reader.h"
#include "reducer/functor.h"
#include "runtime/memory/build.h"
#include "shell/strings.h"

namespace lnf {
namespace {

// The left side of an equation, whose variables are added to `variables`.
Term LeftSide(Heap& heap, Term name, const Equation& equation, std::vector<Term>& variables) {
  for (const Pattern& pattern : equation.patterns) {
    if (pattern.test != Pattern::Test::kBind) continue;
    variables.push_back(Term::Variable(heap.symbols().Intern(VariableName(variables.size()))));
  }
  std::vector<Term> stack;
  size_t unplaced = variables.size();
  const auto apply = [&](Term head, size_t count) {
    const std::vector<Term> arguments(stack.rbegin(), stack.rbegin() + count);
    stack.resize(stack.size() - count);
    return count == 0 ? head : Call(heap, head, arguments);
  };
  for (size_t i = equation.patterns.size(); i-- > 0;) {
    const Pattern& pattern = equation.patterns[i];
    if (pattern.test == Pattern::Test::kMatch) {
      stack.push_back(apply(*pattern.head, pattern.count));
    } else if (pattern.test == Pattern::Test::kBind) {
      stack.push_back(variables[--unplaced]);
    } else {
      stack.push_back(Term::Variable(heap.symbols().Intern("?")));
    }
  }
  return apply(name, stack.size());
}

}  // namespace

std::optional<std::string> AsSymbol(std::string_view text) {
  const auto script = ReadProgram("", std::string(text));
  if (!script.ok() || (*script)->statements().size() != 1) return std::nullopt;
  const Statement& statement = (*script)->statements()[0];
  const bool is_symbol =
      statement.kind == Statement::kExpression && statement.items[0].kind() == Syntax::kSymbol;
  return is_symbol ? std::optional(statement.items[0].text()) : std::nullopt;
}

std::string DefinitionText(const NameInfo& info) {
  std::vector<std::string> parts;
  for (const auto& statement : info.statements) {
    const std::string doc = statement->doc();
    if (!doc.empty()) parts.push_back(Prefixed(";;; ", doc));
    parts.emplace_back(Trim(statement->text()));
  }
  return Join(parts, "\n");
}

std::string Documentation(const NameInfo& info) {
  if (info.functor != nullptr) return std::string(info.functor->rules);
  std::vector<std::string> parts;
  for (const auto& statement : info.statements) {
    std::string doc = statement->doc();
    if (!doc.empty()) parts.push_back(std::move(doc));
  }
  return Join(parts, "\n");
}

std::vector<CompiledEquation> CompiledEquations(Heap& heap, Term name) {
  if (!name.IsSymbol() && !name.Is(Kind::kConstant)) return {};
  const SymbolId id = name.IsSymbol() ? name.symbol() : name.node()->id();
  const Definition* definition = heap.symbols()[id].definition.get();
  if (definition == nullptr || heap.symbols()[id].role != Role::kDefinition) return {};
  std::vector<CompiledEquation> equations;
  for (const Equation& equation : definition->equations) {
    std::vector<Term> variables;
    const Term left = LeftSide(heap, Term::Symbol(id), equation, variables);
    const Term right = variables.empty() ? *equation.body : Call(heap, *equation.body, variables);
    equations.push_back({heap.Keep(left), heap.Keep(right)});
  }
  return equations;
}

}  // namespace lnf
