// Runs one branch for a few steps. It lives within one firing of a functor, and leaves all that the
// branch needs to go on in its store.
//
// The prover itself runs the code of rules. Its parts do the rest.
#pragma once

#include <cstdint>
#include <exception>

#include "stdlib/logic/prover/clause_selector.h"
#include "stdlib/logic/prover/evaluator.h"
#include "stdlib/logic/prover/goal_solver.h"
#include "stdlib/logic/prover/normaliser.h"
#include "stdlib/logic/prover/proof.h"
#include "stdlib/logic/prover/recorder.h"
#include "stdlib/logic/prover/reporter.h"
#include "stdlib/logic/prover/tabled_calls.h"
#include "stdlib/logic/prover/transfer.h"
#include "stdlib/logic/prover/unifier.h"
#include "stdlib/logic/prover/wait_list.h"

namespace lnf::logic {

class Prover : ProverPart {
 public:
  explicit Prover(Proof& proof);

  // Leaves its outcome in the Proof.
  void Run(uint32_t steps);
  Word Trial(Word goal, const Predicate* predicate);
  // Whether the rule's head and the tests after it may hold for the registers. It changes nothing.
  bool Probe(const Rule& rule);

 private:
  // An Assistant: see native/compile.h.
  static uint64_t Assist(Prover* prover, const Instruction* instruction) noexcept;

  // prover.cc: the inner loop.
  Flow Loop(Flow flow);
  Flow RunCode();
  bool Step(const Instruction& i);
  template <bool kProbing>
  Flow Execute(const Instruction* instruction);
  Word Read(Operand operand) const {
    return IsReference(operand) ? proof_.registers[operand >> 3] : operand;
  }
  bool Match(const Instruction& instruction);
  Word Build(const Instruction& instruction, Word variable, bool& may_hold_it);
  bool UnifyQuickly(Word a, Word b);
  void Save(const Instruction& instruction);
  Flow Call(const Instruction& instruction);
  Flow Resolve();
  Flow ChooseAmongFew(uint32_t set, bool has_choice);
  uint32_t Sift(uint32_t set);
  bool Probe(uint32_t clause);
  bool LookAhead(const Instruction& call);
  Flow Proceed();
  Flow Perform(Word frame);
  Flow Backtrack();
  void LoadCall(Word frame);
  void SchedulePending();

  // instructions.cc: what the inner loop seldom needs.
  Word OperateSlowly(const Instruction& instruction);
  bool TestSlowly(const Instruction& instruction);
  Word ApplyLazily(const Instruction& instruction);

  void Compile(Predicate* predicate);
  Predicate* Link(const Instruction& call);
  Flow CallSlowly(const Instruction& instruction);

  WaitList waits_{proof_};
  Unifier unifier_{proof_, waits_};
  Transfer transfer_{proof_};
  Reporter reporter_{proof_, waits_, transfer_};
  Evaluator evaluator_{proof_, unifier_, transfer_, reporter_};
  Normaliser normaliser_{proof_, reporter_, evaluator_};
  Disequality disequality_{proof_, unifier_};
  Recorder recorder_{proof_, waits_, transfer_, reporter_, normaliser_, disequality_};
  ClauseSelector selector_{proof_, unifier_, evaluator_, *this};
  TableReader reader_{proof_, waits_, unifier_, transfer_, reporter_};
  TabledCalls tabled_{proof_, transfer_, evaluator_, normaliser_, reader_};
  Negation negation_{proof_,       waits_,    unifier_, reporter_, evaluator_,
                     disequality_, selector_, tabled_,  *this};
  Generator generator_{proof_, waits_, unifier_, reporter_, evaluator_};
  GoalSolver goals_{proof_, waits_, unifier_, reporter_, evaluator_, negation_, generator_};

  uint32_t last_step_ = 0;
  bool wants_room_ = false;  // the run ends early, for a collection
  uint64_t hot_;             // the heat at which a predicate gets native code
  std::exception_ptr thrown_;
  Word verdict_ = kNone;
};

}  // namespace lnf::logic
