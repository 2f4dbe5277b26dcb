// Lets a conversion be interrupted. Each is a loop that takes no steps of the machine, but whose
// memory grows with its work, so its allocations are the place to stop it.
#pragma once

#include <cstddef>
#include <memory_resource>
#include <new>

#include "runtime/memory/counted_memory.h"
#include "shell/top_level.h"

namespace lnf {

// Calls `work(memory)`. That memory counts against the limit, and ends the work at an interrupt or
// at the time limit.
template <typename Work>
absl::Status Stoppably(TopLevel& top, Work work) {
  struct Stopped : std::bad_alloc {};

  class StoppingMemory : public std::pmr::memory_resource {
   public:
    StoppingMemory(Heap& heap, const StopCheck& should_stop)
        : counted_(heap), should_stop_(should_stop) {}

   private:
    void* do_allocate(size_t bytes, size_t alignment) override {
      constexpr size_t kBytesPerCheck = 1 << 20;
      if ((unchecked_ += bytes) > kBytesPerCheck) {
        unchecked_ = 0;
        if (should_stop_()) throw Stopped();
      }
      return counted_.allocate(bytes, alignment);
    }
    void do_deallocate(void* block, size_t bytes, size_t alignment) override {
      counted_.deallocate(block, bytes, alignment);
    }
    bool do_is_equal(const memory_resource& other) const noexcept override {
      return this == &other;
    }

    CountedMemory counted_;
    const StopCheck& should_stop_;
    size_t unchecked_ = 0;
  };

  return top.Waiting([&](const StopCheck& should_stop) -> absl::Status {
    StoppingMemory memory(top.heap, should_stop);
    try {
      return work(&memory);
    } catch (const Stopped&) {
      return absl::CancelledError("interrupted");
    }
  });
}

}  // namespace lnf
