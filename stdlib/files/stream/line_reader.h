// The lines of a stream, and the words of a line.
#pragma once

#include <string_view>

#include "stdlib/files/stream/text_stream.h"

namespace lnf {

inline bool IsBlank(char c) { return c == ' ' || c == '\t'; }

// Takes the first run of characters that are not blank off the text. Empty if there is none.
inline std::string_view TakeWord(std::string_view& text) {
  size_t start = 0;
  while (start < text.size() && IsBlank(text[start])) ++start;
  size_t end = start;
  while (end < text.size() && !IsBlank(text[end])) ++end;
  const std::string_view word(text.data() + start, end - start);
  text.remove_prefix(end);
  return word;
}

// Takes the first line off the text, and gives it without its LF, CRLF or CR.
inline std::string_view TakeLine(std::string_view& text) {
  size_t end = 0;
  while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
  const std::string_view line(text.data(), end);
  text.remove_prefix(end);
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

class LineReader {
 public:
  explicit LineReader(TextStream& text) : text_(text), rest_(text.WholeLines()) {
    text_.Consume(rest_.size());
  }

  // The line lasts until the next. False at the end, and if the stream fails.
  bool Next(std::string_view& line) {
    while (rest_.empty()) {
      if (text_.ended() || (!text_.Extend() && !text_.ended())) return false;
      rest_ = text_.WholeLines();
      text_.Consume(rest_.size());
    }
    line = TakeLine(rest_);
    ++number_;
    return true;
  }
  size_t number() const { return number_; }

 private:
  TextStream& text_;
  std::string_view rest_;
  size_t number_ = 0;
};

}  // namespace lnf
