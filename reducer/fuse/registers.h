// Where the values of a procedure live, and the instructions that move them about.
#pragma once

#include <span>
#include <vector>

#include "reducer/fuse/assembler.h"
#include "reducer/fuse/ir.h"

namespace lnf::fuse {

// A value keeps one location for life, so blocks and slow paths need no shuffling. Moves use rcx,
// rdx, xmm0 and xmm1, and leave rax alone.
class Registers {
 public:
  Registers(Assembler& assembler, const Procedure& procedure);

  // Gives `value` a location that none of `live` has, the one of `like` if it can.
  void Place(Value value, std::span<const Value> live, Value like = kNoValue);
  const ValueInfo& info(Value value) const { return procedure_.values[value]; }
  Exit::Source SourceOf(Value value) const;

  // A register that holds the word: its own, or `scratch`.
  x86::Gp Word(Value value, const x86::Gp& scratch);
  // The word as the second operand of an instruction.
  asmjit::Operand WordOperand(Value value, const x86::Gp& scratch);
  void Load(const x86::Gp& to, Value value);
  // The register to compute `value` in: its own, or `scratch`. Then call Define.
  x86::Gp Target(Value value, const x86::Gp& scratch) const;
  void Define(Value value, const x86::Gp& from);
  // Stores a word or a real.
  void Store(const x86::Mem& to, Value value);

  x86::Xmm Real(Value value, const x86::Xmm& scratch);
  void Define(Value value, const x86::Xmm& from);

  // Around a call: all of `live` but `except`.
  void Save(std::span<const Value> live, Value except = kNoValue);
  void Restore(std::span<const Value> live, Value except = kNoValue);
  // Moves the values to where a callee expects them.
  void PassArguments(std::span<const Value> arguments);

 private:
  static constexpr size_t kNowhere = SIZE_MAX;
  // Stands for rdx or xmm0, where a cycle of moves is broken.
  static constexpr size_t kTemporary = kLocations;

  static std::vector<size_t> ArgumentLocations(const Procedure& procedure,
                                               std::span<const Value> arguments);
  bool InRegister(Value value) const;
  void Move(bool real, size_t to, size_t from);

  Assembler& a_;
  const Procedure& procedure_;
  std::vector<size_t> locations_;
  std::vector<size_t> hints_;
};

}  // namespace lnf::fuse
