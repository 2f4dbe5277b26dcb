#include "reducer/fuse/lower/lowering.h"

#include <algorithm>
#include <utility>

#include "reducer/functor.h"
#include "reducer/fuse/lower/steps.h"
#include "runtime/verify.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;
using Form = ValueInfo::Form;

// In applications: how much may be repeated rather than make a join.
constexpr size_t kMaxRepeated = 12;
// Each level may keep a value. What lies deeper is left to a function of its own.
constexpr int kMaxNesting = 24;
constexpr int kMaxDepth = 200;

}  // namespace

Procedure Lower(Unit& unit, const Function& function) {
  Procedure procedure = TemplateLowering(unit, function).Run();
  MergeFloatChecks(procedure);
  FindLiveness(procedure);
  if (unit.heap().verifies()) {
    const char* fault = FindFault(procedure);
    Verify(fault == nullptr, fault);
  }
  return procedure;
}

TemplateLowering::TemplateLowering(Unit& owner, const Function& compiled)
    : unit(owner),
      heap(owner.heap()),
      function(compiled),
      graph(heap),
      paths(unit, graph, builder, *function.shape),
      cutter(unit, paths, function.shape->depth),
      strictness(unit, graph, paths) {}

Procedure TemplateLowering::Run() {
  Procedure& procedure = builder.procedure();
  const auto receive = [this](std::vector<Value>& list, Type type) {
    return paths.NewInput(
        list.emplace_back(builder.NewValue(type == Type::kFloat ? Form::kReal : Form::kWord)),
        type);
  };
  std::vector<Expr*> inputs, applied;
  for (const Type type : function.types) inputs.push_back(receive(procedure.parameters, type));
  while (inputs.size() < function.shape->inputs)
    inputs.push_back(receive(procedure.captures, Type::kUnknown));
  while (applied.size() < function.applied)
    applied.push_back(receive(procedure.parameters, Type::kUnknown));
  Expr* const root =
      graph.Apply(Paste(graph, unit.pool(), *function.shape->spelling, inputs), applied);
  paths.current().root = root;
  cutter.set_entry(root);
  MarkUnfolding(root);
  do {
    if (Expr* value = Reduce(paths.current().root, Place::kTail)) {
      paths.Add({.code = Op::Code::kReturn, .operands = TermBuilder(*this).Build({&value, 1})});
    }
  } while (paths.Next());
  return std::move(procedure);
}

// A function that would begin by calling itself has to unfold that call instead.
void TemplateLowering::MarkUnfolding(Expr* root) {
  if (!root->Is(Tag::kWork)) return;
  const Cutter::Callee callee = cutter.CutCall(root);
  const auto is_ready = [](Expr* input) {
    return input->Is(Tag::kInput) || input->Is(Tag::kConstant);
  };
  if (!std::ranges::all_of(callee.cutting.inputs, is_ready)) return;
  // What comes after a cell, or after a list that has ended, is for another turn.
  root->unfolds = true;
  for (const Expr* call : callee.calls) {
    for (uint64_t walks = call->unfolds ? cutter.UseOf(call).walks : 0; walks != 0;
         walks &= walks - 1) {
      Expr* list = call->arguments[std::countr_zero(walks)];
      list->unfolds = std::ranges::count(callee.calls, list) != 0;
    }
  }
}

Expr* TemplateLowering::Reduce(Expr* expr, Place place) {
  if (++depth_ > kMaxDepth) throw TooComplex();
  for (bool goes_on = true; goes_on;) {
    expr = paths.Resolve(expr);
    const bool arrives = place == Place::kTail && std::exchange(paths.current().root, expr) != expr;
    if (paths.TypeOf(expr) != Type::kUnknown ||
        (place == Place::kList && !paths.Unfolds(expr) && cutter.IsProducer(expr) &&
         !cutter.UseOf(expr).inlines)) {
      --depth_;
      return expr;
    }
    if (!paths.IsPending(expr)) {
      goes_on = Force(expr, place);
    } else if (depth_ > kMaxNesting && place == Place::kInner) {
      goes_on = Calls(*this).Outline(expr, place);
    } else if (arrives && (builder.IsLarge() || (std::exchange(expr->was_root, true) &&
                                                 paths.Reachable().size() > kMaxRepeated))) {
      goes_on = Calls(*this).Outline(expr, place);
    } else {
      goes_on = Step(expr, place);
    }
  }
  --depth_;
  return nullptr;
}

bool TemplateLowering::ReduceNeeded(Expr* call) {
  const Functor& functor = FunctorOf(call);
  for (size_t i = 0; i < functor.arity(); ++i) {
    if (functor.needs[i] >= kReduced && Reduce(call->arguments[i], Place::kInner) == nullptr)
      return false;
    if (functor.needs[i] == kCanonical) break;
  }
  return true;
}

bool TemplateLowering::Force(Expr* expr, Place place) {
  if (expr->Is(Tag::kConstant) && expr->term.Is(Kind::kConstant)) {
    // A change to the definition retires this code, so its node can be used in place of its name.
    const Symbol& symbol = heap.symbols()[expr->term.node()->id()];
    if (symbol.definition != nullptr && symbol.arity == 0) {
      symbol.definition->fused = true;
      const Term value = Follow(*symbol.definition->equations.front().body);
      if (value.IsReduced()) return paths.Rewrite(expr, graph.Constant(value));
    }
  }
  if (paths.tentative) return Peek(expr);
  const Value word = TermBuilder(*this).Build({&expr, 1}).front();
  if (expr->Is(Tag::kKnot) && expr->head->Is(Tag::kConstruction))
    return paths.Rewrite(expr, expr->head);
  if (place == Place::kTail || paths.current().allocated) paths.Check(false);
  const Value result = place == Place::kTail ? kNoValue : builder.NewValue(Form::kWord);
  paths.Add({.code = Op::Code::kForce, .result = result, .operands = {word}});
  return place != Place::kTail && paths.Rewrite(expr, paths.NewInput(result, Type::kValue));
}

