#include "reducer/fuse/lowering.h"

#include <algorithm>
#include <utility>

#include "reducer/functor.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;
using Form = ValueInfo::Form;

// In applications: how much may be duplicated to part a path, and how much rather than make a join.
constexpr size_t kMaxDuplicated = 160;
constexpr size_t kMaxRepeated = 12;
// In operations: past the first, whatever is left goes to functions of its own.
constexpr size_t kSoftSize = 600;
constexpr size_t kHardSize = 6000;
constexpr int kMaxDepth = 200;

// These are moves of the plain engine, with no rule that a call could ask for.
bool IsPlainOnly(SymbolId id) {
  return known::IsCombinator(id) || known::IsWait(id) || id == known::kEquations;
}

}  // namespace

Procedure Lower(Unit& unit, const Function& function) {
  Procedure procedure = Lowering(unit, function).Run();
  MergeFloatChecks(procedure);
  FindLiveness(procedure);
  return procedure;
}

Lowering::Lowering(Unit& unit, const Function& function)
    : unit_(unit),
      heap_(unit.heap()),
      function_(function),
      graph_(heap_),
      strictness_(
          unit, graph_,
          {.resolve = [this](Expr* expr) { return expr->slot == 0 ? expr : Resolve(expr); },
           .is_computed = [this](Expr* expr) { return expr->slot != 0 && IsComputed(expr); },
           .is_small =
               [this](Expr* expr) {
                 return expr->term.IsSmall() || (expr->slot != 0 && TypeOf(expr) == Type::kSmall);
               }}) {}

Procedure Lowering::Run() {
  path_.block = NewBlock();
  const auto receive = [this](std::vector<Value>& list, Type type) {
    return NewInput(list.emplace_back(NewValue(type == Type::kFloat ? Form::kReal : Form::kWord)),
                    type);
  };
  std::vector<Expr*> inputs, applied;
  for (const Type type : function_.types) inputs.push_back(receive(procedure_.parameters, type));
  while (inputs.size() < function_.shape->inputs)
    inputs.push_back(receive(procedure_.captures, Type::kUnknown));
  while (applied.size() < function_.applied)
    applied.push_back(receive(procedure_.parameters, Type::kUnknown));
  path_.root = entry_root_ =
      graph_.Apply(Paste(graph_, unit_.pool(), *function_.shape->spelling, inputs), applied);
  MarkUnfolding(entry_root_);

  for (queue_.push_back(std::move(path_)); !queue_.empty();) {
    path_ = std::move(queue_.front());
    queue_.pop_front();
    if (Expr* value = Reduce(path_.root, Place::kTail))
      Add({.code = Op::Code::kReturn, .operands = Build({&value, 1})});
  }
  return std::move(procedure_);
}

// The reference lasts until the next call.
Lowering::Knowledge& Lowering::Of(Expr* expr) {
  if (expr->slot == 0) expr->slot = ++slots_;
  if (expr->slot >= path_.known.size()) path_.known.resize(slots_ + 1);
  return path_.known[expr->slot];
}

Expr* Lowering::Resolve(Expr* expr) {
  while (Expr* next = Of(expr).rewrite) expr = next;
  return expr;
}

Type Lowering::TypeOf(Expr* expr) {
  if (expr->Is(Tag::kConstruction) || expr->IsLambda()) return Type::kSolid;
  if (!expr->Is(Tag::kConstant)) return Of(expr).type;
  const Term term = expr->term;
  if (!term.IsReduced()) return Type::kUnknown;
  if (term.IsHeld()) return Type::kValue;
  if (term.IsNode()) return term.IsFloat() ? Type::kFloat : Type::kSolid;
  return term.IsSmall() ? Type::kSmall : Type::kAtomic;
}

Value Lowering::NewValue(Form form, uint64_t bits) {
  procedure_.values.push_back({form, bits});
  return static_cast<Value>(procedure_.values.size() - 1);
}

Expr* Lowering::NewInput(Value value, Type type) {
  Expr* input = graph_.Input();
  Knowledge& knowledge = Of(input);
  (procedure_.values[value].IsReal() ? knowledge.real : knowledge.word) = value;
  knowledge.type = type;
  return input;
}

Op& Lowering::Add(Op op) {
  if (++ops_ > kHardSize) throw TooComplex();
  // Keeping a value across a call costs more than computing it again.
  if (op.code == Op::Code::kForce || op.code >= Op::Code::kCall) path_.at_hand.clear();
  return path_.block->ops.emplace_back(std::move(op));
}

