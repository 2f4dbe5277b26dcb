// A window that moves over a file, so that reading it takes little memory.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "runtime/memory/heap.h"

namespace lnf {

// What the window holds must fit the heap's limit; otherwise OutOfMemory is thrown.
class Stream {
 public:
  virtual ~Stream() = default;

  // What has been read and not consumed. A view of it lasts until the window is next extended.
  std::string_view window() const { return std::string_view(buffer_).substr(consumed_); }
  void Consume(size_t count) { consumed_ += count; }

  // Adds to the window, and waits if it must. A long window at least doubles, so that a reader may
  // scan it anew each time. False at the end of the file, and if status() is not OK. After
  // kCancelled nothing is lost, and it may be called again.
  bool Extend();
  // Extends the window until it has `size` bytes or the whole file. False if status() is not OK.
  bool Peek(size_t size);
  // Whether the window reaches the end of the file.
  bool ended() const { return ended_; }
  // Its message does not name the file.
  const absl::Status& status() const { return status_; }

  virtual size_t Bytes() const { return buffer_.capacity(); }

 protected:
  static constexpr size_t kPieceBytes = 128 << 10;

  explicit Stream(Heap& heap) : heap_(heap) {}

  // Appends about kPieceBytes at most, perhaps none. kOutOfRange means that no more will come.
  virtual absl::Status Produce(std::string& buffer) = 0;

 private:
  Heap& heap_;
  std::string buffer_;
  size_t consumed_ = 0;
  bool ended_ = false;
  absl::Status status_;
};

}  // namespace lnf
