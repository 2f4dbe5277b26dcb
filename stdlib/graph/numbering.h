// Numbers for the keys of a bulk load, where a table that allocates for each key is too slow.
#pragma once

#include <algorithm>
#include <cstdint>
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

  size_t Bytes() const { return slots_.size() * sizeof(Slot); }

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

}  // namespace lnf::graph
