// Writes the x86-64 code of a group of predicates. See compile.h.
#pragma once

#include <asmjit/x86.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "stdlib/logic/native/compile.h"

namespace lnf::logic {

namespace x86 = asmjit::x86;
using asmjit::Label;

// What native code keeps in the processor's registers. All others are scratch.
inline constexpr x86::Gp kRegisters = x86::rbx, kStepsLeft = x86::rbp, kCells = x86::r12,
                         kTop = x86::r13, kBranch = x86::r14, kProver = x86::r15;

// The fields of the branch in kBranch.
struct BranchLayout {
  struct Stack {
    x86::Mem begin, end, limit;
  };

  explicit BranchLayout(const Branch& branch);

  x86::Mem cells, top, capacity, fence, depth, leaves, next, waiting, calls, chores;
  Stack trail, choices;
};

class RuleEmitter : private x86::Assembler {
 public:
  using Entries = std::vector<std::pair<const Instruction*, Label>>;

  RuleEmitter(asmjit::CodeHolder& holder, const Branch& branch, Assistant assistant)
      : Assembler(&holder), at_(branch), assistant_(assistant) {}

  // Every call in the group is linked, if it can be. Returns where the code can be entered.
  Entries Emit(std::span<Predicate* const> group);

 private:
  using Cases = std::map<Word, Label>;

  static x86::Mem Slot(Operand operand) {
    return x86::qword_ptr(kRegisters, static_cast<int32_t>(operand & ~Word{7}));
  }
  // Of the structure in a register; 0 is its header.
  static x86::Mem Field(const x86::Gp& structure, size_t index) {
    return x86::qword_ptr(kCells, structure, 0, static_cast<int32_t>(8 * index) - 2);
  }
  // Counted from the top of the store.
  static x86::Mem NewCell(size_t index) {
    return x86::qword_ptr(kCells, kTop, 3, static_cast<int32_t>(8 * index));
  }

  // words.cc. These may overwrite rdx and r8.
  // The label of code that is written after all that is being written now.
  Label Later(std::function<void()> code);
  void Load(const x86::Gp& to, Operand operand);
  void Put(const x86::Mem& to, Word word);
  void Compare(const x86::Gp& word, Word constant);
  void Dereference(const x86::Gp& word, const Label& unbound);
  // Sets the zero flag if the word has this tag.
  void TestTag(const x86::Gp& word, int tag);
  void RequireImmediate(const x86::Gp& word, const Label& otherwise);
  void Bind(const x86::Gp& variable, const x86::Gp& value, const Label& full);
  void Reserve(size_t cells, const Label& full);
  // Allocates the cells that have been filled, and gives their word.
  void Commit(const x86::Gp& structure, size_t cells);
  // On rax, which it keeps.
  void Switch(Cases::const_iterator first, size_t count, const Label& otherwise);
  Label Leave(Flow flow, const void* subject = nullptr, uint32_t clauses = 0);
  void TakeStep(const Label& spent);

  // instructions.cc. At `hard`, an instruction can be done again from its start.
  void Instruct(const Instruction& i);
  Label Assisted(const Instruction& i, const Label& done);
  void Match(const Instruction& i, const Label& hard);
  void MatchHeader(const Instruction& i, const Label& differs, const Label& hard);
  void Fill(const Instruction& i, const Label* hard);
  void Unify(Operand other, const Label& hard);
  void LoadSmall(const x86::Gp& to, Operand operand, const Label& hard);
  void Operate(const Instruction& i, const Label& hard);
  void Test(const Instruction& i, const Label& fails, const Label& hard);
  void Call(const Instruction& i);
  void MoveArguments(std::span<const Operand> operands);

  // selection.cc
  Label Select(const Predicate& predicate, size_t column, uint32_t set);
  void Discriminate(const Predicate& predicate, size_t column, uint32_t set);
  void Sift(const Predicate& predicate, uint32_t set);
  void Guard(const Rule& rule, const Label& fails, const Label& unsure);
  void PushChoice(const Predicate& predicate, uint32_t rest, const Label& full);
  void Enter(const Predicate& predicate, uint32_t clause);

  // emitter.cc
  void Prologue();
  void Epilogue();
  void OpenFrame(Shape shape, const Label& otherwise);
  void Proceed();
  void Backtrack();
  void Retry(const Predicate& predicate, const Cases& sets);
  void Flush();

  BranchLayout at_;
  Assistant assistant_;
  Label exit_, proceed_, fail_;
  std::deque<std::pair<Label, std::function<void()>>> later_;
  std::map<const Rule*, Label> starts_;
  std::map<const Predicate*, Cases> retries_;  // of each member with few clauses, by set
  std::map<std::tuple<const Predicate*, size_t, uint32_t>, Label> selections_;
  Cases returns_;  // by disguised instruction
};

}  // namespace lnf::logic
