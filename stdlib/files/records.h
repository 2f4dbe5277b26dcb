// Splits the text of an edge list into rows and cells.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace lnf::graph {

// As a separator: any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

struct Record {
  // The cells up to the last one that is not empty.
  size_t filled() const;

  size_t line = 0;
  bool is_comment = false;  // Its first cell then starts with the #.
  // Without quotes or the space around them. They last as long as the text and the reader.
  std::vector<std::string_view> cells;
};

class RecordReader {
 public:
  RecordReader(std::string_view text, char separator) : text_(text), separator_(separator) {}

  // The next row that has anything in it. False at the end, and at a quote that is never closed.
  bool Next(Record& record);
  // Where that quote opens, or 0.
  size_t unclosed_line() const { return unclosed_line_; }

 private:
  bool AtLineEnd(size_t at) const {
    return at == text_.size() || text_[at] == '\n' || text_[at] == '\r';
  }
  bool Separates(char c) const { return c == separator_ || (c == '\t' && separator_ == kBlanks); }
  size_t SkipPadding(size_t at) const;
  bool ReadQuoted(std::string_view& cell);
  std::string_view ReadCell(bool may_quote);

  std::string_view text_;
  char separator_;
  size_t at_ = 0;
  size_t line_ = 1;
  size_t unclosed_line_ = 0;
  std::deque<std::string> unescaped_;
};

}  // namespace lnf::graph
