#include "stdlib/files/table/records.h"

namespace lnf::table {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";
constexpr size_t kManyCells = 1 << 10;

// The line under the header of a table in Markdown, such as |---|:-:|.
bool IsRule(std::string_view line) {
  return line.find_first_not_of("|-+: \r\n") == line.npos && line.find("--") != line.npos;
}

}  // namespace

size_t Record::filled() const {
  size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

inline size_t RecordSplitter::SkipPadding(size_t at) const {
  while (at < text_.size()) {
    if (text_[at] == ' ' || (text_[at] == '\t' && syntax_.separator != '\t')) {
      ++at;
    } else if (text_[at] == kNoBreakSpace[0] && text_.substr(at).starts_with(kNoBreakSpace)) {
      at += kNoBreakSpace.size();
    } else {
      break;
    }
  }
  return at;
}

// False if the quotes turn out to be part of the text, as in: "Big" Joe.
bool RecordSplitter::ReadQuoted(std::string_view& cell) {
  bool doubled = false;
  size_t close = text_.find('"', at_ + 1);
  for (; close != text_.npos && text_.substr(close).starts_with("\"\""); doubled = true) {
    close = text_.find('"', close + 2);
  }
  if (close == text_.npos) {
    unclosed_line_ = line_;
    ran_out_ = true;
    return false;
  }
  const size_t next = syntax_.separator == kBlanks ? close + 1 : SkipPadding(close + 1);
  cell = text_.substr(at_ + 1, close - at_ - 1);
  size_t lines = 0;
  for (size_t i = 0; i < cell.size(); ++i) {
    if (cell[i] == '\n' || (cell[i] == '\r' && text_[at_ + i + 2] != '\n')) ++lines;
  }
  if (!AtLineEnd(next) && !Separates(text_[next])) {
    if (lines > 0) unclosed_line_ = line_;
    return false;
  }
  line_ += lines;
  at_ = next;
  if (doubled) {
    std::string& plain = unescaped_.emplace_front();
    for (size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) plain += cell[i];
    cell = plain;
  }
  return true;
}

inline std::string_view RecordSplitter::ReadCell(bool may_quote) {
  std::string_view cell;
  if (may_quote && at_ < text_.size() && text_[at_] == '"' && ReadQuoted(cell)) return cell;
  size_t end = at_;
  while (end < text_.size() && text_[end] != syntax_.separator &&
         (static_cast<unsigned char>(text_[end]) > '\r' ||
          (!AtLineEnd(end) && !Separates(text_[end])))) {
    ++end;
  }
  cell = {text_.data() + at_, end - at_};
  at_ = end;
  while (cell.ends_with(' ') || cell.ends_with('\t') || cell.ends_with(kNoBreakSpace)) {
    cell.remove_suffix(cell.ends_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1);
  }
  return cell;
}

inline void RecordSplitter::ReadCells(Record& record) {
  std::vector<std::string_view>& cells = record.cells;
  cells.clear();
  for (;; ++at_) {
    at_ = SkipPadding(at_);
    if (syntax_.separator == kBlanks) {
      if (AtLineEnd(at_)) return;
      // A Python dictionary may end the row. It is one cell, or none if it is empty.
      if (text_[at_] == '{' && cells.size() == 2) {
        const size_t start = at_;
        while (!AtLineEnd(at_)) ++at_;
        if (at_ - start > 2) cells.push_back(text_.substr(start, at_ - start));
        return;
      }
    }
    if (cells.size() == cells.capacity() && cells.size() >= kManyCells) {
      heap_->Require(text_.size() + 4 * cells.size() * sizeof(cells[0]));
    }
    cells.push_back(ReadCell(!record.is_comment));
    if (unclosed_line_ != 0 || AtLineEnd(at_)) return;
  }
}

bool RecordSplitter::Next(Record& record) {
  while (at_ < text_.size()) {
    const size_t start = at_;
    record.line = line_;
    record.is_comment = text_[at_] == '#';
    for (;; at_ = start, record.is_comment = false) {
      ReadCells(record);
      if (!record.is_comment || record.cells.size() < syntax_.least_hash_cells) break;
    }
    if (unclosed_line_ != 0) {
      at_ = start;
      line_ = record.line;
      return false;
    }
    if (at_ < text_.size()) at_ += text_.substr(at_).starts_with("\r\n") ? 2 : 1;
    ++line_;
    if (syntax_.separator == '|' && IsRule(text_.substr(start, at_ - start))) continue;
    if (record.filled() > 0) return true;
  }
  return false;
}

bool RecordReader::Next(Record& record, size_t first_line) {
  if (!status_.ok() && !absl::IsCancelled(status_)) return false;
  splitter_.unescaped_.clear();
  while (true) {
    while (splitter_.Next(record)) {
      if (record.line >= first_line) return true;
    }
    if (splitter_.unclosed_line_ != 0 && (has_last_ || !splitter_.ran_out_)) {
      status_ = absl::InvalidArgumentError("a quote opens here and is never closed");
      return false;
    }
    if (has_last_ || !Refill()) return false;
  }
}

bool RecordReader::Refill() {
  text_.Consume(splitter_.at_);
  splitter_ = RecordSplitter(*splitter_.heap_, "", splitter_.syntax_, splitter_.line_);
  if (wants_more_) text_.Extend();
  wants_more_ = true;
  status_ = text_.status();
  if (!status_.ok()) return false;
  splitter_.text_ = text_.WholeLines();
  has_last_ = text_.ended();
  return true;
}

RecordSplitter RecordReader::Ahead() const {
  return {*splitter_.heap_, splitter_.text_.substr(splitter_.at_), splitter_.syntax_};
}

}  // namespace lnf::table
