// What is known on the path through a procedure that is being lowered, and the paths still to come.
//
// At a test the lowering goes on with one outcome, and queues a copy of its knowledge for the
// other, to be taken up from the root again. Where an assumption fails, the code exits with the
// root as it then stands, which is always a correct thing to do.
#pragma once

#include <deque>
#include <vector>

#include "reducer/fuse/lower/builder.h"

namespace lnf::fuse {

// Where a value is wanted, which decides whether code after a test may be duplicated.
enum class Place : uint8_t {
  kTail,
  kCondition,  // by a test that parts the path anyway
  kList,       // by a consumer, which would rather take a producer than its cells
  kInner,
};

struct Knowledge {
  Expr* rewrite = nullptr;
  Value word = kNoValue;
  Value real = kNoValue;
  uint16_t first_key = 0,
           last_key = 0;  // of a call: what is left of its index; see Patterns::Narrow
  Type type = Type::kUnknown;
  bool fresh = false;   // a thunk that was just built
  bool slow = false;    // the processor's arithmetic does not serve
  bool forks = false;   // it has leave to part the path
  bool folded = false;  // a call to make after all, though marked as one to unfold
};

// `subject` is not `head` applied to `count` arguments.
struct Refutation {
  Expr* subject;
  Term head;
  size_t count;
  bool operator==(const Refutation&) const = default;
};

struct Path {
  Block* block = nullptr;
  Expr* root = nullptr;
  std::vector<Knowledge> known{};
  std::vector<Refutation> refuted{};
  std::vector<std::pair<Block*, size_t>> at_hand{};  // what AddOnce added since the last call
  size_t copies = 1;
  bool speculates = true;
  bool advances = true;  // see Calls::Advance
  bool allocated = false;
  bool spent_fuel = false;
  bool checked_stack = false;
};

// The root as it stands, for exits and for what they have seen.
struct Residue {
  Template* shape;
  std::vector<Expr*> inputs;
  std::vector<Value> values;

  // What the input has been once it was reduced, and whether it has been unreduced.
  uint8_t SeenOf(const Expr* input) const;
  bool SeenUnreduced(const Expr* input) const;
};

class Paths {
 public:
  Paths(Unit& unit, ExprGraph& graph, Builder& builder, const Template& shape);

  Path& current() { return path_; }
  // Takes up the next in the queue; false if there is none.
  bool Next();
  // Queues a copy of the path, which the caller may amend.
  Path& Fork();
  bool MayFork(Expr* expr, Place place, size_t ways);

  // The reference lasts until the next call.
  Knowledge& Of(Expr* expr);
  // What the expression has been rewritten to by now.
  Expr* Resolve(Expr* expr);
  // Always true, as the steps of the lowering return it.
  bool Rewrite(Expr* expr, Expr* to);
  bool IsComputed(Expr* expr) {
    return expr->slot != 0 && (Of(expr).word != kNoValue || Of(expr).real != kNoValue);
  }
  bool IsPending(Expr* expr) { return expr->Is(Expr::Tag::kWork) && !IsComputed(expr); }
  bool Unfolds(Expr* expr) { return expr->unfolds && !Of(expr).folded; }
  Type TypeOf(Expr* expr);
  Expr* NewInput(Value value, Type type);
  // Of a constant, or of what has been computed as a word.
  Value WordOf(Expr* expr);

  // The applications that are yet to be built or reduced.
  std::vector<Expr*> Reachable(const Expr* avoiding = nullptr);
  bool IsShared(Expr* expr);
  Cutting CutOut(Expr* root, absl::FunctionRef<bool(Expr*)> cuts, Exprs first_inputs = {});

  Op& Add(Op op);
  // The same with a new result, which it gives.
  Value Add(Op op, ValueInfo::Form form);
  // Adds a load or a computation, unless an equal one is still at hand. Gives its result.
  Value AddOnce(Op op, ValueInfo::Form form);
  void Check(bool stack);
  // `value` is an input that is reduced, and of which less than `type` is known.
  void Guard(Expr* value, Type type, Block* otherwise);
  // Guards that a reduced value is not held. False if it is known to be, which ends the path.
  bool EnsureDefinite(Expr* value);

  Residue Remainder();
  Block* ExitBlock(const Residue& residue, Exit::Cause cause);
  // Ends the path with an exit. Always false.
  bool GiveUp();
  // Takes the path up from the root again, with nothing more reduced ahead of need. Always false.
  bool Retreat();

  // While this is set, what is being reduced may not be needed. So nothing is called or forced, and
  // the path retreats instead.
  bool tentative = false;
  // While this is set, the next turn of a loop is being prepared.
  bool turning = false;
  // The input's word, or its value if something else has reduced it.
  Value Peek(Expr* input);

 private:
  void Walk(Expr* from, const Expr* avoiding, uint32_t visit, std::vector<Expr*>& reached);
  Expr* Selected(Expr* selection);

  Unit& unit_;
  ExprGraph& graph_;
  Builder& builder_;
  const Template& shape_;  // of the function
  Path path_;
  std::deque<Path> queue_;
  uint32_t slots_ = 0;
};

}  // namespace lnf::fuse
