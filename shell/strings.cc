#include "shell/strings.h"

#include <algorithm>
#include <charconv>

#include "runtime/text.h"

namespace lnf {

std::string Join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string_view Trim(std::string_view text) {
  constexpr std::string_view kSpaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

std::vector<std::string> Words(std::string_view text) {
  constexpr std::string_view kSeparators = " \t\n,";
  std::vector<std::string> words;
  for (size_t end = 0, start; (start = text.find_first_not_of(kSeparators, end)) != text.npos;) {
    end = text.find_first_of(kSeparators, start);
    words.emplace_back(text.substr(start, end - start));
  }
  return words;
}

std::string LowerCase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::string Prefixed(std::string_view prefix, std::string_view lines) {
  if (lines.ends_with('\n')) lines.remove_suffix(1);
  std::string text(prefix);
  for (const char c : lines) {
    text += c;
    if (c == '\n') text += prefix;
  }
  return text;
}

std::string PadRight(std::string_view text, size_t width) {
  return Concat(text, std::string(width - std::min(width, DisplayWidth(text)), ' '));
}

std::string PadLeft(std::string_view text, size_t width) {
  return Concat(std::string(width - std::min(width, DisplayWidth(text)), ' '), text);
}

std::string Counted(uint64_t count, std::string_view noun) {
  return Concat(WithCommas(count), " ", noun, count == 1 ? "" : "s");
}

std::string WithCommas(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string Fixed(double number, int decimals) {
  char text[400];
  return {text,
          std::to_chars(text, std::end(text), number, std::chars_format::fixed, decimals).ptr};
}

std::string ByteSize(uint64_t bytes) {
  if (bytes < 1 << 10) return std::to_string(bytes) + " B";
  if (bytes < 1 << 20) return Fixed(bytes / 0x1p10, 1) + " KB";
  if (bytes < 1 << 30) return Fixed(bytes / 0x1p20, 1) + " MB";
  return Fixed(bytes / 0x1p30, 1) + " GB";
}

std::string Rounded(double count) {
  if (count < 1e3) return Fixed(count, 0);
  if (count < 1e6) return Fixed(count / 1e3, 1) + "K";
  if (count < 1e9) return Fixed(count / 1e6, 1) + "M";
  return Fixed(count / 1e9, 1) + "G";
}

std::string XmlEscaped(std::string_view text) {
  std::string escaped;
  for (size_t i = 0; i < text.size();) {
    const char32_t c = NextCodePoint(text, &i);
    if (c == '<' || c == '>' || c == '&' || c == '"') {
      escaped += Concat("&#", std::to_string(c), ";");
    } else {
      const bool forbidden = (c < 0x20 && c != '\n' && c != '\t') || c == 0xfffe || c == 0xffff;
      AppendCodePoint(forbidden ? 0xfffd : c, &escaped);
    }
  }
  return escaped;
}

std::string JsonEscaped(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string escaped;
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      escaped += {'\\', c};
    } else if (c == '\n') {
      escaped += "\\n";
    } else if (static_cast<unsigned char>(c) < 0x20) {
      escaped += {'\\', 'u', '0', '0', kDigits[c >> 4], kDigits[c & 15]};
    } else {
      escaped += c;
    }
  }
  return escaped;
}

}  // namespace lnf
