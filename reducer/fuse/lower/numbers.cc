// Arithmetic and comparison in registers.
//
// An operand of unknown type is taken for a small integer, or a float beside a float. Exits record
// what it was instead, and the function is compiled again with that knowledge.

#include <algorithm>
#include <cmath>

#include "reducer/fuse/lower/steps.h"
#include "runtime/memory/build.h"
#include "runtime/primitives.h"

namespace lnf::fuse {
namespace {

constexpr int kMaxSumDepth = 16;

bool IsNumeric(Type type) { return type >= Type::kSmall; }

bool HasExactReciprocal(double number) {
  int exponent = 0;
  return std::frexp(number, &exponent) == 0.5 && std::isnormal(1 / number);
}

// Type::kUnknown if it has been of more than one type.
Type Guess(uint8_t seen, Type otherwise) {
  return seen == 0            ? otherwise
         : seen == kSeenSmall ? Type::kSmall
         : seen == kSeenFloat ? Type::kFloat
                              : Type::kUnknown;
}

}  // namespace

Value Numbers::RealOf(Expr* number) {
  if (number->Is(Tag::kConstant)) {
    const Term term = number->term;
    return lowering_.builder.NewValue(
        Form::kRealImmediate,
        std::bit_cast<uint64_t>(term.IsSmall() ? static_cast<double>(term.small()) : term.real()));
  }
  if (paths_.Of(number).real != kNoValue) return paths_.Of(number).real;
  const Op::Code code = TypeOf(number) == Type::kSmall ? Op::Code::kConvert : Op::Code::kUnbox;
  return paths_.AddOnce({.code = code, .operands = {paths_.WordOf(number)}}, Form::kReal);
}

// `E<` is `<` for integers.
std::optional<Primitive> Numbers::PrimitiveOf(const Expr* call) {
  if (!call->Is(Tag::kWork) || !call->head->IsSymbol()) return std::nullopt;
  const SymbolId id = call->head->term.symbol();
  const std::optional<Primitive> primitive =
      lnf::PrimitiveOf(id == known::kBefore ? known::kLess : id);
  return primitive && primitive->arity() == call->arguments.size() ? primitive : std::nullopt;
}

// The type in which the processor can do this call, given its operands' types; else Type::kUnknown.
Type Numbers::ResultType(Expr* expr) {
  const Primitive primitive = *PrimitiveOf(expr);
  bool floats = false;
  bool inexact = false;  // an integer that a double may not hold
  for (Expr* argument : expr->arguments) {
    argument = Resolve(argument);
    if (!IsNumeric(TypeOf(argument))) return Type::kUnknown;
    floats |= TypeOf(argument) == Type::kFloat;
    inexact |= TypeOf(argument) == Type::kSmall &&
               (!argument->term || std::abs(argument->term.small()) > int64_t{1} << 53);
  }
  if (!floats) return primitive.serves_integers() ? Type::kSmall : Type::kUnknown;
  const bool serves = primitive.serves_floats() && !(primitive.compares() && inexact) &&
                      !(expr->IsCallOf(known::kBefore) &&
                        TypeOf(Resolve(expr->arguments[0])) != TypeOf(Resolve(expr->arguments[1])));
  return serves ? Type::kFloat : Type::kUnknown;
}

std::vector<Value> Numbers::Operands(Expr* expr) {
  const bool floats = ResultType(expr) == Type::kFloat;
  const auto [left, right] =
      PrimitiveOf(expr)->Arrange(Resolve(expr->arguments.front()), Resolve(expr->arguments.back()),
                                 [this](int64_t n) { return graph_.Constant(Term::Small(n)); });
  return {floats ? RealOf(left) : paths_.WordOf(left),
          floats ? RealOf(right) : paths_.WordOf(right)};
}

void Numbers::Compute(Expr* expr, Block* otherwise) {
  const Type type = ResultType(expr);
  Op op{.code = Op::Code::kCompute,
        .operands = Operands(expr),
        .operation = PrimitiveOf(expr)->operation,
        .otherwise = otherwise};
  const ValueInfo divisor = lowering_.builder.info(op.operands[1]);
  if (op.operation == Operation::kDivide && divisor.form == Form::kRealImmediate) {
    if (const double by = std::bit_cast<double>(divisor.bits); HasExactReciprocal(by)) {
      op.operation = Operation::kMultiply;
      op.operands[1] = lowering_.builder.NewValue(divisor.form, std::bit_cast<uint64_t>(1 / by));
    }
  }
  // A constant is best on the right.
  const bool commutes = op.operation == Operation::kAdd || op.operation == Operation::kMultiply;
  if (commutes && !lowering_.builder.info(op.operands[0]).IsVariable())
    std::swap(op.operands[0], op.operands[1]);
  paths_.Rewrite(
      expr,
      paths_.NewInput(
          paths_.AddOnce(std::move(op), type == Type::kFloat ? Form::kReal : Form::kWord), type));
}

bool Numbers::Decide(Expr* expr, Op test) {
  paths_.Rewrite(expr, graph_.Constant(kFalse));
  test.otherwise = paths_.Fork().block;
  paths_.Add(std::move(test));
  paths_.Of(expr).rewrite = graph_.Constant(kTrue);
  return true;
}

bool Numbers::Expect(Exprs values, bool floats) {
  const auto fits = [&](Type type) {
    return type == Type::kSmall || (floats && type == Type::kFloat);
  };
  if (std::ranges::all_of(values, [&](Expr* value) { return fits(TypeOf(Resolve(value))); }))
    return true;
  const Residue residue = paths_.Remainder();
  for (Expr* value : values) {
    value = Resolve(value);
    const bool open = value->Is(Tag::kInput) && TypeOf(value) != Type::kFloat;
    if (!fits(TypeOf(value)) && !(open && fits(Guess(residue.SeenOf(value), Type::kSmall))))
      return false;
  }
  for (Expr* value : values) {
    value = Resolve(value);
    if (fits(TypeOf(value))) continue;
    paths_.Guard(value, Guess(residue.SeenOf(value), Type::kSmall),
                 paths_.ExitBlock(residue, Exit::Cause::kType));
  }
  return true;
}

// Finds the types of the reduced operands. Gives where to go if the processor's arithmetic fails,
// or nothing if the functor has to fire.
std::optional<Block*> Numbers::GuardOperands(Expr* expr, Place place, Type likely) {
  std::vector<Expr*> untyped;
  for (Expr* argument : expr->arguments) {
    argument = Resolve(argument);
    if (TypeOf(argument) == Type::kFloat) likely = Type::kFloat;
    if (IsNumeric(TypeOf(argument))) continue;
    if (!argument->Is(Tag::kInput)) return std::nullopt;
    untyped.push_back(argument);
  }
  if (paths_.Of(expr).slow) return std::nullopt;
  const bool can_fail = !PrimitiveOf(expr) || !PrimitiveOf(expr)->compares();
  if (untyped.empty() && !can_fail) return nullptr;

  const Residue residue = paths_.Remainder();
  const bool varies = residue.shape->overflows || std::ranges::any_of(untyped, [&](Expr* operand) {
                        return Guess(residue.SeenOf(operand), likely) == Type::kUnknown;
                      });
  // Where the types vary, the usual ones get a path of their own and the rest go to the functor.
  Block* general = nullptr;
  if (varies) {
    if (!paths_.MayFork(expr, place, 2)) return std::nullopt;
    paths_.Of(expr).slow = true;
    general = paths_.Fork().block;
    paths_.Of(expr).slow = false;
  }
  for (Expr* operand : untyped) {
    const Type guess = Guess(residue.SeenOf(operand), likely);
    if (IsNumeric(TypeOf(operand))) continue;
    paths_.Guard(operand, guess == Type::kUnknown ? likely : guess,
                 varies ? general : paths_.ExitBlock(residue, Exit::Cause::kType));
  }
  return varies || !can_fail ? general : paths_.ExitBlock(residue, Exit::Cause::kOverflow);
}

bool Numbers::OnPrimitive(Expr* expr, Place place) {
  const Primitive primitive = *PrimitiveOf(expr);
  if (primitive.compares() && !paths_.MayFork(expr, place, 2))
    return Calls(lowering_).Outline(expr, place);
  if (!lowering_.ReduceNeeded(expr)) return false;
  const std::optional<Block*> otherwise =
      GuardOperands(expr, place, primitive.serves_integers() ? Type::kSmall : Type::kFloat);
  if (!otherwise || ResultType(expr) == Type::kUnknown) return Calls(lowering_).Fire(expr, place);
  if (primitive.compares()) {
    return Decide(expr, {.code = Op::Code::kTest,
                         .operands = Operands(expr),
                         .test = Test::kCompare,
                         .operation = primitive.operation});
  }
  Compute(expr, *otherwise);
  return true;
}

bool Numbers::OnReal(Expr* expr, Place place) {
  if (!lowering_.ReduceNeeded(expr)) return false;
  const bool converts = expr->IsCallOf(known::kFloat), rounds = lowering_.FunctorOf(expr).rounds;
  const std::optional<Block*> otherwise =
      GuardOperands(expr, place, converts ? Type::kSmall : Type::kFloat);
  if (!otherwise) return Calls(lowering_).Fire(expr, place);
  Expr* number = Resolve(expr->arguments[0]);
  if (rounds && TypeOf(number) == Type::kSmall) return paths_.Rewrite(expr, number);
  Value real = RealOf(number);
  if (converts && !lowering_.builder.info(real).IsVariable()) {
    return paths_.Rewrite(
        expr, graph_.Constant(
                  Float(lowering_.heap, std::bit_cast<double>(lowering_.builder.info(real).bits))));
  }
  if (!converts) {
    real = paths_.Add({.code = expr->IsCallOf(known::kSqrt) ? Op::Code::kRoot : Op::Code::kFireReal,
                       .operands = {real},
                       .bits = expr->head->term.symbol(),
                       .otherwise = *otherwise},
                      Form::kReal);
  }
  if (!rounds) return paths_.Rewrite(expr, paths_.NewInput(real, Type::kFloat));
  const Value integer = paths_.Add(
      {.code = Op::Code::kRound, .operands = {real}, .otherwise = *otherwise}, Form::kWord);
  return paths_.Rewrite(expr, paths_.NewInput(integer, Type::kSmall));
}

bool Numbers::OnEqual(Expr* expr, Place place) {
  Calls calls(lowering_);
  if (!paths_.MayFork(expr, place, 2)) return calls.Outline(expr, place);
  if (!lowering_.ReduceNeeded(expr)) return false;
  Expr* sides[] = {Resolve(expr->arguments[0]), Resolve(expr->arguments[1])};
  for (const size_t i : {0, 1}) {
    Patterns patterns(lowering_);
    if (patterns.IsPattern(sides[i])) return patterns.Equals(expr, sides[1 - i], sides[i]);
  }
  if (!sides[0]->Is(Tag::kInput) || !sides[1]->Is(Tag::kInput)) return calls.Fire(expr, place);

  // A side of which nothing has been seen is taken to be like the other.
  const auto seen_of = [this, residue = paths_.Remainder()](Expr* side) -> uint8_t {
    const Type type = TypeOf(side);
    return type == Type::kSmall    ? kSeenSmall
           : type == Type::kAtomic ? kSeenSymbol
           : type == Type::kFloat  ? kSeenFloat
           : type == Type::kString ? kSeenString
                                   : residue.SeenOf(side);
  };
  const uint8_t seen = seen_of(sides[0]) | seen_of(sides[1]);
  const Type type = seen == kSeenString                   ? Type::kString
                    : (seen & ~kSeenSmall) == kSeenSymbol ? Type::kAtomic
                                                          : Guess(seen, Type::kSmall);
  const auto is_atom = [this](Expr* side) {
    return TypeOf(side) == Type::kAtomic || TypeOf(side) == Type::kSmall;
  };
  // One atom is enough for the words to tell, so long as the other side is not held.
  if (type == Type::kUnknown && (!std::ranges::any_of(sides, is_atom) || (seen & kSeenFloat) != 0))
    return calls.Fire(expr, place);
  for (Expr* side : sides) {
    if (type == Type::kUnknown) {
      paths_.EnsureDefinite(side);
    } else if (TypeOf(side) != type && !is_atom(side)) {
      paths_.Guard(side, type, paths_.ExitBlock(paths_.Remainder(), Exit::Cause::kType));
    }
  }
  const auto operand = [&](Expr* side) {
    return type == Type::kFloat ? RealOf(side) : paths_.WordOf(side);
  };
  return Decide(expr, {.code = Op::Code::kTest,
                       .operands = {operand(sides[0]), operand(sides[1])},
                       .test = type == Type::kString ? Test::kSameString : Test::kCompare,
                       .operation = Operation::kEqual});
}

// Whether `expr` is arithmetic that may be done ahead of need, on terms that exist already.
bool Numbers::IsSum(Expr* expr, std::vector<Expr*>& leaves, int depth) {
  expr = Resolve(expr);
  if (!paths_.IsPending(expr)) {
    leaves.push_back(expr);
    return IsNumeric(TypeOf(expr)) || (paths_.IsComputed(expr) && !paths_.Of(expr).fresh &&
                                       !expr->Is(Tag::kConstruction) && !expr->IsLambda());
  }
  if (depth > kMaxSumDepth || leaves.size() > kMaxInputs) return false;
  return PrimitiveOf(expr) && !PrimitiveOf(expr)->compares() &&
         std::ranges::all_of(expr->arguments,
                             [&](Expr* part) { return IsSum(part, leaves, depth + 1); });
}

bool Numbers::Speculate(Exprs lazy) {
  std::vector<Expr*> sums;
  std::vector<std::pair<Expr*, Type>> guesses;
  std::vector<Expr*> pending(lazy.rbegin(), lazy.rend());
  for (const uint32_t visit = graph_.NewVisit(); !pending.empty();) {
    Expr* expr = Resolve(pending.back());
    pending.pop_back();
    if (std::exchange(expr->visit, visit) == visit || paths_.IsComputed(expr)) continue;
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
  if (sums.empty()) return false;
  const Residue residue = paths_.Remainder();
  if (residue.shape->overflows) return false;
  if (paths_.current().speculates) PeekAt(guesses, residue);
  Block* overflow = paths_.ExitBlock(residue, Exit::Cause::kOverflow);
  for (Expr* sum : sums) ComputeAhead(sum, overflow);
  return true;
}

// Finds the types of operands that may not be reduced yet.
void Numbers::PeekAt(const std::vector<std::pair<Expr*, Type>>& guesses, const Residue& residue) {
  const auto seen_unreduced = [&](Expr* leaf) {
    return TypeOf(leaf) == Type::kUnknown && residue.SeenUnreduced(leaf);
  };
  Block* lazily = nullptr;
  if (std::ranges::any_of(guesses, seen_unreduced, &std::pair<Expr*, Type>::first) &&
      paths_.MayFork(graph_.Input(), Place::kInner, 2)) {
    Path& other = paths_.Fork();
    other.speculates = false;
    lazily = other.block;
  }
  Block* exit = nullptr;
  for (const auto& [leaf, likely] : guesses) {
    const Type type = Guess(residue.SeenOf(leaf), likely);
    if (type == Type::kUnknown || IsNumeric(TypeOf(leaf)) ||
        (seen_unreduced(leaf) && lazily == nullptr))
      continue;
    if (exit == nullptr) exit = paths_.ExitBlock(residue, Exit::Cause::kType);
    if (TypeOf(leaf) == Type::kUnknown) {
      const Value word = paths_.Peek(leaf);
      if (lazily != nullptr)
        paths_.Add({.code = Op::Code::kTest,
                    .operands = {word},
                    .test = Test::kReduced,
                    .otherwise = lazily});
      paths_.Of(leaf).word = word;
    }
    paths_.Guard(leaf, type, exit);
  }
}

void Numbers::ComputeAhead(Expr* sum, Block* otherwise) {
  sum = Resolve(sum);
  if (!paths_.IsPending(sum) || !PrimitiveOf(sum) || PrimitiveOf(sum)->compares()) return;
  for (Expr* part : sum->arguments) ComputeAhead(part, otherwise);
  if (ResultType(sum) != Type::kUnknown) Compute(sum, otherwise);
}

}  // namespace lnf::fuse
