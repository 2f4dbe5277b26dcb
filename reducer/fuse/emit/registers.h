// The instructions that move the values of a procedure about.
#pragma once

#include <span>

#include "reducer/fuse/emit/conventions.h"
#include "reducer/fuse/emit/locations.h"
#include "reducer/fuse/ir.h"

namespace lnf::fuse {

// Moves use kB, kRealA and kRealB, and leave kA alone.
class Registers {
 public:
  Registers(Assembler& assembler, const Procedure& procedure)
      : a_(assembler), procedure_(procedure), locations_(procedure) {}

  Locations& locations() { return locations_; }
  const ValueInfo& info(Value value) const { return procedure_.values[value]; }
  Exit::Source SourceOf(Value value) const;

  // A register that holds the word: its own, or `scratch`.
  Register Word(Value value, Register scratch);
  // The word as an operand of any kind.
  Operand WordOperand(Value value, Register scratch);
  void Load(Register to, Value value) { a_.Move(to, WordOperand(value, to)); }
  // The register to compute `value` in: its own, or `scratch`. Then call Define.
  Register Target(Value value, Register scratch) const;
  void Define(Value value, Operand from);
  // Stores a word or a real.
  void Store(Address to, Value value);

  RealRegister Real(Value value, RealRegister scratch);
  void Define(Value value, RealRegister from) { MoveReal(locations_[value], from); }

  // Around a call: all of `live` but `except`. Gives the number of words.
  size_t Save(std::span<const Value> live, Value except = kNoValue);
  void Restore(std::span<const Value> live, Value except = kNoValue);
  // Moves the values to where a callee expects them.
  void PassArguments(std::span<const Value> arguments);

 private:
  static Operand WordAt(size_t location);
  void MoveWord(size_t to, Operand from);
  RealRegister RealAt(size_t location, RealRegister scratch);
  void MoveReal(size_t to, RealRegister from);

  Assembler& a_;
  const Procedure& procedure_;
  Locations locations_;
};

}  // namespace lnf::fuse
