// What the parts of the prover share while it runs one branch.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

#include "reducer/functor.h"
#include "stdlib/logic/rules/predicate.h"
#include "stdlib/logic/rules/query.h"
#include "stdlib/logic/store/branch.h"
#include "stdlib/logic/store/workspace.h"

namespace lnf::logic {

// Why a run has ended. The names are fields of Proof.
enum class Outcome : uint8_t {
  kPaused,     // its steps are used up
  kExhausted,  // it has no alternative left
  kAnswer,     // `term` is the next item of the set
  kBusy,       // the machine has to reduce `leaf`
  kStarved,    // the newest choice point has used all answers of `table`, which is incomplete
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

// The search, as the prover sees it.
class ProofClient {
 public:
  virtual const Query& query() const = 0;
  virtual bool is_distinct() const = 0;
  virtual bool IsNew(Term frozen) = 0;
  virtual void CountReduction() = 0;
  // For a predicate that no other keeps.
  virtual void Keep(const Predicate& predicate) = 0;
  // The first stuck term that is reported ends the list, after all answers.
  virtual void Report(Term stuck) = 0;
  virtual bool has_problem() const = 0;
  virtual Table& TableFor(Predicate& predicate, Term call, size_t variables) = 0;
  virtual void Record(Table& table, Terms answer) = 0;

 protected:
  ~ProofClient() = default;
};

struct Proof {
  Redex& redex;
  Workspace& workspace;
  ProofClient& client;
  Branch& branch;
  Watcher* watcher;
  Word* registers;
  Word* spare;  // the other bank
  Predicate* predicate = nullptr;
  const Instruction* next_instruction = nullptr;
  uint32_t steps = 0;
  int trials = 0;  // under way, one within another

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
  // Null if the symbol is no predicate. The second also has the client keep it.
  Predicate* LoadPredicate(SymbolId symbol);
  Predicate* FindPredicate(SymbolId symbol);

  Proof& proof_;
  Heap& heap_;
  Workspace& workspace_;
  Store& store_;
};

}  // namespace lnf::logic
