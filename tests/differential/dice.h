// The decisions behind a random program.
#pragma once

#include <cassert>
#include <cstdint>
#include <optional>
#include <random>
#include <span>
#include <vector>

namespace lnf {

// Whoever rolls makes zero the simplest choice, so that fewer and lower rolls give a smaller
// program.
class Dice {
 public:
  explicit Dice(uint64_t seed) : random_(seed) {}
  // Plays back the given rolls, and then zeros.
  explicit Dice(std::span<const uint8_t> script) : script_(script) {}

  size_t Roll(size_t sides) {
    assert(sides > 0 && sides <= 256);
    const size_t played = rolls_.size();
    const uint64_t raw = random_ ? (*random_)() : played < script_.size() ? script_[played] : 0;
    return rolls_.emplace_back(raw % sides);
  }
  // True once in so many times, and never on a zero.
  bool OneIn(size_t times) { return Roll(times) == times - 1; }

  template <typename List>
  typename List::value_type Pick(const List& list) {
    return list[Roll(list.size())];
  }

  const std::vector<uint8_t>& rolls() const { return rolls_; }

 private:
  std::optional<std::mt19937_64> random_;
  std::span<const uint8_t> script_;
  std::vector<uint8_t> rolls_;
};

}  // namespace lnf
