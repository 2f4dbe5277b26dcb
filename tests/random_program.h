// Random programs that mostly compute something, and now and then go wrong on purpose.
#pragma once

#include <cstdint>
#include <random>
#include <span>
#include <string>

namespace lnf {

// A stream of decisions: the bytes while they last, so that a fuzzer can steer, then the seed's.
class Dice {
 public:
  explicit Dice(uint64_t seed, std::span<const uint8_t> bytes = {})
      : random_(seed), bytes_(bytes) {}

  // Below `sides`, which is at most 256.
  size_t Roll(size_t sides) {
    if (bytes_.empty()) return random_() % sides;
    const uint8_t byte = bytes_.front();
    bytes_ = bytes_.subspan(1);
    return byte % sides;
  }

 private:
  std::mt19937_64 random_;
  std::span<const uint8_t> bytes_;
};

// Source that defines `result ?free` and `kept`, and whatever they call.
std::string RandomProgram(Dice& dice);

}  // namespace lnf
