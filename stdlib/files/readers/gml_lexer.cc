#include "stdlib/files/readers/gml_lexer.h"

#include <algorithm>
#include <charconv>

#include "runtime/text.h"
#include "stdlib/files/stream/line_reader.h"

namespace lnf::graph {
namespace {

// HTML's names for the characters from U+00A0 to U+00FF.
constexpr std::string_view kLatin1Names =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn "
    "sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave "
    "Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml "
    "ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN "
    "szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave "
    "iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute "
    "ucirc uuml yacute thorn yuml";
constexpr std::pair<std::string_view, char> kSignNames[] = {
    {"amp", '&'}, {"quot", '"'}, {"apos", '\''}, {"lt", '<'}, {"gt", '>'}};
constexpr size_t kLongestEntity = 12;

// Of what stands between & and ;. Zero if it names no character.
char32_t EntityValue(std::string_view name) {
  if (name.starts_with('#')) {
    const bool is_hex = name.starts_with("#x") || name.starts_with("#X");
    uint32_t value = 0;
    const char* end = name.data() + name.size();
    if (std::from_chars(name.data() + (is_hex ? 2 : 1), end, value, is_hex ? 16 : 10).ptr != end) {
      return 0;
    }
    return value > 0x10FFFF || (value >= 0xD800 && value < 0xE000) ? 0 : value;
  }
  for (const auto& [each, sign] : kSignNames) {
    if (each == name) return sign;
  }
  char32_t value = 0xA0;
  for (std::string_view names = kLatin1Names; !names.empty(); ++value) {
    if (TakeWord(names) == name) return value;
  }
  return 0;
}

void Decode(std::string_view text, std::string& decoded) {
  decoded.clear();
  for (size_t at = text.find('&'); at != text.npos; at = text.find('&')) {
    const size_t size = text.substr(at + 1, kLongestEntity).find(';');
    const char32_t value = size == text.npos ? 0 : EntityValue(text.substr(at + 1, size));
    decoded += text.substr(0, at);
    AppendCodePoint(value == 0 ? '&' : value, &decoded);
    text.remove_prefix(at + (value == 0 ? 1 : size + 2));
  }
  decoded += text;
}

bool EndsWord(char c) {
  return static_cast<unsigned char>(c) <= ' ' || c == '[' || c == ']' || c == '"';
}

}  // namespace

bool GmlLexer::Refill() {
  stream_.Consume(stream_.window().size() - rest_.size());
  const bool has_more = stream_.Extend();
  rest_ = stream_.window();
  return has_more;
}

// False at the end.
bool GmlLexer::SkipSpace() {
  do {
    for (size_t at = 0; at < rest_.size(); ++at) {
      const char c = rest_[at];
      if (c == ' ') continue;
      if (c == '\n' || c == '\r') {
        if (c == '\r' || !after_return_) ++reading_.line;
        in_comment_ = false;
      }
      after_return_ = c == '\r';
      in_comment_ = in_comment_ || c == '#';
      if (in_comment_ || static_cast<unsigned char>(c) < ' ') continue;
      rest_.remove_prefix(at);
      return true;
    }
    rest_ = {};
  } while (Refill());
  return false;
}

GmlLexer::Kind GmlLexer::ReadString() {
  size_t close = 0;
  while ((close = rest_.find('"', 1)) == rest_.npos) {
    if (Refill()) continue;
    if (stream_.status().ok()) reading_.Fail("a quote opens here and is never closed");
    return Kind::kEnd;
  }
  text_ = rest_.substr(1, close - 1);
  rest_.remove_prefix(close + 1);
  reading_.line += std::ranges::count(text_, '\n');
  if (text_.find('&') != text_.npos) {
    Decode(text_, decoded_);
    text_ = decoded_;
  }
  return Kind::kString;
}

GmlLexer::Kind GmlLexer::Next() {
  if (!SkipSpace()) return Kind::kEnd;
  const char first = rest_[0];
  if (first == '"') return ReadString();
  if (first == '[' || first == ']') {
    rest_.remove_prefix(1);
    return first == '[' ? Kind::kOpen : Kind::kClose;
  }
  size_t end = 1;
  do {
    while (end < rest_.size() && !EndsWord(rest_[end])) ++end;
  } while (end == rest_.size() && Refill());
  if (!stream_.status().ok()) return Kind::kEnd;
  text_ = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return Kind::kWord;
}

}  // namespace lnf::graph
