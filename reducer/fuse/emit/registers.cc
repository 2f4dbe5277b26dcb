#include "reducer/fuse/emit/registers.h"

#include <cassert>

namespace lnf::fuse {
namespace {

using Form = ValueInfo::Form;

}  // namespace

Exit::Source Registers::SourceOf(Value value) const {
  using Place = Exit::Source::Place;
  switch (info(value).form) {
    case Form::kWord:
      return {Place::kWord, locations_[value]};
    case Form::kReal:
      return {Place::kReal, locations_[value]};
    case Form::kPooled:
      return {Place::kPooled, info(value).bits};
    case Form::kImmediate:
      return {Place::kImmediate, info(value).bits};
    case Form::kRealImmediate:
      assert(false && "a constant float is a term of the template");
      throw TooComplex();
  }
}

Operand Registers::WordAt(size_t location) {
  assert(location <= Locations::kTemporary);
  if (location == Locations::kTemporary) return kB;
  return location < kWordRegisters ? Operand(WordRegister(location)) : WordSlot(location);
}

void Registers::MoveWord(size_t to, Operand from) {
  const Operand target = WordAt(to);
  target.kind == Operand::Kind::kRegister ? a_.Move(target.reg(), from)
                                          : a_.Store(target.address, from);
}

Operand Registers::WordOperand(Value value, Register scratch) {
  if (info(value).IsVariable()) return WordAt(locations_[value]);
  if (info(value).form == Form::kImmediate) return info(value).bits;
  a_.Move(scratch, info(value).bits);
  return At(scratch, 0);
}

Register Registers::Word(Value value, Register scratch) {
  const Operand operand = WordOperand(value, scratch);
  if (operand.kind == Operand::Kind::kRegister) return operand.reg();
  a_.Move(scratch, operand);
  return scratch;
}

Register Registers::Target(Value value, Register scratch) const {
  return locations_[value] < kWordRegisters ? WordRegister(locations_[value]) : scratch;
}

void Registers::Define(Value value, Operand from) { MoveWord(locations_[value], from); }

void Registers::Store(Address to, Value value) {
  if (!info(value).IsReal()) return a_.Store(to, WordOperand(value, kB));
  // Adding zero turns a negative zero positive.
  a_.RealFromBits(kRealA, 0);
  a_.ComputeReal(Operation::kAdd, kRealA, kRealA, Real(value, kRealB));
  a_.StoreReal(to, kRealA);
}

RealRegister Registers::RealAt(size_t location, RealRegister scratch) {
  if (location == Locations::kTemporary) return kRealA;
  if (location < kRealRegisters) return native::GeneralReal(location);
  a_.LoadReal(scratch, RealSlot(location));
  return scratch;
}

void Registers::MoveReal(size_t to, RealRegister from) {
  if (to >= kRealRegisters && to != Locations::kTemporary) return a_.StoreReal(RealSlot(to), from);
  a_.MoveReal(RealAt(to, kRealA), from);
}

RealRegister Registers::Real(Value value, RealRegister scratch) {
  if (info(value).IsVariable()) return RealAt(locations_[value], scratch);
  a_.RealFromBits(scratch, info(value).bits);
  return scratch;
}

// A real goes on the stack as two small integers, which the collector passes by: itself with the
// lowest bit set, and its lowest bits.
size_t Registers::Save(std::span<const Value> live, Value except) {
  size_t words = 0;
  for (const Value value : live) {
    if (value == except) continue;
    words += info(value).IsReal() ? 2 : 1;
    if (!info(value).IsReal()) {
      a_.Push(WordOperand(value, kB));
      continue;
    }
    const RealRegister real = Real(value, kRealB);
    a_.RealToBits(kB, real);
    a_.LoadAddress(kB, native::Indexed(kB, kB, 0, 1));
    a_.Push(kB);
    a_.RealToBits(kB, real);
    a_.Compute(Arithmetic::kOr, kB, kB, 1);
    a_.Push(kB);
  }
  return words;
}

void Registers::Restore(std::span<const Value> live, Value except) {
  for (size_t i = live.size(); i-- > 0;) {
    const Value value = live[i];
    if (value == except) continue;
    if (!info(value).IsReal()) {
      a_.Pop(Target(value, kB));
      Define(value, Target(value, kB));
      continue;
    }
    // The lowest bit comes from the word below.
    a_.Move(kB, At(kStack, 8));
    a_.Compute(Arithmetic::kShiftRightSigned, kB, kB, 1);
    a_.Compute(Arithmetic::kOr, kB, kB, ~uint64_t{1});
    a_.Compute(Arithmetic::kAnd, kB, kB, At(kStack, 0));
    a_.Compute(Arithmetic::kAdd, kStack, kStack, 16);
    a_.RealFromBits(kRealB, kB);
    Define(value, kRealB);
  }
}

void Registers::PassArguments(std::span<const Value> arguments) {
  for (const auto& [to, from] : locations_.Moves(arguments, false)) MoveWord(to, WordAt(from));
  for (const auto& [to, from] : locations_.Moves(arguments, true))
    MoveReal(to, RealAt(from, kRealB));
  const std::vector<size_t> targets = locations_.OfArguments(arguments);
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (info(arguments[i]).IsVariable()) continue;
    if (info(arguments[i]).IsReal()) {
      MoveReal(targets[i], Real(arguments[i], kRealB));
    } else {
      MoveWord(targets[i], WordOperand(arguments[i], kB));
    }
  }
}

}  // namespace lnf::fuse
