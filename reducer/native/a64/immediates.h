// The constants that fit inside an instruction of AArch64.
#pragma once

#include <bit>
#include <cstdint>

namespace lnf::native {

// For ADD, SUB and CMP: twelve bits, perhaps shifted by twelve.
constexpr bool IsSumImmediate(uint64_t value) {
  return (value & ~uint64_t{0xfff}) == 0 || (value & ~uint64_t{0xfff000}) == 0;
}

// For a load or a store of so many bytes: nine signed bits, or twelve that count whole items.
constexpr bool IsOffsetImmediate(int32_t offset, int32_t bytes) {
  return (offset >= -256 && offset < 256) ||
         (offset >= 0 && offset % bytes == 0 && offset / bytes < 4096);
}

// For AND, ORR, EOR and TST: one rotated run of ones in a field that repeats through the word.
constexpr bool IsMaskImmediate(uint64_t value) {
  const int runs = std::popcount(value ^ std::rotr(value, 1)) / 2;
  return std::has_single_bit(static_cast<unsigned>(runs)) && std::rotr(value, 64 / runs) == value;
}

}  // namespace lnf::native
