// Calls and quotations, which may be QLISP's statements and patterns, and the steps of a qprog.
#include <algorithm>
#include <utility>

#include "compiler/lowering/lowering.h"
#include "compiler/syntax/qlisp_forms.h"
#include "runtime/memory/build.h"
#include "runtime/rewriting/quotation.h"

namespace lnf {
namespace {

void CollectUses(const Syntax& tree, const HashSet<uint32_t>& wanted,
                 std::vector<const Syntax*>& uses) {
  const auto same = [&](const Syntax* use) { return use->variable() == tree.variable(); };
  if (tree.kind() == Syntax::kVariable && wanted.contains(tree.variable()) &&
      std::ranges::none_of(uses, same)) {
    uses.push_back(&tree);
  }
  for (const Syntax& child : tree.children()) CollectUses(child, wanted, uses);
}

// The steps that a statement runs after it has matched: a QLAMBDA's, and those of THEN and ELSE.
std::vector<const Syntax*> BodiesOf(const Syntax& statement) {
  const std::string& name = statement[0].text();
  if (name == "QLAMBDA" && statement.size() > 2) return {&statement[2]};
  if (name != "BIS" && name != "ATTEMPT") return {};
  std::vector<const Syntax*> bodies;
  for (const Syntax& options : statement.children().subspan(2)) {
    if (options.kind() != Syntax::kList) continue;
    for (const Syntax& option : options.children()) {
      if (option.kind() == Syntax::kApply && option.size() == 2 &&
          option[0].kind() == Syntax::kSymbol &&
          (option[0].text() == "THEN" || option[0].text() == "ELSE")) {
        bodies.push_back(&option[1]);
      }
    }
  }
  return bodies;
}

}  // namespace

Core Desugarer::LibraryName(std::string_view library, std::string_view name) {
  return core_.Leaf(Reference(heap_, names_.ResolveIn(library, name)));
}

// This reads the library, so ask only where the answer matters.
bool Desugarer::IsQlisps(const Syntax& statement) {
  return names_.Resolve(statement[0].text()) == names_.ResolveIn("qlisp", statement[0].text());
}

Core Desugarer::LowerCall(const Syntax& call) {
  const Syntax* const outer = statement_;
  if (IsQlispStatement(call)) {
    statement_ = &call;
    if (!pattern_variables_.empty() && IsQlisps(call)) {
      for (const Syntax* body : BodiesOf(call)) bodies_.insert(body);
    }
  }
  Core lowered = Lower(call[0]);
  for (const Syntax& argument : call.children().subspan(1)) {
    const bool is_body = !bodies_.empty() && bodies_.contains(&argument);
    lowered = core_.Apply(lowered, is_body ? LowerStep(argument, {}) : Lower(argument));
  }
  statement_ = outer;
  return lowered;
}

// In a statement, '(odd ?n) is %TEMPLATE '(odd ?n) [['?n • ?n]].
Core Desugarer::LowerQuote(const Syntax& quote) {
  const Core structure = core_.Leaf(Quote(heap_, core_.Build(Lower(quote[0]))));
  if (quote.size() == 1 || statement_ == nullptr || !IsQlisps(*statement_)) return structure;
  Core values = CoreBuilder::Known(known::kNil);
  for (const Syntax& variable : quote.children().subspan(1)) {
    const Term name = Quote(heap_, Term::Variable(heap_.symbols().Intern(variable.text())));
    const Core entry = core_.Apply(known::kPair, {core_.Leaf(name), Lower(variable)});
    values = core_.Apply(known::kPair, {entry, values});
  }
  return core_.Apply(LibraryName("qlisp", "%TEMPLATE"), {structure, values});
}

// A step sees what has been matched by the time that it runs: where s uses the pattern variable ?v,
// it is %CURRENT ?v (λ ?v s). That is not needed for `own`, the variables that are new in it.
Core Desugarer::LowerStep(const Syntax& step, std::span<const Syntax> own) {
  std::vector<const Syntax*> uses;
  if (!pattern_variables_.empty()) CollectUses(step, pattern_variables_, uses);
  std::vector<std::pair<Core, Core>> meanings;  // outside the step, and within it
  for (const Syntax* use : uses) {
    const Core outside = Lower(*use);
    meanings.emplace_back(outside, Declare(*use));
  }
  for (const Syntax& variable : own) {
    if (variable.text() != "?") pattern_variables_.insert(variable.variable());
  }
  Core lowered = Lower(step);
  for (size_t i = uses.size(); i-- > 0;) {
    const auto [outside, within] = meanings[i];
    Mean(*uses[i], outside);
    lowered =
        core_.Apply(LibraryName("qlisp", "%CURRENT"), {outside, core_.Abstract(within, lowered)});
  }
  return lowered;
}

// (qprog p <- s; rest), where ?v is new in s, is
//   %FRESH "?V" (λ ?v (%THEN s (λ value (%VALUE-OF ?v (λ ?v (case value p → rest | ? → FAIL))))))
Core Desugarer::LowerQprog(const Syntax& qprog) {
  const auto library = [&](std::string_view name) { return LibraryName("steps", name); };
  struct Step {
    std::vector<Core> unknowns{};
    Core step{};
    Core value{};
    std::vector<Core> found{};  // the unknowns' values
    Tests tests{};
  };
  std::vector<Step> steps;
  for (const Syntax& syntax : qprog.children()) {
    Step& step = steps.emplace_back();
    for (const Syntax& unknown : syntax[1].children()) step.unknowns.push_back(Declare(unknown));
    step.step = LowerStep(syntax[2], syntax[1].children());
    step.value = core_.Variable();
    for (const Syntax& unknown : syntax[1].children()) step.found.push_back(Declare(unknown));
    step.tests = Match({&syntax[0], 1}, {&step.value, 1});
  }
  for (const Syntax& syntax : qprog.children()) {
    for (const Syntax& variable : syntax[1].children())
      pattern_variables_.erase(variable.variable());
  }

  Core rest = core_.Apply(library("RETURN"), steps.back().value);
  for (size_t i = steps.size(); i-- > 0;) {
    const Step& step = steps[i];
    const bool is_last = i + 1 == steps.size();
    if (!step.tests.empty()) rest = Guard(step.tests, rest, library("FAIL"));
    for (size_t v = is_last ? 0 : step.found.size(); v-- > 0;) {
      if (qprog[i][1][v].text() == "?") continue;
      rest = core_.Apply(library("%VALUE-OF"),
                         {step.unknowns[v], core_.Abstract(step.found[v], rest)});
    }
    rest = is_last && step.tests.empty()
               ? step.step
               : core_.Apply(library("%THEN"), {step.step, core_.Abstract(step.value, rest)});
    for (size_t v = step.unknowns.size(); v-- > 0;) {
      const Core name = core_.Leaf(String(heap_, qprog[i][1][v].text()));
      rest = core_.Apply(library("%FRESH"), {name, core_.Abstract(step.unknowns[v], rest)});
    }
  }
  return rest;
}

}  // namespace lnf
