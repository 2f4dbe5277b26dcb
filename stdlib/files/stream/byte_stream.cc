#include "stdlib/files/stream/byte_stream.h"

#include <zlib.h>

#include <algorithm>
#include <utility>

namespace lnf {
namespace {

constexpr std::string_view kGzipMagic = "\x1F\x8B";
constexpr size_t kPackedPieceBytes = 32 << 10;
constexpr size_t kInflaterBytes = 48 << 10;

}  // namespace

// A gzip file is a series of members, which zeros may follow.
class ByteStream::Inflater {
 public:
  Inflater() {
    constexpr int kGzipOnly = 16;
    if (inflateInit2(&state_, MAX_WBITS + kGzipOnly) != Z_OK) throw OutOfMemory();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&state_); }

  bool in_member() const { return in_member_; }

  // Takes from the front of `packed`. False if that is damaged.
  bool Unpack(std::string& packed, std::string& bytes) {
    if (!in_member_) packed.erase(0, packed.find_first_not_of('\0'));
    if (packed.empty()) return true;
    const size_t size = bytes.size();
    bytes.resize(size + kPieceBytes);
    state_.next_in = reinterpret_cast<Bytef*>(packed.data());
    state_.avail_in = packed.size();
    state_.next_out = reinterpret_cast<Bytef*>(&bytes[size]);
    state_.avail_out = kPieceBytes;
    const int result = inflate(&state_, Z_NO_FLUSH);
    bytes.resize(bytes.size() - state_.avail_out);
    packed.erase(0, packed.size() - state_.avail_in);
    if (result == Z_MEM_ERROR) throw OutOfMemory();
    in_member_ = result != Z_STREAM_END;
    return result == Z_OK || (result == Z_STREAM_END && inflateReset(&state_) == Z_OK);
  }

 private:
  z_stream state_{};
  bool in_member_ = true;
};

ByteStream::ByteStream(Heap& heap, InputFile file, StopCheck should_stop)
    : Stream(heap), file_(std::move(file)), should_stop_(std::move(should_stop)) {}

ByteStream::~ByteStream() = default;

absl::StatusOr<std::unique_ptr<ByteStream>> ByteStream::Open(Heap& heap, const std::string& path,
                                                             StopCheck should_stop) {
  absl::StatusOr<InputFile> file = InputFile::Open(path);
  if (!file.ok()) return file.status();
  return std::unique_ptr<ByteStream>(
      new ByteStream(heap, *std::move(file), std::move(should_stop)));
}

size_t ByteStream::Bytes() const {
  return Stream::Bytes() + packed_.capacity() + (is_compressed() ? kInflaterBytes : 0);
}

absl::Status ByteStream::ReadInto(std::string& bytes, size_t most) {
  const size_t size = bytes.size();
  bytes.resize(size + most);
  const absl::StatusOr<size_t> count = file_.Read({&bytes[size], most}, should_stop_);
  bytes.resize(size + count.value_or(0));
  return count.ok() && *count == 0 ? absl::OutOfRangeError("") : count.status();
}

absl::Status ByteStream::Produce(std::string& buffer) {
  if (is_plain_) return ReadInto(buffer, kPieceBytes);
  if (inflater_ == nullptr) {
    absl::Status status = ReadInto(packed_, kPackedPieceBytes);
    if (packed_.starts_with(kGzipMagic)) {
      inflater_ = std::make_unique<Inflater>();
    } else if (absl::IsOutOfRange(status) || !kGzipMagic.starts_with(packed_)) {
      is_plain_ = true;
      buffer += std::exchange(packed_, {});
    }
    return status;
  }
  if (should_stop_()) return absl::CancelledError("interrupted");
  if (packed_.empty()) {
    absl::Status status = ReadInto(packed_, kPackedPieceBytes);
    if (absl::IsOutOfRange(status) && inflater_->in_member()) {
      return absl::DataLossError("the compressed file is truncated");
    }
    if (!status.ok()) return status;
  }
  if (inflater_->Unpack(packed_, buffer)) return absl::OkStatus();
  return absl::DataLossError("the compressed file is damaged");
}

}  // namespace lnf
