// The bytes of a file, unpacked if it is compressed with gzip.
#pragma once

#include <memory>
#include <string>

#include "runtime/system/input_file.h"
#include "stdlib/files/stream/stream.h"

namespace lnf {

class ByteStream final : public Stream {
 public:
  // "-" is standard input. Nothing is read yet.
  static absl::StatusOr<std::unique_ptr<ByteStream>> Open(Heap& heap, const std::string& path,
                                                          StopCheck should_stop);
  ~ByteStream() override;

  InputFile& file() { return file_; }
  // Known once the window has been extended.
  bool is_compressed() const { return inflater_ != nullptr; }
  size_t Bytes() const override;

 private:
  class Inflater;

  ByteStream(Heap& heap, InputFile file, StopCheck should_stop);

  absl::Status Produce(std::string& buffer) override;
  absl::Status ReadInto(std::string& bytes, size_t most);

  InputFile file_;
  StopCheck should_stop_;
  std::string packed_;  // read, and not yet unpacked or found to be plain
  bool is_plain_ = false;
  std::unique_ptr<Inflater> inflater_;
};

}  // namespace lnf
