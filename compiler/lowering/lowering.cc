// Atoms, applications, lists, ranges, quotations and steps.
#include "compiler/lowering/lowering.h"

#include "compiler/lowering/logic.h"
#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "runtime/rewriting/quotation.h"

namespace lnf {

Core Desugarer::Lower(const Syntax& expression) {
  const std::span<const Syntax> parts = expression.children();
  switch (expression.kind()) {
    case Syntax::kSymbol:
      return core_.Leaf(names_.Refer(heap_, expression.text()));
    case Syntax::kVariable:
      return meanings_[expression.variable()];
    case Syntax::kApply: {
      Core call = Lower(parts[0]);
      for (const Syntax& argument : parts.subspan(1)) call = core_.Apply(call, Lower(argument));
      return call;
    }
    case Syntax::kCompose:
      return LowerChain(known::kB, parts.first(parts.size() - 1), Lower(parts.back()));
    case Syntax::kList:
      return LowerChain(known::kPair, parts, core_.Known(known::kNil));
    case Syntax::kDottedList:
      return LowerChain(known::kPair, parts.first(parts.size() - 1), Lower(parts.back()));
    case Syntax::kOpenRange:
    case Syntax::kClosedRange:
      return LowerRange(expression);
    case Syntax::kSet:
      return core_.Apply(known::kMkset, {Lower(parts[0])});
    case Syntax::kQuote:
      return core_.Leaf(Quote(heap_, core_.Build(Lower(parts[0]))));
    case Syntax::kLambda:
      return LowerLambda(expression);
    case Syntax::kCase:
      return LowerCase(expression);
    case Syntax::kWhere:
      return LowerWhere(expression);
    case Syntax::kComprehension:
      return LowerComprehension(expression);
    case Syntax::kZfSet:
      return LowerZfSet(expression);
    case Syntax::kAbsoluteList:
    case Syntax::kAbsoluteSet:
      return LowerAbsolute(*this, expression);
    case Syntax::kQprog:
      return LowerQprog(expression);
    default:
      return core_.Leaf(AtomOf(expression));
  }
}

Core Desugarer::Declare(const Syntax& variable) {
  const Core meaning = core_.Variable();
  Mean(variable, meaning);
  return meaning;
}

void Desugarer::Mean(const Syntax& variable, Core meaning) {
  if (meanings_.size() <= variable.variable()) meanings_.resize(variable.variable() + 1);
  meanings_[variable.variable()] = meaning;
  core_.NameVariable(meaning, std::string_view(variable.text()).substr(1));
}

Term Desugarer::AtomOf(const Syntax& leaf) {
  switch (leaf.kind()) {
    case Syntax::kInteger:
      return Integer(heap_, leaf.integer());
    case Syntax::kNumber:
      return ParseNumber(heap_, leaf.text());
    case Syntax::kString:
      return String(heap_, leaf.text());
    case Syntax::kFreeVariable:
      return Term::Variable(heap_.symbols().Intern(leaf.text()));
    default:
      return names_.Resolve(leaf.text());
  }
}

Term Desugarer::AtomOf(const PatternNode& node) {
  if (node.kind != PatternNode::kAtom)
    return node.kind == PatternNode::kPair ? Atom(known::kPair) : kNil;
  const Term head = AtomOf(*node.leaf);
  if (!head.IsSymbol()) return head;
  // A definition with all its arguments is no value. The pattern means the construction of that
  // name, which is how (bag ?items) matches what a library's BAG makes.
  const Symbol& symbol = heap_.symbols()[head.symbol()];
  const bool is_call = symbol.role == Role::kDefinition && node.count >= symbol.arity;
  return is_call ? names_.Namesake(heap_, head) : head;
}

// link a (link b ... last)
Core Desugarer::LowerChain(known::Id link, std::span<const Syntax> items, Core last) {
  for (size_t i = items.size(); i-- > 0;) last = core_.Apply(link, {Lower(items[i]), last});
  return last;
}

// [a,b,..,z] is FBT a (- b a) z
Core Desugarer::LowerRange(const Syntax& range) {
  const bool closed = range.kind() == Syntax::kClosedRange;
  Lets lets;
  Core first = Lower(range[0]);
  Core step = core_.Integer(1);
  if (range.size() == (closed ? 3 : 2)) {
    first = Share(first, lets);
    step = core_.Apply(known::kSubtract, {Lower(range[1]), first});
  }
  return Close(lets, closed ? core_.Apply(known::kFbt, {first, step, Lower(range.back())})
                            : core_.Apply(known::kFb, {first, step}));
}

// (qprog p <- s; rest), where ?v is new in s, is
//   %FRESH "?V" (λ ?v (%THEN s (λ value (%VALUE-OF ?v (λ ?v (case value p → rest | ? → FAIL))))))
Core Desugarer::LowerQprog(const Syntax& qprog) {
  const auto library = [&](std::string_view name) {
    return core_.Leaf(Reference(heap_, names_.ResolveIn("steps", name)));
  };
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
    step.step = Lower(syntax[2]);
    step.value = core_.Variable();
    for (const Syntax& unknown : syntax[1].children()) step.found.push_back(Declare(unknown));
    step.tests = Match({&syntax[0], 1}, {&step.value, 1});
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
