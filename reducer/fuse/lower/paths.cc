#include "reducer/fuse/lower/paths.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;
using Form = ValueInfo::Form;

// In applications: how much may be duplicated to part a path.
constexpr size_t kMaxDuplicated = 160;

uint8_t AllSeenOf(const Residue& residue, const Expr* input) {
  const auto found = std::ranges::find(residue.inputs, input);
  return found == residue.inputs.end() ? 0 : residue.shape->seen[found - residue.inputs.begin()];
}

Test TestOf(Type type) {
  switch (type) {
    case Type::kUnknown:
    case Type::kValue:
      return Test::kReduced;
    case Type::kDefinite:
      return Test::kDefinite;
    case Type::kString:
      return Test::kString;
    case Type::kAtomic:
      return Test::kAtomic;
    case Type::kSmall:
      return Test::kSmall;
    case Type::kFloat:
      return Test::kFloat;
  }
}

}  // namespace

uint8_t Residue::SeenOf(const Expr* input) const {
  return AllSeenOf(*this, input) & ~kSeenUnreduced;
}
bool Residue::SeenUnreduced(const Expr* input) const {
  return (AllSeenOf(*this, input) & kSeenUnreduced) != 0;
}

Paths::Paths(Unit& unit, ExprGraph& graph, Builder& builder, const Template& shape)
    : unit_(unit),
      graph_(graph),
      builder_(builder),
      shape_(shape),
      path_{.block = builder.NewBlock()} {}

bool Paths::Next() {
  if (queue_.empty()) return false;
  path_ = std::move(queue_.front());
  queue_.pop_front();
  return true;
}

Path& Paths::Fork() {
  Path& other = queue_.emplace_back(path_);
  other.block = builder_.NewBlock();
  return other;
}

bool Paths::MayFork(Expr* expr, Place place, size_t ways) {
  if (place == Place::kTail || ways <= 1 || Of(expr).forks) return true;
  if (builder_.IsLarge()) return false;
  if (place == Place::kInner) {
    if (path_.copies * ways * Reachable(expr).size() > kMaxDuplicated) return false;
    path_.copies *= ways;
  }
  return Of(expr).forks = true;
}

Knowledge& Paths::Of(Expr* expr) {
  if (expr->slot == 0) expr->slot = ++slots_;
  if (expr->slot >= path_.known.size()) path_.known.resize(slots_ + 1);
  return path_.known[expr->slot];
}

// Null while the subject is not known, so that a selection never keeps more than it has to.
Expr* Paths::Selected(Expr* selection) {
  const auto [which, from] = SelectionOf(*selection);
  const Expr* subject = Resolve(from);
  const size_t count = subject->arguments.size();
  if (!subject->Is(Tag::kConstruction) || subject->head->term != Term::Symbol(which.constructor) ||
      which.index >= count || (which.count != 0 && which.count != count)) {
    return nullptr;
  }
  Expr* field = subject->arguments[which.index];
  while (Expr* next = Of(field).rewrite) field = next;
  return field == selection ? nullptr : Of(selection).rewrite = field;
}

Expr* Paths::Resolve(Expr* expr) {
  while (true) {
    Expr* next = expr->slot == 0 ? nullptr : Of(expr).rewrite;
    if (next == nullptr && expr->selects && TypeOf(expr) == Type::kUnknown) next = Selected(expr);
    if (next == nullptr) return expr;
    expr = next;
  }
}

bool Paths::Rewrite(Expr* expr, Expr* to) {
  if (Resolve(to) == expr) throw TooComplex();
  Of(expr).rewrite = to;
  return true;
}

Type Paths::TypeOf(Expr* expr) {
  if (expr->Is(Tag::kConstruction) || expr->IsLambda()) return Type::kDefinite;
  if (!expr->Is(Tag::kConstant)) return expr->slot == 0 ? Type::kUnknown : Of(expr).type;
  const Term term = expr->term;
  if (!term.IsReduced()) return Type::kUnknown;
  if (term.IsHeld()) return Type::kValue;
  if (term.IsNode())
    return term.IsFloat() ? Type::kFloat : term.IsString() ? Type::kString : Type::kDefinite;
  return term.IsSmall() ? Type::kSmall : Type::kAtomic;
}

Expr* Paths::NewInput(Value value, Type type) {
  Expr* input = graph_.Input();
  Knowledge& knowledge = Of(input);
  (builder_.info(value).IsReal() ? knowledge.real : knowledge.word) = value;
  knowledge.type = type;
  return input;
}

Value Paths::WordOf(Expr* expr) {
  if (!expr->Is(Tag::kConstant)) {
    assert(Of(expr).word != kNoValue);
    return Of(expr).word;
  }
  if (!expr->term.IsNode()) return builder_.NewValue(Form::kImmediate, expr->term.bits());
  ConstantPool& pool = unit_.pool();
  return builder_.NewValue(Form::kPooled, std::bit_cast<uint64_t>(&pool[pool.Add(expr->term)]));
}

void Paths::Walk(Expr* from, const Expr* avoiding, uint32_t visit, std::vector<Expr*>& reached) {
  from = Resolve(from);
  if (from == avoiding || from->head == nullptr || IsComputed(from) ||
      std::exchange(from->visit, visit) == visit)
    return;
  reached.push_back(from);
  Walk(from->head, avoiding, visit, reached);
  for (Expr* argument : from->arguments) Walk(argument, avoiding, visit, reached);
}

