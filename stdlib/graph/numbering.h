// Numbers for the keys of a bulk load, where a table that allocates for each key is too slow.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"

namespace lnf::graph {

inline constexpr uint32_t kUnnumbered = UINT32_MAX;

// Open addressing. A failed allocation leaves it as it was.
template <typename Key>
class Numbering {
 public:
  // The key's number. The first time, that is what `number()` returns.
  template <typename Number>
  uint32_t Of(Key key, const Number& number) {
    if (count_ * 2 >= slots_.size()) Grow();
    const auto hash = static_cast<uint32_t>(absl::Hash<Key>()(key));
    Slot& slot = Find(key, hash);
    if (slot.number == kUnnumbered) {
      slot = {key, hash, number()};
      ++count_;
    }
    return slot.number;
  }

 private:
  struct Slot {
    Key key{};
    uint32_t hash = 0;
    uint32_t number = kUnnumbered;
  };

  Slot& Find(Key key, uint32_t hash) {
    const size_t mask = slots_.size() - 1;
    for (size_t at = hash & mask;; at = (at + 1) & mask) {
      Slot& slot = slots_[at];
      if (slot.number == kUnnumbered || (slot.hash == hash && slot.key == key)) return slot;
    }
  }

  void Grow() {
    const size_t size = std::max<size_t>(16, 2 * slots_.size());
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(size))) {
      if (slot.number != kUnnumbered) Find(slot.key, slot.hash) = slot;
    }
  }

  std::vector<Slot> slots_;
  size_t count_ = 0;
};

// For pieces of a text that outlasts it. Short ones are copied, which saves a cache miss.
class TextNumbering {
 public:
  template <typename Number>
  uint32_t Of(std::string_view text, const Number& number) {
    ShortText key{};
    if (text.size() >= sizeof(key)) return long_.Of(text, number);
    char* const bytes = reinterpret_cast<char*>(&key);
    *std::ranges::copy(text, bytes).out = 1;
    return short_.Of(key, number);
  }

 private:
  using ShortText = std::array<uint64_t, 2>;  // the bytes, 1, and zeros

  Numbering<ShortText> short_;
  Numbering<std::string_view> long_;
};

}  // namespace lnf::graph
