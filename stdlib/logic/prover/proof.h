// What the parts of the prover share while it runs one branch.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

#include "reducer/functor.h"
#include "stdlib/logic/rules/predicate.h"
#include "stdlib/logic/rules/query.h"
#include "stdlib/logic/store/workspace.h"
#include "stdlib/logic/turns/branch.h"

namespace lnf::logic {

// Why a run has ended. The names are fields of Proof.
enum class Outcome : uint8_t {
  kPaused,     // its steps are used up
  kExhausted,  // it has no alternative left
  kAnswer,     // `term` is the next item of the set
  kBusy,       // the machine has to reduce `leaf`
  kStarved,    // a search's own branch has to wait until `table` changes
  kHeld,       // it needs the value of `term`, a variable of an enclosing search
};

// What reducing a word came to.
struct Forced {
  enum Status : uint8_t {
    kValue,    // in lazy normal form, or an unbound variable
    kOpaque,   // a call whose value is a function or an object that may hold variables
    kWaiting,  // for this variable, which is a leaf if it is a free one
    kBusy,     // this leaf has to be reduced first
    kStuck,    // as this leaf is
    kHeld,     // by the enclosing search's variable in this leaf
  };

  Status status;
  Word word;
};

// What the proofs of one search add to. A member of a Foreign.
struct Findings {
  void Trace(Tracer& tracer);

  const Query* query = nullptr;  // null for HOLDS
  TermIndex seen{};              // the answers so far, frozen, if they are to be distinct
  Term problem{};                // the first stuck term, which ends the list after all answers
  TermVector kept{};             // predicates that no other keeps
  TablePool* pool = nullptr;     // once it has met an incomplete table
};

struct Proof {
  Redex& redex;
  Workspace& workspace;
  Findings& findings;
  Branch& branch;
  Watcher* watcher;
  Word* registers;
  Word* spare;  // the other bank
  Predicate* predicate = nullptr;
  const Instruction* next_instruction = nullptr;
  uint32_t steps = 0;
  uint32_t charged = 0;     // those of them that the machine has counted already
  uint32_t reductions = 0;  // of leaves
  int trials = 0;           // under way, one within another

  Outcome outcome = Outcome::kPaused;
  Term term{};
  Word leaf = kNone;
  Table* table = nullptr;
};

// The moves that every part of the prover makes.
class ProverPart {
 protected:
  explicit ProverPart(Proof& proof)
      : proof_(proof),
        heap_(proof.redex.heap()),
        workspace_(proof.workspace),
        store_(proof.branch.store) {}

  static Flow Succeed(bool success) { return success ? kProceed : kFail; }
  Flow Leave(Outcome outcome) {
    proof_.outcome = outcome;
    return kLeave;
  }
  // Puts a frame before all that is left to prove.
  void Push(Shape shape, std::initializer_list<Word> fields);
  std::span<const Word> Arguments() const { return {proof_.registers, proof_.predicate->arity()}; }
  Word CallFrame(Shape shape) {
    return store_.Make(shape, {store_.next, Disguise(proof_.predicate)}, Arguments());
  }
  // Of a viewed word, and of a call that has that many arguments.
  bool IsCallOf(Word word, Word function, uint32_t count) const {
    return store_.IsCall(word) && SizeOf(*store_.NodeFields(word)) == kFunctionField + count &&
           store_.NodeFields(word)[kFunctionField] == function;
  }
  Word ArgumentOf(Word call, uint32_t index) const {
    return store_.View(store_.NodeFields(call)[kFunctionField + 1 + index]);
  }

  // Null if the symbol is no predicate. The caller has it kept.
  Predicate* LoadPredicate(SymbolId symbol);
  // Loading predicates may move the registers.
  void FindRegisters(size_t bank = 0);
  void Keep(const Predicate& predicate);
  // Puts a symbol or a structure in Proof::predicate and the registers. Null if it is no call of a
  // predicate with the right number of arguments.
  Predicate* LoadGoal(Word goal);
  // The frame that proves a goal before `next`. If the predicate is not null, the goal calls that.
  Word GoalFrame(Word next, Word goal, const Predicate* predicate);
  // The search's pool, which it makes if there is none.
  TablePool& Pool();

  Proof& proof_;
  Heap& heap_;
  Workspace& workspace_;
  Store& store_;
};

}  // namespace lnf::logic
