// Splits the text of a table into rows and cells.
#pragma once

#include <cstdint>
#include <forward_list>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/stream/text_stream.h"

namespace lnf::table {

// As a separator: any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

struct Record {
  // The cells up to the last one that is not empty.
  size_t filled() const;

  size_t line = 0;
  bool is_comment = false;  // Its first cell then starts with the #.
  // Without quotes or the space around them.
  std::vector<std::string_view> cells;
};

struct RecordSyntax {
  char separator = ',';
  // A line that starts with # is a comment if it has fewer cells than this.
  size_t least_hash_cells = SIZE_MAX;
};

// For a text in memory. Cells last as long as the text and the splitter. The heap's limit bounds
// the cells of one row.
class RecordSplitter {
 public:
  RecordSplitter(Heap& heap, std::string_view text, RecordSyntax syntax, size_t line = 1)
      : heap_(&heap), text_(text), syntax_(syntax), line_(line) {}

  // The next row that has anything in it. False at the end, and at a quote that is never closed.
  bool Next(Record& record);
  char separator() const { return syntax_.separator; }

 private:
  friend class RecordReader;

  bool AtLineEnd(size_t at) const {
    return at == text_.size() || text_[at] == '\n' || text_[at] == '\r';
  }
  bool Separates(char c) const {
    return c == syntax_.separator || (c == '\t' && syntax_.separator == kBlanks);
  }
  size_t SkipPadding(size_t at) const;
  bool ReadQuoted(std::string_view& cell);
  std::string_view ReadCell(bool may_quote);
  void ReadCells(Record& record);

  Heap* heap_;
  std::string_view text_;
  RecordSyntax syntax_;
  size_t at_ = 0;
  size_t line_;
  size_t unclosed_line_ = 0;  // where such a quote opens
  bool ran_out_ = false;      // whether more text might close it
  std::forward_list<std::string> unescaped_;
};

// For a stream, of which it holds little more than a row. Cells last until the next row is read.
class RecordReader {
 public:
  // `text` is at the start of the file.
  RecordReader(Heap& heap, TextStream& text, RecordSyntax syntax)
      : text_(text), splitter_(heap, "", syntax) {}

  // The next row that has anything in it and starts on `first_line` or later. False at the end, and
  // if status() is not OK. After kCancelled it may be called again.
  bool Next(Record& record, size_t first_line);
  const absl::Status& status() const { return status_; }
  // The line that status() speaks of, or 0.
  size_t failed_line() const { return splitter_.unclosed_line_; }

  // The rows to come, as far as they have been read.
  RecordSplitter Ahead() const;

 private:
  bool Refill();

  TextStream& text_;
  RecordSplitter splitter_;
  bool has_last_ = false;  // whether the splitter's text ends where the file does
  bool wants_more_ = false;
  absl::Status status_;
};

}  // namespace lnf::table
