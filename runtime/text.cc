#include "runtime/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>
#include <vector>

namespace lnf {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

// Bytes 0x80 to 0x9F of Windows-1252. The rest of it is Latin-1.
constexpr std::u16string_view kWindows1252 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
static_assert(kWindows1252.size() == 32);

bool IsAscii(char c) { return static_cast<unsigned char>(c) < 0x80; }

const utf8proc_uint8_t* Bytes(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

// The length of the sequence that starts `text`, or a negative number if it is invalid.
utf8proc_ssize_t Decode(std::string_view text, utf8proc_int32_t* code_point) {
  return utf8proc_iterate(Bytes(text), std::ssize(text), code_point);
}

// Windows-1252 seldom looks like UTF-8 by chance. So if half of the characters beyond ASCII do, the
// text is UTF-8 into which some Windows-1252 has been pasted.
bool IsMostlyUtf8(std::string_view bytes) {
  int64_t lead = 0;
  for (size_t at = 0; at < bytes.size();) {
    utf8proc_int32_t code_point = 0;
    const utf8proc_ssize_t length = Decode(bytes.substr(at), &code_point);
    if (length != 1) lead += length > 0 ? 1 : -1;
    at += std::max<utf8proc_ssize_t>(length, 1);
  }
  return lead >= 0;
}

std::string FromWindows1252(std::string_view bytes, bool keep_utf8) {
  std::string text;
  text.reserve(bytes.size());
  for (size_t at = 0; at < bytes.size();) {
    utf8proc_int32_t code_point = 0;
    const utf8proc_ssize_t length = keep_utf8 ? Decode(bytes.substr(at), &code_point) : -1;
    if (length < 0) {
      const unsigned char byte = bytes[at];
      code_point = byte >= 0x80 && byte < 0xA0 ? kWindows1252[byte - 0x80] : byte;
    }
    AppendCodePoint(code_point, &text);
    at += std::max<utf8proc_ssize_t>(length, 1);
  }
  return text;
}

std::string FromUtf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](size_t at) -> char32_t {
    const unsigned char first = bytes[at];
    const unsigned char second = bytes[at + 1];
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
    char32_t code_point = unit(at);
    if ((code_point & 0xFC00) == 0xD800 && at + 3 < bytes.size() &&
        (unit(at + 2) & 0xFC00) == 0xDC00) {
      at += 2;
      code_point = 0x10000 + ((code_point & 0x3FF) << 10) + (unit(at) & 0x3FF);
    } else if ((code_point & 0xF800) == 0xD800) {
      code_point = kReplacement;
    }
    AppendCodePoint(code_point, &text);
  }
  if (bytes.size() % 2 != 0) AppendCodePoint(kReplacement, &text);
  return text;
}

// Applies utf8proc's `options` to valid UTF-8, and composes the result.
std::vector<utf8proc_int32_t> Compose(std::string_view text, int options) {
  const auto all = static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE);
  const utf8proc_ssize_t size = utf8proc_decompose(Bytes(text), std::ssize(text), nullptr, 0, all);
  if (size <= 0) return {};
  std::vector<utf8proc_int32_t> code_points(size);
  utf8proc_decompose(Bytes(text), std::ssize(text), code_points.data(), size, all);
  code_points.resize(utf8proc_normalize_utf32(code_points.data(), size, all));
  return code_points;
}

// Turns the ASCII letters from `first` on to the other case, and has `other` append what becomes
// of each code point beyond ASCII, given where it starts and ends.
template <typename Other>
std::string ChangeCase(std::string_view text, char first, Other other) {
  std::string changed;
  changed.reserve(text.size());
  for (size_t at = 0; at < text.size();) {
    const size_t length = AsciiPrefix(text.substr(at));
    changed.append(text, at, length);
    for (char& c : std::span(changed).last(length)) {
      c ^= static_cast<unsigned char>(c - first) < 26 ? 'a' - 'A' : 0;
    }
    at += length;
    if (at == text.size()) break;
    const size_t start = at;
    const auto code_point = static_cast<int32_t>(NextCodePoint(text, &at));
    other(code_point, start, at, changed);
  }
  return changed;
}

// Whether a letter that has cases comes next in this direction, behind any accents and apostrophes.
bool BordersOnLetter(std::string_view text, size_t at, bool forward) {
  while (forward ? at < text.size() : at > 0) {
    while (!forward && --at > 0 && (text[at] & 0xc0) == 0x80) {
    }
    size_t end = at;
    const char32_t code_point = NextCodePoint(text, &end);
    const utf8proc_category_t category = utf8proc_category(static_cast<int32_t>(code_point));
    if (category != UTF8PROC_CATEGORY_MN && code_point != U'\'' && code_point != U'’') {
      return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LT;
    }
    if (forward) at = end;
  }
  return false;
}

}  // namespace

