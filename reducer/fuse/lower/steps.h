// The kinds of step that the lowering takes. Each has the file of its name.
#pragma once

#include <utility>
#include <vector>

#include "reducer/fuse/lower/lowering.h"

namespace lnf::fuse {

// calls.cc: what is left to other code.
class Calls : public Steps {
 public:
  using Steps::Steps;

  // A callee whose code is known.
  bool Known(Expr* expr, Place place);
  bool Unknown(Expr* expr, Place place);
  // A functor, by its own rule.
  bool Fire(Expr* expr, Place place);
  // Leaves any expression to a function of its own.
  bool Outline(Expr* expr, Place place);

 private:
  bool ReduceStrict(Expr* call);
  bool IsBounded(Expr* expr, size_t& budget);
  bool Advance(Expr* call);
  bool ReduceArgument(Expr* call, size_t index);
  bool ToTemplate(Expr* expr, Place place, const Cutting& cutting, int depth);
  bool Finish(Expr* expr, Place place, Op call);
};

// patterns.cc: tests on values, and the left sides of equations.
class Patterns : public Steps {
 public:
  using Steps::Steps;

  // Whether the reduced `value` is `head` applied to `count` Fields(). If not, it may be held.
  bool Has(Expr* value, Term head, size_t count);
  bool HasPair(Expr* value) { return Has(value, Atom(known::kPair), 2); }
  Exprs Fields(Expr* value) { return Resolve(value)->arguments; }

  bool Choose(Expr* expr, Place place, Expr* if_true, Expr* if_false);
  bool OnList(Expr* expr, Place place);    // HD, TL, NULLP and PAIRP
  bool OnFields(Expr* expr, Place place);  // A-S and A-S-E
  bool Select(Expr* expr, Place place);    // ARG
  bool OnDefinition(Expr* expr, Place place);
  bool OnLifted(Expr* expr, Place place);
  // Whether it is data of a few nodes that is all known, and that Equals() can test for.
  bool IsPattern(Expr* data);
  // Rewrites the call of `=` by matching its other side against such data.
  bool Equals(Expr* call, Expr* subject, Expr* data);

 private:
  Expr* LoadField(Value word, size_t index);
  std::pair<Term, std::vector<Expr*>> PartsOf(Expr* data);
  std::pair<size_t, size_t> Narrow(Expr* call, Expr* subject, const EquationIndex& index);
  bool Unrolls(Expr* call, Place place, const Bodies& bodies);
  bool Match(Expr* expr, const Bodies& bodies);
  void Reuse(Expr* body, Exprs matched, uint32_t first_serial, uint32_t visit);
};

// numbers.cc: arithmetic and comparison in registers.
class Numbers : public Steps {
 public:
  using Steps::Steps;

  // The primitive that a call is, or nothing.
  static std::optional<Primitive> PrimitiveOf(const Expr* call);

  bool OnPrimitive(Expr* expr, Place place);
  bool OnReal(Expr* expr, Place place);  // a functor whose record has `real`
  bool OnEqual(Expr* expr, Place place);
  // Guards that the reduced values are small integers, or perhaps floats. False, with nothing
  // emitted, if they may be something else.
  bool Expect(Exprs values, bool floats);
  Value RealOf(Expr* number);
  // Does the arithmetic in an expression whose operands' types are known.
  void ComputeAhead(Expr* sum, Block* otherwise);
  // A sum costs less than its thunk. It cannot fail or loop, and reduces nothing: an operand that
  // is not a number yet means a thunk after all.
  // Returns whether there was any.
  bool Speculate(Exprs lazy);
  bool IsSum(Expr* expr, std::vector<Expr*>& leaves, int depth);

 private:
  std::optional<Block*> GuardOperands(Expr* expr, Place place, Type likely);
  Type ResultType(Expr* expr);
  std::vector<Value> Operands(Expr* expr);
  void Compute(Expr* expr, Block* otherwise);
  bool Decide(Expr* expr, Op test);
  void PeekAt(const std::vector<std::pair<Expr*, Type>>& guesses, const Residue& residue);
};

// rules.cc: the functors whose records have `shapes`.
class Rules : public Steps {
 public:
  using Steps::Steps;

  bool Step(Expr* expr, Place place, Shapes shapes);
  // Whether the call of a functor that loops is to be reduced in place.
  bool Unrolls(Expr* call);
  // Whether it is a short list whose cells are all at hand, which needs no loop.
  bool IsSpeltOut(Expr* list);

 private:
  Term StandIn(Expr* expr, Shape shape);
  Expr* Apart(Expr* number);
  Expr* Import(Term term, Expr* call, Block*& overflow);

  std::vector<Expr*> stood_for_;
  std::vector<std::pair<Term, Expr*>> cells_;  // the pairs of stand-ins, and their lists
};

// terms.cc: building constructions, partial applications, closures and thunks on the heap.
class TermBuilder : public Steps {
 public:
  using Steps::Steps;

  // Terms for the expressions, which stay unreduced. Build() has Numbers::Speculate() go first.
  std::vector<Value> Allocate(Exprs exprs);
  std::vector<Value> Build(Exprs exprs);

 private:
  struct Plan {
    Expr* expr;
    Object object;
    std::vector<Expr*> parts;
  };

  Plan PlanFor(Expr* expr);
};

}  // namespace lnf::fuse
