// A file's text, as valid UTF-8 without a byte-order mark. Line ends are kept.
#pragma once

#include <iconv.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "stdlib/files/stream/byte_stream.h"

namespace lnf {

// The encoding is that of a byte-order mark; or else the one that is asked for, or that an XML
// declaration names; or else what DecodeText makes of each piece.
class TextStream final : public Stream {
 public:
  // `encoding` is empty, or a name that iconv knows.
  TextStream(Heap& heap, std::unique_ptr<ByteStream> bytes, std::string encoding = "");
  TextStream(const TextStream&) = delete;
  TextStream& operator=(const TextStream&) = delete;
  ~TextStream() override;

  // The window, less a last line that may yet go on, and less the end-of-file mark of DOS.
  std::string_view WholeLines() const;
  // Whether it is a regular file, which never keeps a reader waiting and can be opened again.
  bool is_regular_file() const { return bytes_->file().size().has_value(); }
  // From now on, and in the window, a NUL character is an error.
  absl::Status RefuseNul();
  size_t Bytes() const override { return Stream::Bytes() + bytes_->Bytes(); }

 private:
  absl::Status Produce(std::string& buffer) override;
  absl::Status ChooseEncoding();
  void DecodeUsual(std::string& buffer);
  absl::Status Convert(std::string& buffer);

  std::unique_ptr<ByteStream> bytes_;
  std::string encoding_;
  bool chosen_ = false;
  std::string_view utf16_mark_;  // empty for any other encoding
  std::optional<iconv_t> converter_;
  bool refuses_nul_ = false;
};

}  // namespace lnf
