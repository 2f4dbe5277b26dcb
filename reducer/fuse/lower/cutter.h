// Decides how much of an expression goes into the template of a callee, a thunk or a closure.
//
// A thunk takes in all the work that only it can reach. A closure may be applied many times, so it
// takes in none. Either captures the rest, and so no work is ever done twice.
//
// A callee takes in its known functions. A *consumer*, which walks along a list, also takes in the
// *producer* of that list if nothing else can reach it. Unfolding each once gives a loop in which
// the cells between them are never built.
#pragma once

#include <vector>

#include "reducer/fuse/lower/paths.h"

namespace lnf::fuse {

// What a call does with lists. Arguments are given as bits.
struct ListUse {
  uint64_t walks = 0;
  uint64_t tails = 0;  // its result may end in these
  bool yields = false;
  bool inlines = false;  // it is a name for a producer, and need not be called
};

class Cutter {
 public:
  struct Callee {
    Cutting cutting;
    int depth;
    std::vector<Expr*> calls;  // that it has taken in, the call itself first
  };

  Cutter(Unit& unit, Paths& paths, int depth) : unit_(unit), paths_(paths), depth_(depth) {}

  // The expression that the function at hand starts with.
  void set_entry(Expr* entry) { entry_ = entry; }
  // Whether the call is another turn of the loop that the function at hand is.
  bool Recurs(Expr* call);

  ListUse UseOf(const Expr* call);
  // Whether this is a call that yields a list to one consumer alone.
  bool IsProducer(Expr* expr);

  Callee CutCall(Expr* call);
  // For code that is called at once.
  Cutting CutOwned(Expr* expr) { return CutOwned(expr, false); }
  // A knot is cut off from its body, which then captures it.
  Cutting CutThunk(Expr* expr);
  Cutting CutClosure(Expr* lambda);

 private:
  // Of the known functions among a call's arguments.
  struct Fingerprint {
    uint64_t hash = 0;
    size_t size = 0;
  };

  bool IsFunction(Expr* expr) const;
  bool IsCode(Expr* expr);
  void Measure(Expr* expr, Fingerprint& print);
  Fingerprint FingerprintOf(Expr* call);
  std::vector<Expr*> WithProducers(Expr* call);
  Cutting CutCalls(Exprs calls, bool specialises);
  Cutting CutOwned(Expr* expr, bool suspended);
  bool MayDerive(const Cutting& cutting, int most) const;

  Unit& unit_;
  Paths& paths_;
  int depth_;
  Expr* entry_ = nullptr;
};

}  // namespace lnf::fuse
