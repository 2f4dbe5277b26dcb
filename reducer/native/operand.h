// The registers and operands of the idealised processor of assembler.h.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace lnf::native {

// kA and kB are for scratch and for results.
enum class Register : uint8_t { kA, kB, kStack, kFirstGeneral };
inline constexpr Register kA = Register::kA, kB = Register::kB, kStack = Register::kStack;

inline constexpr size_t kGeneralRegisters = 12;
inline constexpr size_t kPreserved = 6;  // the first general registers, by a call of the host
constexpr Register General(size_t index) {
  return static_cast<Register>(static_cast<size_t>(Register::kFirstGeneral) + index);
}

enum class RealRegister : uint8_t { kA, kB, kFirstGeneral };
inline constexpr RealRegister kRealA = RealRegister::kA, kRealB = RealRegister::kB;

inline constexpr size_t kGeneralReals = 14;
constexpr RealRegister GeneralReal(size_t index) {
  return static_cast<RealRegister>(static_cast<size_t>(RealRegister::kFirstGeneral) + index);
}

// The `bytes` bytes, 1, 2, 4 or 8, at base + offset + (index << shift). They need not be aligned.
struct Address {
  Register base = kA;
  int32_t offset = 0;
  uint8_t bytes = 8;
  std::optional<Register> index{};
  uint8_t shift = 0;  // at most 3
};

constexpr Address At(Register base, std::integral auto offset, uint8_t bytes = 8) {
  return {base, static_cast<int32_t>(offset), bytes};
}
constexpr Address Indexed(Register base, Register index, uint8_t shift, std::integral auto offset,
                          uint8_t bytes = 8) {
  return {base, static_cast<int32_t>(offset), bytes, index, shift};
}

// NOLINTBEGIN(google-explicit-constructor): any of the three can stand for an operand
struct Operand {
  enum class Kind : uint8_t { kRegister, kImmediate, kMemory };

  constexpr Operand(Register which) : kind(Kind::kRegister), address{.base = which} {}
  constexpr Operand(std::integral auto value)
      : kind(Kind::kImmediate), immediate(static_cast<int64_t>(value)) {}
  constexpr Operand(Address where) : kind(Kind::kMemory), address(where) {}

  constexpr Register reg() const { return address.base; }
  constexpr uint8_t bytes() const { return address.bytes; }
  constexpr bool Is(Register which) const { return kind == Kind::kRegister && reg() == which; }
  constexpr bool Reads(Register which) const {
    return kind != Kind::kImmediate && (address.base == which || address.index == which);
  }

  Kind kind;
  Address address{};
  int64_t immediate = 0;
};
// NOLINTEND(google-explicit-constructor)

// The lowest bytes of a register, to be read.
constexpr Operand Narrow(Register which, uint8_t bytes) {
  Operand operand = which;
  operand.address.bytes = bytes;
  return operand;
}

}  // namespace lnf::native
