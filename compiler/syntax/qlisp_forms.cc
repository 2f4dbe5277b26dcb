#include "compiler/syntax/qlisp_forms.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "runtime/memory/hash_table.h"

namespace lnf {
namespace {

// No program can spell it.
constexpr std::string_view kArgument = "?(argument)";

void Collect(const Syntax& tree, bool with_wildcard, HashSet<const std::string*>& seen,
             std::vector<Syntax>& found) {
  const bool is_wildcard = with_wildcard && tree.kind() == Syntax::kWildcard;
  if ((is_wildcard || tree.kind() == Syntax::kVariable) &&
      seen.insert(is_wildcard ? nullptr : &tree.text()).second) {
    found.push_back(tree);
  }
  for (const Syntax& child : tree.children()) Collect(child, with_wildcard, seen, found);
}

}  // namespace

bool IsQlispStatement(const Syntax& call) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"ASSERT", "ATTEMPT", "BIS", "CASES", "DELETE", "DENY", "GOAL", "INSTANCES", "IS", "ISNT",
       "MATCH", "QGET", "QLAMBDA", "QPUT", "QRETURN"});
  return call[0].kind() == Syntax::kSymbol && std::ranges::binary_search(kNames, call[0].text());
}

std::vector<Syntax> VariablesIn(const Syntax& tree, bool with_wildcard) {
  HashSet<const std::string*> seen;
  std::vector<Syntax> found;
  Collect(tree, with_wildcard, seen, found);
  return found;
}

bool IsOpenQlambda(const Syntax& call) {
  if (call.size() < 3 || call[0].kind() != Syntax::kSymbol || call[0].text() != "QLAMBDA") {
    return false;
  }
  const bool enclosed = call.back().kind() == Syntax::kVariable && call.back().text() == kArgument;
  return !enclosed && !VariablesIn(call[1], /*with_wildcard=*/true).empty();
}

Syntax EncloseQlambda(Script& script, const Syntax& call) {
  const uint32_t at = call.offset();
  const auto node = [&](Syntax::Kind kind, const std::vector<Syntax>& children) {
    return script.Node(kind, at, children);
  };
  const Syntax argument = Syntax::Leaf(Syntax::kVariable, at, script.Keep(std::string(kArgument)));
  const Syntax step =
      node(Syntax::kStep, {Syntax::Leaf(Syntax::kWildcard, at, script.Keep("?")),
                           node(Syntax::kVariables, VariablesIn(call[1], /*with_wildcard=*/false)),
                           node(Syntax::kApply, {call[0], call[1], call[2], argument})});
  std::vector<Syntax> parts = {
      node(Syntax::kLambda, {node(Syntax::kRow, {argument, node(Syntax::kQprog, {step})})})};
  parts.insert(parts.end(), call.children().begin() + 3, call.children().end());
  return parts.size() == 1 ? parts[0] : node(Syntax::kApply, parts);
}

}  // namespace lnf
