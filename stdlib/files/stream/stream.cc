#include "stdlib/files/stream/stream.h"

#include <utility>

namespace lnf {

bool Stream::Extend() {
  if (ended_ || (!status_.ok() && !absl::IsCancelled(status_))) return false;
  buffer_.erase(0, std::exchange(consumed_, 0));
  const size_t before = buffer_.size();
  do {
    if (buffer_.size() + kPieceBytes > buffer_.capacity()) {
      const size_t capacity = 2 * (buffer_.size() + kPieceBytes);
      heap_.Require(Bytes() + capacity);
      buffer_.reserve(capacity);
    }
    status_ = Produce(buffer_);
  } while (status_.ok() && buffer_.size() <= (before > kPieceBytes / 2 ? 2 * before : before));
  ended_ = absl::IsOutOfRange(status_);
  if (ended_) status_ = absl::OkStatus();
  return status_.ok() && buffer_.size() > before;
}

bool Stream::Peek(size_t size) {
  while (window().size() < size) {
    if (!Extend()) return status_.ok();
  }
  return true;
}

}  // namespace lnf
