// Memory for std::pmr containers that counts against the heap's limit.
#pragma once

#include <cstddef>
#include <memory_resource>
#include <new>

#include "runtime/memory/heap.h"

namespace lnf {

// It must outlive its containers, and not the heap. An allocation past the limit throws
// OutOfMemory.
class CountedMemory : public std::pmr::memory_resource {
 public:
  explicit CountedMemory(Heap& heap) : heap_(heap) {}
  CountedMemory(const CountedMemory&) = delete;
  CountedMemory& operator=(const CountedMemory&) = delete;
  ~CountedMemory() override { heap_.Refund(charged_); }

  // Counts memory that was allocated in another way, for as long as this object lives.
  void Count(size_t bytes) {
    if (used_ + bytes > charged_ + kSlack) {
      heap_.Charge(used_ + bytes - charged_);
      charged_ = used_ + bytes;
    }
    used_ += bytes;
  }

 private:
  // The heap's count may be off by this much, so that small containers cost nothing.
  static constexpr size_t kSlack = size_t{16} << 10;

  void* do_allocate(size_t bytes, size_t /*alignment*/) override {
    Count(bytes);
    void* block = ::operator new(bytes, std::nothrow);
    if (block != nullptr) return block;
    used_ -= bytes;
    throw std::bad_alloc();
  }

  void do_deallocate(void* block, size_t bytes, size_t /*alignment*/) override {
    ::operator delete(block);
    used_ -= bytes;
    if (charged_ <= used_ + kSlack) return;
    heap_.Refund(charged_ - used_);
    charged_ = used_;
  }

  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  Heap& heap_;
  size_t used_ = 0, charged_ = 0;
};

}  // namespace lnf
