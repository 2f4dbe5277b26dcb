// Tests on values: truth, constructors, and the left sides of equations.

#include <algorithm>

#include "reducer/fuse/lowering.h"
#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;
using Form = ValueInfo::Form;

constexpr int kMaxInlineDepth = 6;

bool MayInline(SymbolId definition, const Lineage* lineage) {
  for (int depth = 0; lineage != nullptr; lineage = lineage->outer) {
    if (lineage->definition == definition || ++depth == kMaxInlineDepth) return false;
  }
  return true;
}

}  // namespace

// Whether the reduced `value` is `head` applied to `count` Fields(). If not, it may be held.
bool Lowering::Has(Expr* value, Term head, size_t count) {
  value = Resolve(value);
  if (value->Is(Tag::kConstruction))
    return value->head->term == head && value->arguments.size() == count;
  if (value->IsLambda()) return false;
  const bool constant = value->Is(Tag::kConstant);
  if (constant) {
    if (count == 0) return SameAtom(value->term, head);
    if (!value->term.IsConstruction(head.symbol(), count)) return false;
  } else {
    const Type type = TypeOf(value);
    if ((type == Type::kSmall && !head.IsSmall()) || (type == Type::kFloat && !head.IsFloat()))
      return false;
    const Shape shape{value, head, count};
    if (std::ranges::count(path_.refuted, shape) != 0) return false;
    Op test{.code = Op::Code::kTest, .operands = Build({&value, 1})};
    if (count != 0) {
      test.test = Test::kShape;
      test.bits = Node::Header(Kind::kConstruction, count, head.symbol());
    } else if (head.IsNode()) {
      test.test = Test::kLiteral;
      test.bits = head.bits();
    } else {
      test.test = Test::kEqual;
      test.operands.push_back(NewValue(Form::kImmediate, head.bits()));
    }
    Path& other = Fork();
    other.refuted.push_back(shape);
    test.otherwise = other.block;
    Add(std::move(test));
    if (count == 0) return Rewrite(value, graph_.Constant(head));
  }
  const Value word = WordOf(value);
  std::vector<Expr*> fields;
  for (size_t i = 0; i < count; ++i) {
    fields.push_back(constant ? graph_.Constant(Arguments(value->term)[i])
                              : NewInput(Add({.code = Op::Code::kField,
                                              .result = NewValue(Form::kWord),
                                              .operands = {word},
                                              .bits = i})
                                             .result,
                                         Type::kUnknown));
  }
  Expr* construction = graph_.Join(graph_.Constant(head), fields);
  Of(construction).word = word;
  return Rewrite(value, construction);
}

// `value` is an input that is reduced, and of which less than `type` is known.
void Lowering::Guard(Expr* value, Type type, Block* otherwise) {
  const Test test = type == Type::kSmall   ? Test::kSmall
                    : type == Type::kFloat ? Test::kFloat
                    : type == Type::kSolid ? Test::kSolid
                                           : Test::kAtomic;
  Add({.code = Op::Code::kTest, .operands = {WordOf(value)}, .test = test, .otherwise = otherwise});
  Of(value).type = type;
}

bool Lowering::EnsureSolid(Expr* value) {
  value = Resolve(value);
  if (TypeOf(value) >= Type::kSolid) return true;
  if (value->Is(Tag::kConstant)) return GiveUp();
  Guard(value, Type::kSolid, ExitBlock(Remainder(), Exit::Cause::kNoRule));
  return true;
}

bool Lowering::Choose(Expr* expr, Place place, Expr* if_true, Expr* if_false) {
  Expr* test = Resolve(expr->arguments[0]);
  if (!test->IsSymbol() && !MayFork(expr, place, 2)) return Outline(expr, place);
  if (Reduce(test, Place::kCondition) == nullptr) return false;
  if (Has(test, kTrue, 0)) return Rewrite(expr, if_true);
  return Has(test, kFalse, 0) ? Rewrite(expr, if_false) : GiveUp();
}

