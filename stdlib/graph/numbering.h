// Numbers for the keys of a bulk load, where a table that allocates for each key is too slow.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <forward_list>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "runtime/memory/heap.h"

namespace lnf::graph {

inline constexpr uint32_t kUnnumbered = UINT32_MAX;

// Open addressing. A failed allocation leaves it as it was.
template <typename Key>
class Numbering {
 public:
  // The key's number. The first time, that is what `number()` returns, and the key is kept as
  // `keep` gives it.
  template <typename Number, typename Keep = std::identity>
  uint32_t Of(Key key, const Number& number, const Keep& keep = {}) {
    if (count_ * 2 >= slots_.size()) Grow();
    const auto hash = static_cast<uint32_t>(absl::Hash<Key>()(key));
    Slot& slot = Find(key, hash);
    if (slot.number == kUnnumbered) {
      slot = {keep(key), hash, number()};
      ++count_;
    }
    return slot.number;
  }

  // With room for the next growth, if that is near.
  size_t Bytes() const { return std::max(slots_.size(), 6 * count_) * sizeof(Slot); }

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

// For pieces of text. A short one is kept in its slot, which saves a cache miss.
class TextNumbering {
 public:
  template <typename Number>
  uint32_t Of(std::string_view text, const Number& number) {
    ShortText key{};
    if (text.size() >= sizeof(key)) {
      return long_.Of(text, number, [this](std::string_view piece) { return Copy(piece); });
    }
    char* const bytes = reinterpret_cast<char*>(&key);
    *std::ranges::copy(text, bytes).out = 1;
    return short_.Of(key, number);
  }

  size_t Bytes() const { return short_.Bytes() + long_.Bytes() + copied_bytes_; }

 private:
  using ShortText = std::array<uint64_t, 2>;  // the bytes, 1, and zeros

  std::string_view Copy(std::string_view text);

  Numbering<ShortText> short_;
  Numbering<std::string_view> long_;
  std::forward_list<std::string> copies_;  // end to end, in blocks that never grow
  size_t copied_bytes_ = 0;
};

// For canonical terms, from 0 in order of first mention. Natural numbers index an array, as far as
// that stays in proportion to the graph.
class NameNumbering {
 public:
  // Quick, and may give kUnnumbered for a name that has a number.
  uint32_t Find(Term name) const {
    const auto index = static_cast<size_t>(name.small());
    return name.IsSmall() && index < direct_.size() ? direct_[index] : kUnnumbered;
  }
  uint32_t Number(Term name, size_t edges);
  // Puts terms() in the standard order, and gives the new place of each number. It numbers no more.
  std::vector<uint32_t> Rank(Heap& heap);

  Terms terms() const { return terms_; }
  size_t Bytes() const {
    return hashed_.Bytes() + direct_.size() * sizeof(uint32_t) + terms_.capacity() * sizeof(Term);
  }

 private:
  std::vector<uint32_t> direct_;
  Numbering<uint64_t> hashed_;
  size_t least_hashed_ = SIZE_MAX;  // of the natural numbers there
  std::vector<Term> terms_;
};

}  // namespace lnf::graph
