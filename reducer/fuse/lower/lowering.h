// From a template to a procedure, by reducing it ahead of time.
//
// The lowering follows the plain engine's order, from the root down to whatever is needed next.
// What it cannot know it emits code for. Applications are built on the heap only when something
// needs a term for them, so most never are.
//
// A *step* rewrites a pending call, or parts or ends the path. Here and in the other files of this
// folder, a function that returns null or false has ended the path.
#pragma once

#include "reducer/fuse/lower/cutter.h"
#include "reducer/fuse/lower/paths.h"
#include "reducer/fuse/lower/strictness.h"

namespace lnf::fuse {

// The procedure, with its passes run. Throws TooComplex.
Procedure Lower(Unit& unit, const Function& function);

// The order of reduction, and the parts that the steps work with.
class TemplateLowering {
 public:
  TemplateLowering(Unit& owner, const Function& compiled);
  Procedure Run();

  // Gives the value, or with Place::kList perhaps a producer that is still to be called.
  Expr* Reduce(Expr* expr, Place place);
  // Reduces the arguments that the functor's record asks for.
  bool ReduceNeeded(Expr* call);
  // The call is made with its first `count` arguments, and the result applied to the others.
  bool Split(Expr* expr, size_t count);
  const Functor& FunctorOf(const Expr* call) const {
    return *heap.symbols()[call->head->term.symbol()].functor;
  }

  Unit& unit;
  Heap& heap;
  const Function& function;
  ExprGraph graph;
  Builder builder;
  Paths paths;
  Cutter cutter;
  Strictness strictness;

 private:
  void MarkUnfolding(Expr* root);
  bool Force(Expr* expr, Place place);
  bool Peek(Expr* expr);
  bool Step(Expr* expr, Place place);
  bool StepOnHead(Expr* expr, Place place);
  bool StepFunctor(Expr* expr, Place place);

  int depth_ = 0;
};

// The base of the classes that each take one kind of step. They are made where they are needed.
class Steps {
 public:
  explicit Steps(TemplateLowering& lowering)
      : lowering_(lowering), paths_(lowering.paths), graph_(lowering.graph) {}

 protected:
  using Tag = Expr::Tag;
  using Form = ValueInfo::Form;

  Expr* Resolve(Expr* expr) { return paths_.Resolve(expr); }
  Type TypeOf(Expr* expr) { return paths_.TypeOf(expr); }

  TemplateLowering& lowering_;
  Paths& paths_;
  ExprGraph& graph_;
};

}  // namespace lnf::fuse