// Goes on only if something else has reduced the term.
bool TemplateLowering::Peek(Expr* expr) {
  if (!expr->Is(Tag::kInput)) return paths.Retreat();
  const Value word = paths.Peek(expr);
  Path& lazily = paths.Fork();
  lazily.advances = false;
  paths.Add({.code = Op::Code::kTest,
             .operands = {word},
             .test = Test::kReduced,
             .otherwise = lazily.block});
  return paths.Rewrite(expr, paths.NewInput(word, Type::kValue));
}

bool TemplateLowering::Step(Expr* expr, Place place) {
  graph.Continue(expr->lineage);
  if (!expr->head->IsSymbol()) return StepOnHead(expr, place);
  const SymbolId id = expr->head->term.symbol();
  const Symbol& symbol = heap.symbols()[id];
  // These are moves of the plain engine, with no rule that a call could ask for.
  if (known::IsCombinator(id) || id == known::kEquations) return paths.GiveUp();
  if (known::IsWait(id)) return Patterns(*this).OnLifted(expr, place);
  if (symbol.role == Role::kDefinition) return Patterns(*this).OnDefinition(expr, place);
  if (expr->arguments.size() > symbol.arity) return Split(expr, symbol.arity);
  return StepFunctor(expr, place);
}

bool TemplateLowering::Split(Expr* expr, size_t count) {
  Expr* inner = graph.Join(expr->head, expr->arguments.first(count));
  inner->unfolds = expr->unfolds && expr->head->IsSymbol();
  return paths.Rewrite(expr, graph.Join(inner, expr->arguments.subspan(count)));
}

bool TemplateLowering::StepOnHead(Expr* expr, Place place) {
  // Abstraction leaves a function of unknown arity to take its arguments one at a time.
  if (Expr* call = paths.Resolve(expr->head);
      paths.IsPending(call) && (!call->head->IsSymbol() || call->IsLifted()) &&
      (call->IsLifted() || call->arguments.size() + expr->arguments.size() <= kMaxApplied) &&
      !paths.IsShared(call)) {
    return paths.Rewrite(expr, graph.Extend(call, expr->arguments));
  }
  Expr* head = Reduce(expr->head, Place::kInner);
  if (head == nullptr) return false;
  graph.Continue(expr->lineage);
  std::vector<Expr*> arguments;
  for (Expr* argument : expr->arguments) arguments.push_back(paths.Resolve(argument));
  const bool knot = head->Is(Tag::kKnot) && head->IsLambda();
  if (knot || (head->Is(Tag::kConstant) && IsFunctionNode(head->term))) {
    if (!paths.Unfolds(expr)) return Calls(*this).Known(expr, place);
    return paths.Rewrite(expr, graph.Apply(knot ? head->head : head, arguments));
  }
  const bool applies_itself = head->Is(Tag::kPartial) && std::ranges::count(arguments, head) != 0;
  if (head->IsSymbol() || head->Is(Tag::kConstruction) || IsOpenData(heap, head->term) ||
      (head->Is(Tag::kPartial) && !applies_itself)) {
    return paths.Rewrite(expr, graph.Apply(head, arguments));
  }
  return Calls(*this).Unknown(expr, place);
}

bool TemplateLowering::StepFunctor(Expr* expr, Place place) {
  const Exprs x = expr->arguments;
  Patterns patterns(*this);
  switch (expr->head->term.symbol()) {
    case known::kIf:
      return patterns.Choose(expr, place, x[1], x[2]);
    case known::kAnd:
      return patterns.Choose(expr, place, x[1], graph.Constant(kFalse));
    case known::kOr:
      return patterns.Choose(expr, place, graph.Constant(kTrue), x[1]);
    case known::kNot:
      return patterns.Choose(expr, place, graph.Constant(kFalse), graph.Constant(kTrue));
    case known::kSeq:
      return Reduce(x[0], Place::kInner) != nullptr && paths.EnsureDefinite(x[0]) &&
             paths.Rewrite(expr, x[1]);
    case known::kHd:
    case known::kTl:
    case known::kNullp:
    case known::kPairp:
      return patterns.OnList(expr, place);
    case known::kApplyFields:
    case known::kTestFields:
      return patterns.OnFields(expr, place);
    case known::kArg:
      return patterns.Select(expr, place);
    case known::kEqual:
      return Numbers(*this).OnEqual(expr, place);
    default:
      break;
  }
  if (Numbers::PrimitiveOf(expr)) return Numbers(*this).OnPrimitive(expr, place);
  if (FunctorOf(expr).real != nullptr) return Numbers(*this).OnReal(expr, place);
  if (const Shapes shapes = Shapes::Of(heap, expr->head->term, x.size()))
    return Rules(*this).Step(expr, place, shapes);
  return Calls(*this).Fire(expr, place);
}

}  // namespace lnf::fuse
