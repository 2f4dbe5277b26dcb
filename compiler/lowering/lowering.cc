// Atoms, lists and ranges.
#include "compiler/lowering/lowering.h"

#include "compiler/lowering/logic.h"
#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"

namespace lnf {

Core Desugarer::Lower(const Syntax& expression) {
  const std::span<const Syntax> parts = expression.children();
  switch (expression.kind()) {
    case Syntax::kSymbol:
      return core_.Leaf(names_.Refer(heap_, expression.text()));
    case Syntax::kVariable:
      return meanings_[expression.variable()];
    case Syntax::kApply:
      return LowerCall(expression);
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
      return LowerQuote(expression);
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

}  // namespace lnf
