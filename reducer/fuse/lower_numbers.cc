// Arithmetic and comparison in registers.
//
// An operand of unknown type is taken for a small integer, or a float beside a float. Exits record
// what it was instead, and the function is compiled again with that knowledge.

#include <algorithm>

#include "reducer/fuse/lowering.h"
#include "runtime/memory/build.h"
#include "runtime/primitives.h"

namespace lnf::fuse {
namespace {

using Tag = Expr::Tag;
using Form = ValueInfo::Form;

constexpr int kMaxSumDepth = 16;
constexpr uint8_t kSeenReduced = kSeenSmall | kSeenFloat | kSeenSymbol | kSeenOther;

bool IsNumeric(Type type) { return type >= Type::kSmall; }
bool IsComparison(SymbolId id) {
  return (id >= known::kLess && id <= known::kZerop) || id == known::kBefore;
}
bool IsDivision(SymbolId id) { return id >= known::kIdiv && id <= known::kMod; }

// Type::kUnknown if it has been of more than one type.
Type Guess(uint8_t seen, Type otherwise) {
  seen &= kSeenReduced;
  return seen == 0            ? otherwise
         : seen == kSeenSmall ? Type::kSmall
         : seen == kSeenFloat ? Type::kFloat
                              : Type::kUnknown;
}

}  // namespace

Value Lowering::RealOf(Expr* number) {
  if (number->Is(Tag::kConstant)) {
    const Term term = number->term;
    return NewValue(
        Form::kRealImmediate,
        std::bit_cast<uint64_t>(term.IsSmall() ? static_cast<double>(term.small()) : term.real()));
  }
  if (Of(number).real != kNoValue) return Of(number).real;
  const Op::Code code = TypeOf(number) == Type::kSmall ? Op::Code::kConvert : Op::Code::kUnbox;
  return AddOnce({.code = code, .operands = {WordOf(number)}}, Form::kReal);
}

// The type in which the processor can do this call, given its operands' types; else Type::kUnknown.
Type Lowering::ResultType(Expr* expr) {
  const SymbolId id = expr->head->term.symbol();
  bool floats = id == known::kSqrt || id == known::kFloat;
  bool inexact = false;  // an integer that a double may not hold
  for (Expr* argument : expr->arguments) {
    argument = Resolve(argument);
    if (!IsNumeric(TypeOf(argument))) return Type::kUnknown;
    floats |= TypeOf(argument) == Type::kFloat;
    inexact |= TypeOf(argument) == Type::kSmall &&
               (!argument->term || std::abs(argument->term.small()) > int64_t{1} << 53);
  }
  if (!floats) return id == known::kDiv ? Type::kUnknown : Type::kSmall;
  return IsDivision(id) || id == known::kBefore || (IsComparison(id) && inexact) ? Type::kUnknown
                                                                                 : Type::kFloat;
}

void Lowering::Compute(Expr* expr, Block* otherwise) {
  const Type type = ResultType(expr);
  SymbolId id = expr->head->term.symbol();
  std::vector<Expr*> operands = expr->arguments;
  if (id == known::kAdd1 || id == known::kSub1) operands.push_back(graph_.Constant(Term::Small(1)));
  if (id == known::kMinus) operands.insert(operands.begin(), graph_.Constant(Term::Small(0)));
  id = id == known::kAdd1                          ? known::kAdd
       : id == known::kSub1 || id == known::kMinus ? known::kSubtract
                                                   : id;
  Op op{.code = Op::Code::kCompute, .bits = id, .otherwise = otherwise};
  for (Expr* operand : operands) {
    op.operands.push_back(type == Type::kFloat ? RealOf(Resolve(operand))
                                               : WordOf(Resolve(operand)));
  }
  if (id == known::kFloat) {
    const ValueInfo& real = procedure_.values[op.operands[0]];
    Rewrite(expr, real.IsVariable()
                      ? NewInput(op.operands[0], type)
                      : graph_.Constant(Float(heap_, std::bit_cast<double>(real.bits))));
    return;
  }
  const Form form = type == Type::kFloat ? Form::kReal : Form::kWord;
  Rewrite(expr, NewInput(AddOnce(std::move(op), form), type));
}

bool Lowering::Decide(Expr* expr, Test test, Value left, Value right) {
  Rewrite(expr, graph_.Constant(kFalse));
  Add({.code = Op::Code::kTest,
       .operands = {left, right},
       .test = test,
       .otherwise = Fork().block});
  Of(expr).rewrite = graph_.Constant(kTrue);
  return true;
}

bool Lowering::Compare(Expr* expr) {
  const SymbolId id = expr->head->term.symbol();
  const bool floats = ResultType(expr) == Type::kFloat;
  const auto operand = [&](size_t i) {
    Expr* number =
        i < expr->arguments.size() ? Resolve(expr->arguments[i]) : graph_.Constant(Term::Small(0));
    return floats ? RealOf(number) : WordOf(number);
  };
  const Value left = operand(0), right = operand(1);
  switch (id) {
    case known::kLess:
    case known::kBefore:
      return Decide(expr, Test::kLess, left, right);
    case known::kGreater:
      return Decide(expr, Test::kLess, right, left);
    case known::kLessOrEqual:
      return Decide(expr, Test::kLessOrEqual, left, right);
    case known::kGreaterOrEqual:
      return Decide(expr, Test::kLessOrEqual, right, left);
    default:
      return Decide(expr, Test::kEqual, left, right);
  }
}

bool Lowering::StepNumber(Expr* expr, Place place) {
  const SymbolId id = expr->head->term.symbol();
  if (IsComparison(id) && !MayFork(expr, place, 2)) return Outline(expr, place);
  if (!ReduceNeeded(expr)) return false;
  Type likely = id == known::kDiv || id == known::kSqrt ? Type::kFloat : Type::kSmall;
  std::vector<Expr*> untyped;
  for (Expr* argument : expr->arguments) {
    argument = Resolve(argument);
    if (TypeOf(argument) == Type::kFloat) likely = Type::kFloat;
    if (IsNumeric(TypeOf(argument))) continue;
    if (!argument->Is(Tag::kInput)) return Fire(expr, place);
    untyped.push_back(argument);
  }
  if (Of(expr).slow) return Fire(expr, place);
  if (IsComparison(id) && untyped.empty() && ResultType(expr) != Type::kUnknown)
    return Compare(expr);

  const Residue residue = Remainder();
  const bool varies = residue.shape->overflows || std::ranges::any_of(untyped, [&](Expr* operand) {
                        return Guess(residue.SeenOf(operand), likely) == Type::kUnknown;
                      });
  // Where the types vary, the usual ones get a path of their own and the rest go to the functor.
  Block* general = nullptr;
  if (varies) {
    if (!MayFork(expr, place, 2)) return Fire(expr, place);
    Of(expr).slow = true;
    general = Fork().block;
    Of(expr).slow = false;
  }
  for (Expr* operand : untyped) {
    const Type guess = Guess(residue.SeenOf(operand), likely);
    if (IsNumeric(TypeOf(operand))) continue;
    Guard(operand, guess == Type::kUnknown ? likely : guess,
          varies ? general : ExitBlock(residue, Exit::Cause::kType));
  }
  if (ResultType(expr) == Type::kUnknown) return Fire(expr, place);
  if (IsComparison(id)) return Compare(expr);
  Compute(expr, varies ? general : ExitBlock(residue, Exit::Cause::kOverflow));
  return true;
}

bool Lowering::StepEqual(Expr* expr, Place place) {
  if (!MayFork(expr, place, 2)) return Outline(expr, place);
  if (!ReduceNeeded(expr)) return false;
  Expr* sides[] = {Resolve(expr->arguments[0]), Resolve(expr->arguments[1])};
  for (const size_t i : {0, 1}) {
    if (!sides[i]->Is(Tag::kConstant) || !IsTestable(heap_, sides[i]->term, 0)) continue;
    const bool same = Has(sides[1 - i], sides[i]->term, 0);
    return EnsureSolid(sides[1 - i]) && Rewrite(expr, graph_.Constant(Boolean(same)));
  }
  if (!sides[0]->Is(Tag::kInput) || !sides[1]->Is(Tag::kInput)) return Fire(expr, place);
  const auto atomic = [this](Expr* side) {
    return TypeOf(side) == Type::kAtomic || TypeOf(side) == Type::kSmall;
  };
  if (TypeOf(sides[0]) == Type::kFloat || TypeOf(sides[1]) == Type::kFloat) {
    if (TypeOf(sides[0]) != TypeOf(sides[1])) return Fire(expr, place);
    const Value left = RealOf(sides[0]);
    return Decide(expr, Test::kEqual, left, RealOf(sides[1]));
  }
  // One atom is enough for the words to tell, so long as the other side is not held.
  for (const size_t i : {0, 1}) {
    if (atomic(sides[i])) continue;
    const Residue residue = Remainder();
    const uint8_t seen = residue.SeenOf(sides[i]);
    if ((seen & (kSeenFloat | kSeenOther)) == 0) {
      Guard(sides[i], (seen & kSeenSymbol) != 0 ? Type::kAtomic : Type::kSmall,
            ExitBlock(residue, Exit::Cause::kType));
    } else if (!atomic(sides[1 - i])) {
      return Fire(expr, place);
    } else if (!EnsureSolid(sides[i])) {
      return false;
    }
  }
  return Decide(expr, Test::kEqual, WordOf(sides[0]), WordOf(sides[1]));
}

// Whether `expr` is arithmetic that may be done ahead of need, on terms that exist already.
bool Lowering::IsSum(Expr* expr, std::vector<Expr*>& leaves, int depth) {
  expr = Resolve(expr);
  if (!IsPending(expr)) {
    leaves.push_back(expr);
    return IsNumeric(TypeOf(expr)) || (IsComputed(expr) && !Of(expr).fresh &&
                                       !expr->Is(Tag::kConstruction) && !expr->IsLambda());
  }
  if (!expr->head->IsSymbol() || depth > kMaxSumDepth || leaves.size() > kMaxInputs) return false;
  const SymbolId id = expr->head->term.symbol();
  return PrimitiveOf(id) && !PrimitiveOf(id)->compares() &&
         expr->arguments.size() == heap_.symbols()[id].arity &&
         std::ranges::all_of(expr->arguments,
                             [&](Expr* part) { return IsSum(part, leaves, depth + 1); });
}

// A sum costs less than its thunk. It cannot fail or loop, and reduces nothing: an operand that is
// not a number yet means a thunk after all.
void Lowering::Speculate(Exprs lazy) {
  std::vector<Expr*> sums;
  std::vector<std::pair<Expr*, Type>> guesses;
  std::vector<Expr*> pending(lazy.rbegin(), lazy.rend());
  for (const uint32_t visit = graph_.NewVisit(); !pending.empty();) {
    Expr* expr = Resolve(pending.back());
    pending.pop_back();
    if (std::exchange(expr->visit, visit) == visit || IsComputed(expr)) continue;
    if (!expr->Is(Tag::kWork))
      pending.insert(pending.end(), expr->arguments.rbegin(), expr->arguments.rend());
    std::vector<Expr*> leaves;
    if (!expr->Is(Tag::kWork) || !IsSum(expr, leaves, 0)) continue;
    sums.push_back(expr);
    const bool floats =
        std::ranges::any_of(leaves, [this](Expr* leaf) { return TypeOf(leaf) == Type::kFloat; });
    for (Expr* leaf : leaves) {
      if (!IsNumeric(TypeOf(leaf)))
        guesses.emplace_back(leaf, floats ? Type::kFloat : Type::kSmall);
    }
  }
  if (sums.empty()) return;
  const Residue residue = Remainder();
  if (residue.shape->overflows) return;
  if (path_.speculates) PeekAt(guesses, residue);
  Block* overflow = ExitBlock(residue, Exit::Cause::kOverflow);
  for (Expr* sum : sums) ComputeAhead(sum, overflow);
}

// Finds the types of operands that may not be reduced yet.
void Lowering::PeekAt(const std::vector<std::pair<Expr*, Type>>& guesses, const Residue& residue) {
  const auto seen_unreduced = [&](Expr* leaf) {
    return TypeOf(leaf) == Type::kUnknown && (residue.SeenOf(leaf) & kSeenUnreduced) != 0;
  };
  Block* lazily = nullptr;
  if (std::ranges::any_of(guesses, seen_unreduced, &std::pair<Expr*, Type>::first) &&
      MayFork(graph_.Input(), Place::kInner, 2)) {
    Path& other = Fork();
    other.speculates = false;
    lazily = other.block;
  }
  Block* exit = nullptr;
  for (const auto& [leaf, likely] : guesses) {
    const Type type = Guess(residue.SeenOf(leaf), likely);
    if (type == Type::kUnknown || IsNumeric(TypeOf(leaf)) ||
        (seen_unreduced(leaf) && lazily == nullptr))
      continue;
    if (exit == nullptr) exit = ExitBlock(residue, Exit::Cause::kType);
    if (TypeOf(leaf) == Type::kUnknown) {
      const Value word = Add({.code = Op::Code::kPeek,
                              .result = NewValue(Form::kWord),
                              .operands = {WordOf(leaf)}})
                             .result;
      if (lazily != nullptr)
        Add({.code = Op::Code::kTest,
             .operands = {word},
             .test = Test::kReduced,
             .otherwise = lazily});
      Of(leaf).word = word;
    }
    Guard(leaf, type, exit);
  }
}

void Lowering::ComputeAhead(Expr* sum, Block* otherwise) {
  sum = Resolve(sum);
  if (!IsPending(sum)) return;
  for (Expr* part : sum->arguments) ComputeAhead(part, otherwise);
  if (ResultType(sum) != Type::kUnknown) Compute(sum, otherwise);
}

}  // namespace lnf::fuse
