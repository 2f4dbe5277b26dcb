// From a template to a procedure, by reducing it ahead of time.
//
// The lowering follows the plain engine's order, from the root down to whatever is needed next.
// What it cannot know it emits code for. At a test it goes on with one outcome, and queues a copy
// of its knowledge for the other, to be taken up from the root again. Applications are built on the
// heap only when something needs a term for them, so most never are. Where an assumption fails, the
// code exits with the root as it then stands, which is always a correct thing to do.
//
// A member that returns null or false has ended the path.
#pragma once

#include <deque>
#include <vector>

#include "reducer/fuse/ir.h"
#include "reducer/fuse/strictness.h"

namespace lnf::fuse {

Procedure Lower(Unit& unit, const Function& function);

// A list functor that native code has the rules of.
struct ListRule {
  SymbolId functor;
  int list;       // the argument that it walks, or -1
  int tail;       // an argument that its result may end in, or -1
  bool produces;  // a list, an item at a time
};
const ListRule* FindListRule(SymbolId functor);

class Lowering {
 public:
  Lowering(Unit& unit, const Function& function);
  Procedure Run();

 private:
  // Where a value is wanted, which decides whether code after a test may be duplicated.
  enum class Place : uint8_t {
    kTail,
    kCondition,  // by a test that parts the path anyway
    kList,       // by a list functor, which would rather take a producer than its cells
    kInner,
  };

  struct Knowledge {
    Expr* rewrite = nullptr;
    Value word = kNoValue;
    Value real = kNoValue;
    Type type = Type::kUnknown;
    bool fresh = false;   // a thunk that was just built
    bool slow = false;    // the processor's arithmetic does not serve
    bool forks = false;   // it has leave to part the path
    bool folded = false;  // a call to make after all, though marked as one to unfold
  };
  struct Shape {
    Expr* subject;
    Term head;
    size_t count;
    bool operator==(const Shape&) const = default;
  };
  struct Path {
    Block* block = nullptr;
    Expr* root = nullptr;
    std::vector<Knowledge> known{};
    std::vector<Shape> refuted{};
    std::vector<std::pair<Block*, size_t>> at_hand{};  // what AddOnce added since the last call
    size_t copies = 1;
    bool speculates = true;
    bool allocated = false;
    bool spent_fuel = false;
    bool checked_stack = false;
  };
  // The root as it stands, for exits and for what they have seen.
  struct Residue {
    Template* shape;
    std::vector<Expr*> inputs;
    std::vector<Value> values;
    uint8_t SeenOf(const Expr* input) const;
  };

  // lowering.cc: knowledge, paths, and the order of reduction.
  Knowledge& Of(Expr* expr);
  Expr* Resolve(Expr* expr);
  bool IsComputed(Expr* expr) { return Of(expr).word != kNoValue || Of(expr).real != kNoValue; }
  bool IsPending(Expr* expr) { return expr->Is(Expr::Tag::kWork) && !IsComputed(expr); }
  Type TypeOf(Expr* expr);
  Value NewValue(ValueInfo::Form form, uint64_t bits = 0);
  Expr* NewInput(Value value, Type type);
  Op& Add(Op op);
  // Adds a load or a computation, unless an equal one is still at hand. Gives its result.
  Value AddOnce(Op op, ValueInfo::Form form);
  Block* NewBlock();
  // Queues a copy of the path, which the caller may amend.
  Path& Fork();
  bool MayFork(Expr* expr, Place place, size_t ways);
  Residue Remainder();
  Block* ExitBlock(const Residue& residue, Exit::Cause cause);
  bool GiveUp();
  void Check(bool stack);
  bool Rewrite(Expr* expr, Expr* to);
  Expr* Reduce(Expr* expr, Place place);
  bool Force(Expr* expr, Place place);
  bool Step(Expr* expr, Place place);
  bool Split(Expr* expr, size_t count);
  bool StepOnHead(Expr* expr, Place place);
  bool StepFunctor(Expr* expr, Place place);

  // lower_patterns.cc
  bool Has(Expr* value, Term head, size_t count);
  bool HasPair(Expr* value) { return Has(value, Atom(known::kPair), 2); }
  Exprs Fields(Expr* value) { return Resolve(value)->arguments; }
  void Guard(Expr* value, Type type, Block* otherwise);
  bool EnsureSolid(Expr* value);
  bool Choose(Expr* expr, Place place, Expr* if_true, Expr* if_false);
  bool StepFields(Expr* expr, Place place);
  bool StepSelector(Expr* expr, Place place);
  bool StepDefinition(Expr* expr, Place place);
  bool Match(Expr* expr, const Bodies& bodies);

  // lower_numbers.cc
  bool StepNumber(Expr* expr, Place place);
  bool StepEqual(Expr* expr, Place place);
  bool Decide(Expr* expr, Test test, Value left, Value right);
  Type ResultType(Expr* expr);
  void Compute(Expr* expr, Block* otherwise);
  bool Compare(Expr* expr);
  Value RealOf(Expr* number);
  bool IsSum(Expr* expr, std::vector<Expr*>& leaves, int depth);
  void Speculate(Exprs lazy);
  void PeekAt(const std::vector<std::pair<Expr*, Type>>& guesses, const Residue& residue);
  void ComputeAhead(Expr* sum, Block* otherwise);

  // lower_lists.cc
  bool IsProducer(Expr* expr);
  bool StepList(Expr* expr, Place place, const ListRule& rule);
  bool StepRange(Expr* expr, Place place);
  Expr* OnPair(Expr* expr, Expr* hd, Expr* tl);
  bool ExpectSmall(Exprs values);

  // lower_calls.cc
  bool Unfolds(Expr* expr) { return expr->unfolds && !Of(expr).folded; }
  void MarkUnfolding(Expr* root);
  Cutting CutCall(Expr* call, std::vector<Expr*>* absorbed = nullptr);
  bool ReduceNeeded(Expr* call);
  bool ReduceStrict(Expr* call);
  bool Call(Expr* expr, Place place);
  bool Outline(Expr* expr, Place place);
  bool CallTemplate(Expr* expr, Place place, const Cutting& cutting, int depth);
  bool CallUnknown(Expr* expr, Place place);
  bool Fire(Expr* expr, Place place);
  bool Finish(Expr* expr, Place place, Op call);

  // lower_terms.cc: building on the heap.
  void Walk(Expr* from, const Expr* avoiding, uint32_t visit, std::vector<Expr*>& reached);
  std::vector<Expr*> Reachable(const Expr* avoiding = nullptr);
  bool IsShared(Expr* expr);
  bool MayDerive(const Cutting& cutting) const;
  Cutting CutOwned(Expr* expr);
  Cutting CutClosure(Expr* lambda);
  Value WordOf(Expr* computed);
  // Terms for the expressions, which stay unreduced. Build() has Speculate() go first.
  std::vector<Value> Allocate(Exprs exprs);
  std::vector<Value> Build(Exprs exprs);

  Unit& unit_;
  Heap& heap_;
  const Function& function_;
  Graph graph_;
  Strictness strictness_;
  Procedure procedure_;
  Path path_;
  std::deque<Path> queue_;
  Expr* entry_root_ = nullptr;
  uint32_t slots_ = 0;
  size_t ops_ = 0;
  int depth_ = 0;
};

}  // namespace lnf::fuse