std::vector<Expr*> Paths::Reachable(const Expr* avoiding) {
  std::vector<Expr*> reached;
  Walk(path_.root, avoiding, graph_.NewVisit(), reached);
  return reached;
}

// Work within a function's body counts as shared, since the function may be applied again. So does
// work within a construction that is shared.
bool Paths::IsShared(Expr* expr) {
  const std::vector<Expr*> reached = Reachable();
  for (size_t levels = 0; levels < reached.size(); ++levels) {
    Expr* holder = nullptr;
    for (Expr* parent : reached) {
      const auto is_it = [&](Expr* part) { return Resolve(part) == expr; };
      const auto references =
          std::ranges::count_if(parent->arguments, is_it) + (is_it(parent->head) ? 1 : 0);
      if (references == 0) continue;
      if (references > 1 || holder != nullptr) return true;
      holder = parent;
    }
    if (holder == nullptr || holder->Is(Tag::kWork)) return false;
    if (!holder->Is(Tag::kConstruction) || holder->is_cheap) return true;
    expr = holder;
  }
  return true;
}

Cutting Paths::CutOut(Expr* root, absl::FunctionRef<bool(Expr*)> cuts, Exprs first_inputs) {
  return Cut(graph_, unit_.pool(), root, {[this](Expr* expr) { return Resolve(expr); }, cuts},
             first_inputs);
}

Op& Paths::Add(Op op) {
  // Keeping a value across a call costs more than computing it again.
  if (op.Calls()) path_.at_hand.clear();
  return builder_.Add(*path_.block, std::move(op));
}

Value Paths::Add(Op op, Form form) {
  op.result = builder_.NewValue(form);
  return Add(std::move(op)).result;
}

Value Paths::AddOnce(Op op, Form form) {
  const auto same = [this](Value a, Value b) {
    return a == b || (!builder_.info(a).IsVariable() && builder_.info(a) == builder_.info(b));
  };
  for (const auto& [block, index] : path_.at_hand) {
    const Op& known = block->ops[index];
    if (known.code == op.code && known.operation == op.operation &&
        std::ranges::equal(known.operands, op.operands, same)) {
      return known.result;
    }
  }
  path_.at_hand.emplace_back(path_.block, path_.block->ops.size());
  return Add(std::move(op), form);
}

// Only a path that calls something can be part of a loop, so only such a path pays.
void Paths::Check(bool stack) {
  if (path_.spent_fuel && (path_.checked_stack || !stack)) return;
  path_.spent_fuel = true;
  path_.checked_stack = stack;
  Add({.code = Op::Code::kCheck, .bits = stack ? 1U : 0U});
}

void Paths::Guard(Expr* value, Type type, Block* otherwise) {
  Add({.code = Op::Code::kTest,
       .operands = {WordOf(value)},
       .test = TestOf(type),
       .otherwise = otherwise});
  Of(value).type = type;
}

bool Paths::EnsureDefinite(Expr* value) {
  value = Resolve(value);
  if (TypeOf(value) >= Type::kDefinite) return true;
  if (value->Is(Tag::kConstant)) return GiveUp();
  Guard(value, Type::kDefinite, ExitBlock(Remainder(), Exit::Cause::kNoRule));
  return true;
}

Residue Paths::Remainder() {
  Expr* root = Resolve(path_.root);
  if (root->Is(Tag::kWork) && root->head->IsSymbol() && root->unfolds &&
      !known::IsStructural(root->head->term.symbol()) && !root->IsCallOf(known::kEquations)) {
    // The plain engine would hand this very call back.
    std::vector<Expr*> call = {root->head};
    call.insert(call.end(), root->arguments.begin(), root->arguments.end());
    root = graph_.Join(graph_.Constant(Atom(known::kEquations)), call);
  }
  Cutting cutting = CutOut(root, [this](Expr* expr) { return IsComputed(expr); });
  cutting.loops |= shape_.loops;
  Residue residue{&unit_.Intern(cutting, shape_.depth + 1), std::move(cutting.inputs), {}};
  for (Expr* input : residue.inputs) {
    residue.values.push_back(Of(input).real != kNoValue ? Of(input).real : Of(input).word);
  }
  return residue;
}

Block* Paths::ExitBlock(const Residue& residue, Exit::Cause cause) {
  Block* block = builder_.NewBlock();
  block->ops.push_back({.code = Op::Code::kExit,
                        .operands = residue.values,
                        .shape = residue.shape,
                        .cause = cause});
  return block;
}

Value Paths::Peek(Expr* input) {
  const Value word = WordOf(input);
  const bool is_state = turning && std::ranges::count(builder_.procedure().parameters, word) != 0;
  return Add({.code = Op::Code::kPeek, .operands = {word}, .bits = is_state ? 1U : 0U},
             Form::kWord);
}

bool Paths::Retreat() {
  queue_.emplace_front(path_).advances = false;
  return false;
}

bool Paths::GiveUp() {
  if (tentative) return Retreat();
  const Residue residue = Remainder();
  Add({.code = Op::Code::kExit, .operands = residue.values, .shape = residue.shape});
  return false;
}

}  // namespace lnf::fuse
