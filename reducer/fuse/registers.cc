#include "reducer/fuse/registers.h"

#include <algorithm>
#include <bitset>

namespace lnf::fuse {
namespace {

using namespace asmjit::x86;  // NOLINT(google-build-using-namespace): the registers
using Form = ValueInfo::Form;

bool FitsImmediate(uint64_t bits) {
  return static_cast<int64_t>(bits) == static_cast<int32_t>(bits);
}

}  // namespace

std::vector<size_t> Registers::ArgumentLocations(const Procedure& procedure,
                                                 std::span<const Value> arguments) {
  std::vector<size_t> locations;
  size_t next[2] = {};
  for (const Value value : arguments)
    locations.push_back(next[procedure.values[value].IsReal() ? 1 : 0]++);
  return locations;
}

Registers::Registers(Assembler& assembler, const Procedure& procedure)
    : a_(assembler),
      procedure_(procedure),
      locations_(procedure.values.size(), kNowhere),
      hints_(procedure.values.size(), kNowhere) {
  const auto assign = [&](std::vector<size_t>& to, std::span<const Value> values) {
    const std::vector<size_t> locations = ArgumentLocations(procedure, values);
    for (size_t i = 0; i < values.size(); ++i) to[values[i]] = locations[i];
  };
  assign(locations_, procedure.parameters);
  for (size_t number = procedure.blocks.size(); number-- > 0;) {
    const std::vector<Op>& ops = procedure.blocks[number].ops;
    for (auto op = ops.rbegin(); op != ops.rend(); ++op) {
      if (op->code >= Op::Code::kCall && op->code <= Op::Code::kFire) assign(hints_, op->operands);
    }
  }
}

void Registers::Place(Value value, std::span<const Value> live, Value like) {
  const bool real = info(value).IsReal();
  std::bitset<kLocations> taken;
  for (const Value other : live) {
    if (other != value && info(other).IsReal() == real && locations_[other] != kNowhere)
      taken.set(locations_[other]);
  }
  const size_t registers = real ? kRealRegisters : kWordRegisters;
  const bool alike = like != kNoValue && info(like).form == info(value).form;
  for (const size_t wish : {hints_[value], alike ? locations_[like] : kNowhere}) {
    if (wish < registers && !taken[wish]) {
      locations_[value] = wish;
      return;
    }
  }
  // From the last register down, since the first ones are where arguments have to go.
  for (size_t i = 0; i < kLocations; ++i) {
    locations_[value] = i < registers ? registers - 1 - i : i;
    if (!taken[locations_[value]]) return;
  }
  throw TooComplex();
}

Exit::Source Registers::SourceOf(Value value) const {
  using Place = Exit::Source::Place;
  switch (info(value).form) {
    case Form::kWord:
      return {Place::kWord, locations_[value]};
    case Form::kReal:
      return {Place::kReal, locations_[value]};
    case Form::kPooled:
      return {Place::kPooled, info(value).bits};
    default:
      return {Place::kImmediate, info(value).bits};
  }
}

bool Registers::InRegister(Value value) const {
  return info(value).IsVariable() &&
         locations_[value] < (info(value).IsReal() ? kRealRegisters : kWordRegisters);
}

Gp Registers::Word(Value value, const Gp& scratch) {
  if (InRegister(value)) return kWords[locations_[value]];
  if (info(value).IsVariable()) {
    a_.mov(scratch, WordSlot(locations_[value]));
  } else {
    a_.mov(scratch, info(value).bits);
    if (info(value).form == Form::kPooled) a_.mov(scratch, qword_ptr(scratch));
  }
  return scratch;
}

asmjit::Operand Registers::WordOperand(Value value, const Gp& scratch) {
  if (info(value).form == Form::kImmediate && FitsImmediate(info(value).bits)) {
    return asmjit::Imm(static_cast<int64_t>(info(value).bits));
  }
  return Word(value, scratch);
}

void Registers::Load(const Gp& to, Value value) {
  if (const Gp from = Word(value, to); from != to) a_.mov(to, from);
}

Gp Registers::Target(Value value, const Gp& scratch) const {
  return InRegister(value) ? kWords[locations_[value]] : scratch;
}

void Registers::Define(Value value, const Gp& from) {
  if (!InRegister(value)) {
    a_.mov(WordSlot(locations_[value]), from);
  } else if (kWords[locations_[value]] != from) {
    a_.mov(kWords[locations_[value]], from);
  }
}

void Registers::Store(const Mem& to, Value value) {
  if (!info(value).IsReal()) {
    a_.emit(Inst::kIdMov, to, WordOperand(value, rcx));
    return;
  }
  // Adding zero turns a negative zero positive.
  a_.xorps(xmm0, xmm0);
  a_.addsd(xmm0, Real(value, xmm1));
  a_.movsd(to, xmm0);
}

Xmm Registers::Real(Value value, const Xmm& scratch) {
  if (InRegister(value)) return RealRegister(locations_[value]);
  if (info(value).IsVariable()) {
    a_.movsd(scratch, RealSlot(locations_[value]));
  } else {
    a_.mov(rcx, info(value).bits);
    a_.movq(scratch, rcx);
  }
  return scratch;
}

void Registers::Define(Value value, const Xmm& from) {
  if (InRegister(value)) {
    a_.movaps(RealRegister(locations_[value]), from);
  } else {
    a_.movsd(RealSlot(locations_[value]), from);
  }
}

// A real goes on the stack as two small integers, which the collector passes by.
void Registers::Save(std::span<const Value> live, Value except) {
  for (const Value value : live) {
    if (value == except) continue;
    if (!info(value).IsReal()) {
      a_.push(Word(value, rcx));
      continue;
    }
    a_.movq(rcx, Real(value, xmm1));
    a_.lea(rdx, ptr(rcx, rcx, 0, 1));
    a_.or_(rcx, 1);
    a_.push(rcx);
    a_.push(rdx);
  }
}

void Registers::Restore(std::span<const Value> live, Value except) {
  for (size_t i = live.size(); i-- > 0;) {
    const Value value = live[i];
    if (value == except) continue;
    if (!info(value).IsReal()) {
      a_.pop(Target(value, rcx));
      Define(value, Target(value, rcx));
      continue;
    }
    a_.pop(rdx);
    a_.pop(rcx);
    a_.shr(edx, 1);
    a_.and_(edx, 1);
    a_.lea(rcx, ptr(rcx, rdx, 0, -1));
    a_.movq(xmm1, rcx);
    Define(value, xmm1);
  }
}

void Registers::Move(bool real, size_t to, size_t from) {
  const auto at = [real](size_t location) -> asmjit::Operand {
    if (location == kTemporary) return real ? asmjit::Operand(xmm0) : asmjit::Operand(rdx);
    if (real)
      return location < kRealRegisters ? asmjit::Operand(RealRegister(location))
                                       : RealSlot(location);
    return location < kWordRegisters ? asmjit::Operand(kWords[location]) : WordSlot(location);
  };
  const auto move = [&](const asmjit::Operand& target, const asmjit::Operand& source) {
    const bool registers = target.isReg() && source.isReg();
    a_.emit(!real ? Inst::kIdMov : registers ? Inst::kIdMovaps : Inst::kIdMovsd, target, source);
  };
  if (at(to).isReg() || at(from).isReg()) return move(at(to), at(from));
  const asmjit::Operand scratch = real ? asmjit::Operand(xmm1) : asmjit::Operand(rcx);
  move(scratch, at(from));
  move(at(to), scratch);
}

void Registers::PassArguments(std::span<const Value> arguments) {
  const std::vector<size_t> targets = ArgumentLocations(procedure_, arguments);
  for (const bool real : {false, true}) {
    std::vector<std::pair<size_t, size_t>> moves;  // to, from
    for (size_t i = 0; i < arguments.size(); ++i) {
      const ValueInfo& value = info(arguments[i]);
      if (value.IsVariable() && value.IsReal() == real && locations_[arguments[i]] != targets[i]) {
        moves.emplace_back(targets[i], locations_[arguments[i]]);
      }
    }
    while (!moves.empty()) {
      const auto ready = std::ranges::find_if(moves, [&](const auto& move) {
        return std::ranges::none_of(moves,
                                    [&](const auto& other) { return other.second == move.first; });
      });
      if (ready != moves.end()) {
        Move(real, ready->first, ready->second);
        moves.erase(ready);
        continue;
      }
      const size_t blocked = moves.front().first;
      Move(real, kTemporary, blocked);
      for (auto& move : moves) move.second = move.second == blocked ? kTemporary : move.second;
    }
  }
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (info(arguments[i]).IsVariable()) continue;
    if (info(arguments[i]).IsReal()) {
      Real(arguments[i], xmm0);
      Move(true, targets[i], kTemporary);
    } else if (targets[i] < kWordRegisters) {
      Load(kWords[targets[i]], arguments[i]);
    } else {
      Store(WordSlot(targets[i]), arguments[i]);
    }
  }
}

}  // namespace lnf::fuse