std::string DecodeText(std::string bytes) {
  const std::string_view view = bytes;
  if (view.starts_with("\xFF\xFE")) return FromUtf16(view.substr(2), /*big_endian=*/false);
  if (view.starts_with("\xFE\xFF")) return FromUtf16(view.substr(2), /*big_endian=*/true);
  if (view.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (!IsValidUtf8(bytes)) return FromWindows1252(bytes, IsMostlyUtf8(bytes));
  return bytes;
}

std::string NormalizeLineEnds(std::string text) {
  size_t kept = text.find('\r');
  if (kept == std::string::npos) return text;
  for (size_t at = kept; at < text.size(); ++at) {
    const bool is_return = text[at] == '\r';
    if (is_return && text[at + 1] == '\n') ++at;
    text[kept++] = is_return ? '\n' : text[at];
  }
  text.resize(kept);
  return text;
}

size_t FindLineEnd(std::string_view text) {
  // Searching in pieces keeps the time linear in a text that has only one kind of line end.
  constexpr size_t kPieceBytes = 256;
  for (size_t at = 0; at < text.size(); at += kPieceBytes) {
    const std::string_view piece = text.substr(at, kPieceBytes);
    const std::string_view before_feed = piece.substr(0, piece.find('\n'));
    const size_t length = std::min(before_feed.find('\r'), before_feed.size());
    if (length < piece.size()) return at + length;
  }
  return text.size();
}

size_t AsciiPrefix(std::string_view text) {
  size_t at = 0;
  for (uint64_t word = 0; at + sizeof word <= text.size(); at += sizeof word) {
    std::memcpy(&word, &text[at], sizeof word);
    if ((word & 0x8080808080808080) != 0) break;
  }
  while (at < text.size() && IsAscii(text[at])) ++at;
  return at;
}

bool IsValidUtf8(std::string_view text) {
  for (size_t at = AsciiPrefix(text); at < text.size(); at += AsciiPrefix(text.substr(at))) {
    utf8proc_int32_t code_point = 0;
    const utf8proc_ssize_t length = Decode(text.substr(at), &code_point);
    if (length < 0) return false;
    at += length;
  }
  return true;
}

char32_t NextCodePoint(std::string_view text, size_t* position) {
  if (IsAscii(text[*position])) return text[(*position)++];
  utf8proc_int32_t code_point = 0;
  const utf8proc_ssize_t length = Decode(text.substr(*position), &code_point);
  *position += length < 0 ? 1 : length;
  return length < 0 ? kReplacement : code_point;
}

void AppendCodePoint(char32_t code_point, std::string* text) {
  std::array<utf8proc_uint8_t, 4> bytes;
  const utf8proc_ssize_t length =
      utf8proc_encode_char(static_cast<utf8proc_int32_t>(code_point), bytes.data());
  text->append(reinterpret_cast<const char*>(bytes.data()), length);
}

bool IsSpace(char32_t code_point) {
  if (code_point < 0x80) return code_point == ' ' || (code_point >= '\t' && code_point <= '\r');
  if (code_point == 0x85 || code_point == 0x200B || code_point == 0xFEFF) return true;
  const utf8proc_category_t category = utf8proc_category(static_cast<int32_t>(code_point));
  return category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP;
}

size_t DisplayWidth(std::string_view text) {
  size_t width = 0;
  for (size_t at = 0; at < text.size();) {
    width += utf8proc_charwidth(static_cast<int32_t>(NextCodePoint(text, &at)));
  }
  return width;
}

std::string ToUpper(std::string_view text) {
  return ChangeCase(text, 'a', [](int32_t code_point, size_t, size_t, std::string& upper) {
    // utf8proc maps one code point to one. A letter that becomes several does so in folding too.
    std::array<utf8proc_int32_t, 4> parts{};
    utf8proc_ssize_t count = 0;
    if (utf8proc_category(code_point) != UTF8PROC_CATEGORY_LU) {
      count = utf8proc_decompose_char(code_point, parts.data(), parts.size(), UTF8PROC_CASEFOLD,
                                      nullptr);
    }
    if (count < 2) return AppendCodePoint(utf8proc_toupper(code_point), &upper);
    for (const int32_t part : std::span(parts).first(count)) {
      AppendCodePoint(utf8proc_toupper(part), &upper);
    }
  });
}

std::string ToLower(std::string_view text) {
  return ChangeCase(
      text, 'A', [text](int32_t code_point, size_t start, size_t end, std::string& lower) {
        if (code_point == U'İ') {
          lower += "i\u0307";
        } else if (code_point == U'Σ' && BordersOnLetter(text, start, /*forward=*/false) &&
                   !BordersOnLetter(text, end, /*forward=*/true)) {
          lower += "ς";
        } else {
          AppendCodePoint(utf8proc_tolower(code_point), &lower);
        }
      });
}

std::string CanonicalName(std::string_view name) {
  std::string upper;
  if (std::ranges::all_of(name, IsAscii)) {
    upper = name;
    for (char& c : upper) {
      if (c >= 'a' && c <= 'z') c += 'A' - 'a';
    }
    return upper;
  }
  for (const int32_t folded : Compose(name, UTF8PROC_CASEFOLD)) {
    AppendCodePoint(utf8proc_toupper(folded), &upper);
  }
  std::string composed;
  for (const int32_t code_point : Compose(upper, 0)) AppendCodePoint(code_point, &composed);
  return composed;
}

}  // namespace lnf
