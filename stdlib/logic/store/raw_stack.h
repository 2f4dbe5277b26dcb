// A stack of plain values whose layout is known, so that native code can push and pop.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>

namespace lnf::logic {

template <typename T>
class RawStack {
 public:
  size_t size() const { return static_cast<size_t>(end_ - begin_); }
  bool empty() const { return end_ == begin_; }
  size_t Bytes() const { return static_cast<size_t>(limit_ - begin_) * sizeof(T); }
  T* begin() const { return begin_; }
  T* end() const { return end_; }
  T& operator[](size_t index) const { return begin_[index]; }
  T& back() const { return end_[-1]; }

  T& Push(const T& value) {
    if (end_ == limit_) [[unlikely]] {
      Grow();
    }
    return *end_++ = value;
  }
  T& Pop() { return *--end_; }
  void Truncate(size_t count) { end_ = begin_ + count; }
  void DropOldest(size_t count) {
    if (count != 0) end_ = std::copy(begin_ + count, end_, begin_);
  }

 private:
  friend struct BranchLayout;

  [[gnu::noinline]] void Grow() {
    const size_t capacity = std::max<size_t>(2 * size(), 128 / sizeof(T));
    auto memory = std::make_unique_for_overwrite<T[]>(capacity);
    end_ = std::copy(begin_, end_, memory.get());
    begin_ = memory.get();
    limit_ = begin_ + capacity;
    memory_ = std::move(memory);
  }

  T* begin_ = nullptr;
  T* end_ = nullptr;
  T* limit_ = nullptr;
  std::unique_ptr<T[]> memory_;
};

}  // namespace lnf::logic
