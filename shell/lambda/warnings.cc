#include "shell/lambda/warnings.h"

#include <algorithm>
#include <span>
#include <vector>

#include "absl/strings/ascii.h"
#include "runtime/text.h"
#include "shell/lambda/definitions.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr std::string_view kHow = ":syntax lambda, or --syntax lambda, reads textbook terms";
// The canonical name of a word has the capital.
constexpr std::string_view kLambdas[] = {"\\", "λ", "Λ"};

// A λ and a letter.
bool StartsWithBinder(std::string_view text) {
  return std::ranges::any_of(kLambdas, [&](std::string_view lambda) {
    return text.starts_with(lambda) && text.size() > lambda.size() &&
           absl::ascii_isalpha(text[lambda.size()]);
  });
}

// Ordinary words, such as SKY and SICK, are left alone.
bool IsRunOfCombinators(std::string_view name) {
  return name.size() > 1 && name.find_first_not_of("SKI") == name.npos && name != "IS" &&
         name != "KISS" && name != "SIS" && name.find_first_not_of('I') != name.npos;
}

// Whether the symbol is one of these letters, as it was typed.
bool IsTypedAs(const Statement& statement, const Syntax& tree, std::string_view letters) {
  return tree.kind() == Syntax::kSymbol && tree.text().size() == 1 &&
         letters.find(statement.program->text()[tree.offset()]) != letters.npos;
}

// In `S x y z`, the letter case shows that y is meant as a variable, and not as Y.
std::string_view FindCombinatorAsVariable(const Statement& statement, const Syntax& call) {
  if (call.kind() != Syntax::kApply || !IsTypedAs(statement, call[0], "SKIBCW")) return {};
  for (const Syntax& argument : call.children().subspan(1)) {
    if (IsTypedAs(statement, argument, "skibcwy")) return argument.text();
  }
  return {};
}

// The first symbol that would mean something else in a textbook, or nothing.
std::string_view FindTextbookSymbol(TopLevel& top, std::span<const Syntax> items) {
  std::vector<std::span<const Syntax>> pending = {items};
  while (!pending.empty()) {
    const std::span<const Syntax> trees = pending.back();
    pending.pop_back();
    for (const Syntax& tree : trees) {
      if (!tree.is_leaf()) pending.push_back(tree.children());
      // (λ ?x . ?x), and (λ ?x. ?x), whose variable's name takes in the dot.
      if (tree.kind() == Syntax::kRow && tree.size() > 1) {
        const Syntax& last = tree[tree.size() - 2];
        if (last.kind() == Syntax::kVariable && last.text().ends_with('.')) return last.text();
        const Syntax& first = tree.back().kind() == Syntax::kApply ? tree.back()[0] : tree.back();
        if (first.kind() == Syntax::kSymbol && first.text() == ".") return first.text();
      }
      if (tree.kind() != Syntax::kSymbol) continue;
      const std::string& name = tree.text();
      if ((StartsWithBinder(name) || IsRunOfCombinators(name)) && !top.environment.Describe(name))
        return name;
    }
  }
  return {};
}

}  // namespace

void WarnOfOtherSyntax(TopLevel& top, const Statement& statement) {
  if (statement.lambda != nullptr) {
    for (const std::string& name : statement.lambda->run_together) {
      if (name == statement.lambda->name || HasMeaning(top, name)) continue;
      return top.machine.host().warn(
          Concat(name, " is a free variable; where each letter is a name, use :syntax letters"));
    }
    return;
  }
  if (statement.kind == Statement::kCommand) return;
  if (const std::string_view name = FindCombinatorAsVariable(statement, statement.items[0]);
      !name.empty() && top.environment.Describe(name).value_or(NameInfo()).functor != nullptr) {
    return top.machine.host().warn(Concat(LowerCase(name), " is the combinator ", name,
                                          " in the lnf syntax, which ignores letter case; ", kHow));
  }
  const std::string_view symbol = FindTextbookSymbol(top, statement.items);
  if (symbol.empty()) return;
  if (statement.kind != Statement::kExpression && statement.kind != Statement::kAssignment &&
      symbol == statement.items[0].defined_name()) {
    return;
  }
  top.machine.host().warn(Concat(symbol, " is one name in the lnf syntax; ", kHow));
}

bool LooksLikeTextbook(std::string_view text) {
  if (text.find_first_of("?\"") != text.npos) return false;
  return text.find('\\') != text.npos || text.find("λ") != text.npos;
}

std::string AdviceForSyntaxError(std::string_view text, uint32_t offset) {
  const size_t start = text.substr(0, offset).rfind('\n') + 1;
  const std::string_view line = text.substr(start, text.find('\n', offset) - start);
  return LooksLikeTextbook(line) ? Concat("\n  ", kHow) : "";
}

}  // namespace lnf