Value Lowering::AddOnce(Op op, Form form) {
  const auto same = [&values = procedure_.values](Value a, Value b) {
    return a == b || (!values[a].IsVariable() && values[a] == values[b]);
  };
  for (const auto& [block, index] : path_.at_hand) {
    const Op& known = block->ops[index];
    if (known.code == op.code && known.bits == op.bits &&
        std::ranges::equal(known.operands, op.operands, same)) {
      return known.result;
    }
  }
  op.result = NewValue(form);
  path_.at_hand.emplace_back(path_.block, path_.block->ops.size());
  return Add(std::move(op)).result;
}

Block* Lowering::NewBlock() {
  return &procedure_.blocks.emplace_back(Block{.number = procedure_.blocks.size()});
}

Lowering::Path& Lowering::Fork() {
  Path& other = queue_.emplace_back(path_);
  other.block = NewBlock();
  return other;
}

bool Lowering::MayFork(Expr* expr, Place place, size_t ways) {
  if (place == Place::kTail || ways <= 1 || Of(expr).forks) return true;
  if (ops_ > kSoftSize) return false;
  if (place == Place::kInner) {
    if (path_.copies * ways * Reachable(expr).size() > kMaxDuplicated) return false;
    path_.copies *= ways;
  }
  return Of(expr).forks = true;
}

uint8_t Lowering::Residue::SeenOf(const Expr* input) const {
  const auto found = std::ranges::find(inputs, input);
  return found == inputs.end() ? 0 : shape->seen[found - inputs.begin()];
}

Lowering::Residue Lowering::Remainder() {
  Expr* root = Resolve(path_.root);
  if (root->Is(Tag::kWork) && root->head->IsSymbol() && root->unfolds &&
      !IsPlainOnly(root->head->term.symbol())) {
    // The plain engine would hand this very call back.
    std::vector<Expr*> call = {root->head};
    call.insert(call.end(), root->arguments.begin(), root->arguments.end());
    root = graph_.Join(graph_.Constant(Atom(known::kEquations)), call);
  }
  Cutting cutting = Cut(graph_, unit_.pool(), root,
                        {.resolve = [this](Expr* expr) { return Resolve(expr); },
                         .cuts = [this](Expr* expr) { return IsComputed(expr); }});
  Residue residue{
      &unit_.Intern(cutting, function_.shape->depth + 1), std::move(cutting.inputs), {}};
  for (Expr* input : residue.inputs) {
    residue.values.push_back(Of(input).real != kNoValue ? Of(input).real : Of(input).word);
  }
  return residue;
}

Block* Lowering::ExitBlock(const Residue& residue, Exit::Cause cause) {
  Block* block = NewBlock();
  block->ops.push_back({.code = Op::Code::kExit,
                        .operands = residue.values,
                        .shape = residue.shape,
                        .cause = cause});
  return block;
}

bool Lowering::GiveUp() {
  const Residue residue = Remainder();
  Add({.code = Op::Code::kExit, .operands = residue.values, .shape = residue.shape});
  return false;
}

// Only a path that calls something can be part of a loop, so only such a path pays.
void Lowering::Check(bool stack) {
  if (path_.spent_fuel && (path_.checked_stack || !stack)) return;
  path_.spent_fuel = true;
  path_.checked_stack = stack;
  Add({.code = Op::Code::kCheck, .bits = stack ? 1U : 0U});
}

bool Lowering::Rewrite(Expr* expr, Expr* to) {
  if (Resolve(to) == expr) throw TooComplex();
  Of(expr).rewrite = to;
  return true;
}

// Gives the value, or with Place::kList perhaps a producer that is still to be called.
Expr* Lowering::Reduce(Expr* expr, Place place) {
  if (++depth_ > kMaxDepth) throw TooComplex();
  for (bool goes_on = true; goes_on;) {
    expr = Resolve(expr);
    const bool arrives = place == Place::kTail && std::exchange(path_.root, expr) != expr;
    if (TypeOf(expr) != Type::kUnknown ||
        (place == Place::kList && !Unfolds(expr) && IsProducer(expr))) {
      --depth_;
      return expr;
    }
    if (!IsPending(expr)) {
      goes_on = Force(expr, place);
    } else if (arrives && (ops_ > kSoftSize || (std::exchange(expr->was_root, true) &&
                                                Reachable().size() > kMaxRepeated))) {
      goes_on = Outline(expr, place);
    } else {
      goes_on = Step(expr, place);
    }
  }
  --depth_;
  return nullptr;
}

