// The code of a clause or a set.
//
// It works on registers, each of which is written once; the arguments arrive in the first ones. A
// call saves those that are needed afterwards in a kReturn frame.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/memory/heap.h"
#include "stdlib/logic/store/word.h"

namespace lnf::logic {

class Predicate;
class RuleOwner;
class Prover;
struct Branch;

// What to do next. One bit each, as for Operation.
enum Flow : uint8_t {
  kRun = 1,      // the code at Proof::next_instruction
  kInvoke = 2,   // Proof::predicate, whose arguments are in the registers
  kSelect = 4,   // the same, by its clauses
  kProceed = 8,  // to the first frame
  kFail = 16,
  kChoose = 32,  // among some clauses of Proof::predicate; from native code only
  kLeave = 64,   // with Proof::outcome
};

// Where native code has left off: see native/compile.h.
struct Exit {
  uint32_t flow;
  uint32_t clauses;
  const void* subject;
};
using Entry = Exit (*)(Prover* prover, Branch* branch, Word* registers);

// An integer or a symbol as its word, or a register. Tagged as a structure, it is a register that
// the instruction writes: the first occurrence of a variable.
using Operand = Word;
constexpr Operand Register(uint32_t number) { return ReferenceTo(number); }
constexpr Operand NewRegister(uint32_t number) { return StructureAt(number); }

// One bit each, so that testing for them does not become a jump through a table.
enum Operation : uint16_t {
  kMatchOp = 1 << 0,    // unifies x with the structure `word` of the operands
  kCallOp = 1 << 1,     // proves the predicate `word` of the operands
  kOperateOp = 1 << 2,  // target = the operator `word` of x and y; the operand is its spelling
  kTestOp = 1 << 3,     // proves the comparison `word` of x and y, or its negation
  kUnifyOp = 1 << 4,    // unifies x and y
  kProceedOp = 1 << 5,  // ends the clause
  kFreshOp = 1 << 6,    // target = a new variable
  kBuildOp = 1 << 7,    // target = the structure `word` of the operands
  kLoadOp = 1 << 8,     // target = its owner's constant number `word`
  kApplyOp = 1 << 9,    // target = the call of x on the operands
  kSolveOp = 1 << 10,   // proves the goal x, whatever it is
  kAnswerOp = 1 << 11,  // ends the set, with the answer x
  kBranchOp = 1 << 12,  // goes on if x is TRUE; skips `target` instructions if FALSE, else `word`
  kPickOp = 1 << 13,    // target = y if x is TRUE, `word` if FALSE; only from AsInstructions
};

// Those after which the next instruction may not be the next to run.
inline constexpr uint16_t kLeavesRule = kCallOp | kSolveOp | kProceedOp | kAnswerOp | kBranchOp;

struct Instruction {
  Operation operation{};
  uint8_t orders = 0;    // of a test
  bool is_last = false;  // a call or a goal after which the clause ends
  // Of kApplyOp: see Speculator.
  mutable uint8_t needed_in_a_row = 0;
  mutable bool is_awaited = false;
  mutable bool is_promising = true;
  uint32_t target = 0;
  Word word = kNone;
  Operand x = kNone;
  Operand y = kNone;
  std::span<const Operand> operands{};
  std::span<const Operand> live{};  // the registers that are read after a call
  RuleOwner* owner = nullptr;
  mutable Predicate* callee = nullptr;  // once it is known
  mutable Entry native = nullptr;       // of the first instruction, and of each after a call
};

// The kOperateOp for a function that has an OperatorArity, without its target and its spelling.
Instruction Operating(Word function, Operand x, Operand y);

struct Rule {
  // The first instruction is never run: its live registers are the arguments.
  const Instruction* start() const { return &code[1]; }
  // The first that is one of kLeavesRule.
  const Instruction* first_goal() const {
    const Instruction* instruction = start();
    while ((instruction->operation & kLeavesRule) == 0) ++instruction;
    return instruction;
  }

  std::vector<Instruction> code;
  std::vector<Operand> operands;
  uint32_t registers = 0;
  bool has_goals = false;
  bool is_guarded = false;   // it makes a test before its first call
  bool looks_ahead = false;  // it does not, but the clauses of that call do
};

// What owns rules, and the terms that they refer to.
class RuleOwner : public Foreign {
 public:
  uint32_t Keep(Term term) {
    Touch();
    constants_.push_back(term);
    return static_cast<uint32_t>(constants_.size() - 1);
  }
  Term constant(size_t number) const { return constants_[number]; }

  // Null for a set. Only a predicate is dropped when one that it calls is redefined.
  virtual Predicate* AsPredicate() { return nullptr; }
  // Counts a run of its code, and returns how many came before.
  uint64_t Warm() { return heat_++; }

  void Trace(Tracer& tracer) override { constants_.Trace(tracer); }
  size_t Bytes() const override { return constants_.Bytes() + code_bytes_; }

 protected:
  // `head` has a skeleton for each argument. With an `answer`, the rule is a set's. `each` is
  // Workspace::each.
  Rule Compile(Heap& heap, SymbolId each, Terms head, Terms goals, Term answer = {});

 private:
  TermVector constants_;
  size_t code_bytes_ = 0;
  uint64_t heat_ = 0;
};

}  // namespace lnf::logic
