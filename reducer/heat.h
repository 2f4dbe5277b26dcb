// Counts uses of things that have no room for a counter, by their addresses.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>

#include "runtime/out_of_memory.h"

namespace lnf {

// Where two keys meet in the table, each use of one takes a use from the other, so the hotter wins.
class Heat {
 public:
  static constexpr uint32_t kHottest = UINT16_MAX;

  Heat() : counters_(static_cast<Counter*>(std::calloc(kSize, sizeof(Counter)))) {
    if (counters_ == nullptr) throw OutOfMemory("the system has no more memory");
  }

  // The uses so far, with this one.
  [[gnu::always_inline]] uint32_t Count(uint64_t address) {
    Counter& counter = counters_[IndexOf(address)];
    const auto tag = static_cast<uint16_t>(address >> 20);
    if (counter.tag != tag) {
      if (counter.uses != 0) return --counter.uses, 1;
      counter.tag = tag;
    }
    return counter.uses == kHottest ? kHottest : ++counter.uses;
  }
  void Forget(uint64_t address) { counters_[IndexOf(address)] = {}; }

 private:
  static constexpr size_t kSize = 1 << 16;

  struct Counter {
    uint16_t tag = 0, uses = 0;
  };
  struct Free {
    void operator()(Counter* counters) const { std::free(counters); }
  };

  // By the place within a block of the heap alone, which is the same in every run.
  static size_t IndexOf(uint64_t address) { return (address >> 4) % kSize; }

  std::unique_ptr<Counter[], Free> counters_;  // untouched until they are used
};

}  // namespace lnf
