#include "stdlib/files/stream/text_stream.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <utility>

#include "absl/strings/ascii.h"
#include "runtime/text.h"

namespace lnf {
namespace {

using std::string_view_literals::operator""sv;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kLittleEndianMark = "\xFF\xFE", kBigEndianMark = "\xFE\xFF";
constexpr std::string_view kXmlOpening = "<?xml";
constexpr size_t kLongestDeclaration = 256;
constexpr size_t kLongestSequence = 4;

bool IsAscii(std::string_view bytes) {
  unsigned char all = 0;
  for (const unsigned char byte : bytes) all |= byte;
  return all < 0x80;
}

// Empty for UTF-8, and for UTF-16: a declaration that can be read as ASCII is wrong to name that.
std::string DeclaredEncoding(std::string_view bytes) {
  if (!bytes.starts_with(kXmlOpening)) return "";
  bytes = bytes.substr(0, std::min(bytes.find('>'), kLongestDeclaration));
  const size_t open = bytes.find_first_of("\"'", bytes.find("encoding"));
  if (open == bytes.npos) return "";
  std::string name(bytes.substr(open + 1, bytes.find(bytes[open], open + 1) - open - 1));
  absl::AsciiStrToUpper(&name);
  const bool is_usual = name == "UTF-8" || name == "UTF8" || name.starts_with("UTF-16");
  return is_usual || name.ends_with("ASCII") ? "" : name;
}

// The mark that UTF-16 would have, if the bytes are that and start with two ASCII characters.
std::string_view MissingMark(std::string_view bytes) {
  const auto spells = [&](size_t at, size_t zero_at) {
    return bytes[zero_at] == 0 &&
           (absl::ascii_isprint(bytes[at]) || absl::ascii_isspace(bytes[at]));
  };
  if (bytes.size() < 4) return {};
  if (spells(0, 1) && spells(2, 3)) return kLittleEndianMark;
  return spells(1, 0) && spells(3, 2) ? kBigEndianMark : "";
}

// How many bytes there are before a last character that is cut short.
size_t WholeUtf8(std::string_view bytes) {
  for (size_t back = 1; back < kLongestSequence && back <= bytes.size(); ++back) {
    const auto byte = static_cast<unsigned char>(bytes[bytes.size() - back]);
    if (byte < 0x80) break;
    if (byte >= 0xC0) return bytes.size() - back;
  }
  return bytes.size();
}

size_t WholeUtf16(std::string_view bytes, bool big_endian) {
  const size_t size = bytes.size() & ~size_t{1};
  const bool opens_pair = size > 0 && (bytes[size - (big_endian ? 2 : 1)] & 0xFC) == 0xD8;
  return opens_pair ? size - 2 : size;
}

absl::Status CheckNoNul(std::string_view text) {
  if (text.find('\0') == text.npos) return absl::OkStatus();
  return absl::DataLossError("this is not text: it is binary or damaged");
}

}  // namespace

TextStream::TextStream(Heap& heap, std::unique_ptr<ByteStream> bytes, std::string encoding)
    : Stream(heap), bytes_(std::move(bytes)), encoding_(std::move(encoding)) {}

TextStream::~TextStream() {
  if (converter_) iconv_close(*converter_);
}

std::string_view TextStream::WholeLines() const {
  std::string_view text = window();
  // A CR may be the first half of a line end.
  if (text.ends_with(ended() ? '\x1A' : '\r')) text.remove_suffix(1);
  return ended() ? text : text.substr(0, text.find_last_of("\r\n") + 1);
}

absl::Status TextStream::RefuseNul() {
  refuses_nul_ = true;
  return CheckNoNul(window());
}

absl::Status TextStream::ChooseEncoding() {
  if (!bytes_->Peek(kXmlOpening.size())) return bytes_->status();
  if (bytes_->window().starts_with(kXmlOpening) && !bytes_->Peek(kLongestDeclaration)) {
    return bytes_->status();
  }
  const std::string_view bytes = bytes_->window();
  if (bytes.starts_with(kUtf8Mark)) {
    bytes_->Consume(kUtf8Mark.size());
    encoding_.clear();
  } else if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    encoding_ = "UTF-32";
  } else if (bytes.starts_with(kLittleEndianMark) || bytes.starts_with(kBigEndianMark)) {
    utf16_mark_ = bytes.starts_with(kBigEndianMark) ? kBigEndianMark : kLittleEndianMark;
    bytes_->Consume(utf16_mark_.size());
    encoding_.clear();
  } else if (encoding_.empty()) {
    utf16_mark_ = MissingMark(bytes);
    encoding_ = DeclaredEncoding(bytes);
  }
  chosen_ = true;
  if (encoding_.empty()) return absl::OkStatus();
  // A slash would give iconv options, such as to ignore errors.
  if (!std::ranges::all_of(encoding_, [](char c) { return absl::ascii_isgraph(c) && c != '/'; })) {
    return absl::InvalidArgumentError("the name of the encoding is not valid");
  }
  iconv_t converter = iconv_open("UTF-8", encoding_.c_str());
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return absl::InvalidArgumentError("the encoding " + encoding_ + " is not known");
  }
  converter_ = converter;
  return absl::OkStatus();
}

void TextStream::DecodeUsual(std::string& buffer) {
  std::string_view piece = bytes_->window().substr(0, kPieceBytes);
  if (!bytes_->ended() || piece.size() < bytes_->window().size()) {
    piece = piece.substr(0, utf16_mark_.empty() ? WholeUtf8(piece)
                                                : WholeUtf16(piece, utf16_mark_ == kBigEndianMark));
  }
  if (utf16_mark_.empty() && IsAscii(piece)) {
    buffer += piece;
  } else {
    // So that the start of a piece is never taken for a mark.
    buffer += DecodeText(std::string(utf16_mark_.empty() ? kUtf8Mark : utf16_mark_).append(piece));
  }
  bytes_->Consume(piece.size());
}

absl::Status TextStream::Convert(std::string& buffer) {
  const size_t size = buffer.size();
  buffer.resize(size + kPieceBytes);
  char* in = const_cast<char*>(bytes_->window().data());
  char* out = &buffer[size];
  size_t unread = bytes_->window().size(), room = kPieceBytes;
  const bool failed = iconv(*converter_, &in, &unread, &out, &room) == SIZE_MAX &&
                      (errno == EILSEQ || (errno == EINVAL && bytes_->ended()));
  bytes_->Consume(bytes_->window().size() - unread);
  buffer.resize(buffer.size() - room);
  if (!failed && IsValidUtf8(std::string_view(buffer).substr(size))) return absl::OkStatus();
  buffer.resize(size);
  return absl::DataLossError("the text is not in the encoding " + encoding_);
}

absl::Status TextStream::Produce(std::string& buffer) {
  if (absl::Status status = chosen_ ? absl::OkStatus() : ChooseEncoding(); !status.ok()) {
    return status;
  }
  const size_t size = buffer.size();
  while (true) {
    if (!converter_) {
      DecodeUsual(buffer);
    } else if (absl::Status status = Convert(buffer); !status.ok()) {
      return status;
    }
    if (buffer.size() > size) break;
    if (bytes_->ended() && bytes_->window().empty()) return absl::OutOfRangeError("");
    if (!bytes_->Extend() && !bytes_->ended()) return bytes_->status();
  }
  return refuses_nul_ ? CheckNoNul(std::string_view(buffer).substr(size)) : absl::OkStatus();
}

}  // namespace lnf