bool Lowering::Force(Expr* expr, Place place) {
  if (expr->Is(Tag::kConstant) && expr->term.Is(Kind::kConstant)) {
    // A change to the definition retires this code, so its node can be used in place of its name.
    const Symbol& symbol = heap_.symbols()[expr->term.node()->id()];
    if (symbol.definition != nullptr && symbol.arity == 0) {
      symbol.definition->fused = true;
      const Term value = Follow(*symbol.definition->equations.front().body);
      if (value.IsReduced()) return Rewrite(expr, graph_.Constant(value));
    }
  }
  const Value word = Build({&expr, 1}).front();
  if (expr->Is(Tag::kKnot) && expr->head->Is(Tag::kConstruction)) return Rewrite(expr, expr->head);
  if (place == Place::kTail || path_.allocated) Check(false);
  const Value result = place == Place::kTail ? kNoValue : NewValue(Form::kWord);
  Add({.code = Op::Code::kForce, .result = result, .operands = {word}});
  return place != Place::kTail && Rewrite(expr, NewInput(result, Type::kValue));
}

bool Lowering::Step(Expr* expr, Place place) {
  graph_.Continue(expr->lineage);
  if (!expr->head->IsSymbol()) return StepOnHead(expr, place);
  const SymbolId id = expr->head->term.symbol();
  const Symbol& symbol = heap_.symbols()[id];
  if (IsPlainOnly(id)) return GiveUp();
  if (symbol.role == Role::kDefinition) return StepDefinition(expr, place);
  if (expr->arguments.size() > symbol.arity) return Split(expr, symbol.arity);
  return StepFunctor(expr, place);
}

// The call is made with its first `count` arguments, and the result applied to the others.
bool Lowering::Split(Expr* expr, size_t count) {
  const Exprs arguments = expr->arguments;
  Expr* inner = graph_.Join(expr->head, arguments.first(count));
  inner->unfolds = expr->unfolds && expr->head->IsSymbol();
  return Rewrite(expr, graph_.Join(inner, arguments.subspan(count)));
}

bool Lowering::StepOnHead(Expr* expr, Place place) {
  // Abstraction leaves a function of unknown arity to take its arguments one at a time.
  if (Expr* call = Resolve(expr->head);
      IsPending(call) && !call->head->IsSymbol() &&
      call->arguments.size() + expr->arguments.size() <= kMaxApplied && !IsShared(call)) {
    return Rewrite(expr, graph_.Extend(call, expr->arguments));
  }
  Expr* head = Reduce(expr->head, Place::kInner);
  if (head == nullptr) return false;
  graph_.Continue(expr->lineage);
  std::vector<Expr*> arguments;
  for (Expr* argument : expr->arguments) arguments.push_back(Resolve(argument));
  const bool knot = head->Is(Tag::kKnot) && head->IsLambda();
  if (knot || (head->Is(Tag::kConstant) && IsFunctionNode(head->term))) {
    if (!Unfolds(expr)) return Call(expr, place);
    return Rewrite(expr, graph_.Apply(knot ? head->head : head, arguments));
  }
  const bool applies_itself = head->Is(Tag::kPartial) && std::ranges::count(arguments, head) != 0;
  if (head->IsSymbol() || head->Is(Tag::kConstruction) ||
      (head->Is(Tag::kPartial) && !applies_itself)) {
    return Rewrite(expr, graph_.Apply(head, arguments));
  }
  return CallUnknown(expr, place);
}

bool Lowering::StepFunctor(Expr* expr, Place place) {
  const SymbolId id = expr->head->term.symbol();
  const Exprs x = expr->arguments;
  switch (id) {
    case known::kIf:
      return Choose(expr, place, x[1], x[2]);
    case known::kAnd:
      return Choose(expr, place, x[1], graph_.Constant(kFalse));
    case known::kOr:
      return Choose(expr, place, graph_.Constant(kTrue), x[1]);
    case known::kNot:
      return Choose(expr, place, graph_.Constant(kFalse), graph_.Constant(kTrue));
    case known::kSeq:
      return Reduce(x[0], Place::kInner) != nullptr && EnsureSolid(x[0]) && Rewrite(expr, x[1]);
    case known::kHd:
    case known::kTl:
    case known::kNullp:
    case known::kPairp:
      return StepSelector(expr, place);
    case known::kApplyFields:
    case known::kTestFields:
      return StepFields(expr, place);
    case known::kEqual:
      return StepEqual(expr, place);
    case known::kDiv:
    case known::kSqrt:
    case known::kFloat:
    case known::kBefore:
      return StepNumber(expr, place);
    default:
      if (id >= known::kAdd && id <= known::kMod) return StepNumber(expr, place);
      if (const ListRule* rule = FindListRule(id)) return StepList(expr, place, *rule);
      return Fire(expr, place);
  }
}

}  // namespace lnf::fuse