// HD, TL, NULLP and PAIRP.
bool Lowering::StepSelector(Expr* expr, Place place) {
  const SymbolId id = expr->head->term.symbol();
  const bool selects = id == known::kHd || id == known::kTl;
  if (!selects && !MayFork(expr, place, 2)) return Outline(expr, place);
  Expr* list = Reduce(expr->arguments[0], Place::kInner);
  if (list == nullptr) return false;
  if (selects)
    return HasPair(list) ? Rewrite(expr, Fields(list)[id == known::kHd ? 0 : 1]) : GiveUp();
  const bool holds = id == known::kNullp ? Has(list, kNil, 0) : HasPair(list);
  return EnsureSolid(list) && Rewrite(expr, graph_.Constant(Boolean(holds)));
}

// A-S and A-S-E.
bool Lowering::StepFields(Expr* expr, Place place) {
  const Exprs x = expr->arguments;
  const Term head = Resolve(x[0])->term;
  const Term count = Resolve(x[1])->term;
  if (!head || !head.IsReduced() || !count.IsSmall() || count.small() < 0 ||
      !IsTestable(heap_, head, count.small())) {
    return Fire(expr, place);
  }
  const bool tests = expr->IsCallOf(known::kTestFields);
  if (tests && !MayFork(expr, place, 2)) return Outline(expr, place);
  Expr* value = Reduce(x.back(), tests ? Place::kCondition : Place::kInner);
  if (value == nullptr) return false;
  const bool matches = Has(value, head, count.small());
  if (tests) return EnsureSolid(value) && Rewrite(expr, matches ? x[2] : x[3]);
  if (!matches) return GiveUp();
  graph_.Continue(expr->lineage);
  return Rewrite(expr, graph_.Apply(Resolve(x[2]), Fields(value)));
}

bool Lowering::StepDefinition(Expr* expr, Place place) {
  const SymbolId id = expr->head->term.symbol();
  const Bodies& bodies = unit_.BodiesOf(id);
  if (bodies.shapes.empty()) return CallUnknown(expr, place);
  const size_t arity = heap_.symbols()[id].arity;
  const bool inlines = Unfolds(expr) || (bodies.inlines && MayInline(id, expr->lineage));
  if (expr->arguments.size() > (inlines ? arity : std::max(arity, kMaxApplied)))
    return Split(expr, arity);
  if (!inlines || !MayFork(expr, place, bodies.shapes.size())) return Call(expr, place);
  return Match(expr, bodies);
}

bool Lowering::Match(Expr* expr, const Bodies& bodies) {
  const SymbolId id = expr->head->term.symbol();
  // A value that failed a test may be held instead of different. A later test often shows it is
  // not.
  std::vector<Expr*> doubtful;
  const auto settle = [&] {
    return std::ranges::all_of(std::exchange(doubtful, {}),
                               [this](Expr* value) { return EnsureSolid(value); });
  };
  for (size_t i = 0; i < bodies.shapes.size(); ++i) {
    std::vector<Expr*> pending(expr->arguments.rbegin(), expr->arguments.rend());
    std::vector<Expr*> bound;
    bool matches = true;
    for (const Pattern& pattern : heap_.symbols()[id].definition->equations[i].patterns) {
      Expr* subject = Resolve(pending.back());
      pending.pop_back();
      if (pattern.test == Pattern::Test::kBind) bound.push_back(subject);
      if (pattern.test != Pattern::Test::kMatch) continue;
      if (TypeOf(subject) == Type::kUnknown &&
          (!settle() || Reduce(subject, Place::kInner) == nullptr))
        return false;
      matches = Has(subject, *pattern.head, pattern.count);
      if (!matches) {
        doubtful.push_back(subject);
        break;
      }
      pending.insert(pending.end(), Fields(subject).rbegin(), Fields(subject).rend());
    }
    if (!matches) continue;
    if (!settle()) return false;
    graph_.Enter(id, expr->lineage);
    return Rewrite(expr, Paste(graph_, unit_.pool(), *bodies.shapes[i]->spelling, bound));
  }
  return GiveUp();
}

}  // namespace lnf::fuse
