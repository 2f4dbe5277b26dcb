// Writes the code for single words and cells of a store. See compile.h.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <utility>

#include "reducer/native/assembler.h"
#include "stdlib/logic/rules/rule.h"
#include "stdlib/logic/turns/branch.h"

namespace lnf::logic {

using native::Address;
using native::Arithmetic;
using native::Condition;
using native::kA;
using native::kB;
using native::Label;
using MachineRegister = native::Register;

// What native code keeps in the processor's registers. kTop and kLimit are references: to the first
// free cell, and past the last one. A call of the host changes kLimit.
inline constexpr MachineRegister kRegisters = native::General(0), kStepsLeft = native::General(1),
                                 kCells = native::General(2), kTop = native::General(3),
                                 kBranch = native::General(4), kProver = native::General(5),
                                 kLimit = native::General(11);
// Scratch, with kA and kB. Any member of WordEmitter may overwrite kT and kU.
inline constexpr MachineRegister kSubject = native::General(6), kOther = native::General(7),
                                 kCount = native::General(8), kT = native::General(9),
                                 kU = native::General(10);

// The fields of the branch in kBranch.
struct BranchLayout {
  struct Stack {
    Address begin, end, limit;
  };

  explicit BranchLayout(const Branch& branch);

  Address cells, top, capacity, fence, reach, depth, leaves, next, waiting, calls, chores,
      steps_left, left;
  Stack trail, choices;
};

class WordEmitter {
 protected:
  using Cases = std::map<Word, Label>;

  WordEmitter(native::Assembler& assembler, const Branch& branch) : a_(assembler), at_(branch) {}

  // One of the rule's registers.
  Address Slot(Operand operand) const {
    return native::At(kRegisters, 8 * (size_t{CellOf(operand)} + first_slot_));
  }
  // Of the structure in a register; 0 is its header.
  static Address Field(MachineRegister structure, size_t index) {
    return native::Indexed(kCells, structure, 0, 8 * static_cast<int32_t>(index) - 2);
  }
  // Counted from the top of the store.
  static Address NewCell(size_t index) { return native::Indexed(kCells, kTop, 0, 8 * index); }
  native::Operand Source(Operand operand) const {
    return IsReference(operand) ? native::Operand(Slot(operand)) : native::Operand(operand);
  }

  // The label of code that is written after all that is being written now, by Flush().
  Label Later(std::function<void()> code);
  void Flush();

  // Between kTop and kLimit, and the store's own fields.
  void LoadStore();
  void SaveTop();

  void Dereference(MachineRegister word, Label unbound);
  // These take a dereferenced word that is no variable.
  void IfStructure(MachineRegister word, Label target, bool is = true);
  void IfNodeOrLeaf(MachineRegister word, Label target, bool is = true);
  void UnlessImmediate(MachineRegister word, Label target);
  // Goes to `hard` unless a glance shows that the variable does not occur in it.
  void RequireAbsent(MachineRegister variable, MachineRegister word, Label hard);
  void LoadSize(MachineRegister to, MachineRegister structure);
  // After a variable has been bound to something newer: see Store::Set.
  void NoteReach(MachineRegister variable);
  // See Store::Capture.
  void Capture(MachineRegister variable);
  void Bind(MachineRegister variable, native::Operand value, Label full);

  void Reserve(size_t cells, Label full);
  // Allocates the cells that have been filled, and gives their word.
  void Commit(MachineRegister structure, size_t cells);

  // On kA, which it keeps.
  void Switch(const Cases& cases, Label otherwise) {
    Switch(cases.begin(), cases.size(), otherwise);
  }
  void TakeStep(Label spent);

  native::Assembler& a_;
  BranchLayout at_;
  uint32_t first_slot_ = 0;  // not 0 while a guard looks into the rule of a callee

 private:
  void Switch(Cases::const_iterator first, size_t count, Label otherwise);

  std::deque<std::pair<Label, std::function<void()>>> later_;
};

}  // namespace lnf::logic
