#include "stdlib/files/records.h"

namespace lnf::graph {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";

}  // namespace

size_t Record::filled() const {
  size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

size_t RecordReader::SkipPadding(size_t at) const {
  while (at < text_.size()) {
    if (text_[at] == ' ' || (text_[at] == '\t' && separator_ != '\t')) {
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
bool RecordReader::ReadQuoted(std::string_view& cell) {
  bool doubled = false;
  size_t close = text_.find('"', at_ + 1);
  for (; close != text_.npos && text_.substr(close).starts_with("\"\""); doubled = true) {
    close = text_.find('"', close + 2);
  }
  if (close == text_.npos) {
    unclosed_line_ = line_;
    return false;
  }
  const size_t next = separator_ == kBlanks ? close + 1 : SkipPadding(close + 1);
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
    std::string& plain = unescaped_.emplace_back();
    for (size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) plain += cell[i];
    cell = plain;
  }
  return true;
}

std::string_view RecordReader::ReadCell(bool may_quote) {
  std::string_view cell;
  if (may_quote && at_ < text_.size() && text_[at_] == '"' && ReadQuoted(cell)) return cell;
  const size_t start = at_;
  while (!AtLineEnd(at_) && !Separates(text_[at_])) ++at_;
  cell = text_.substr(start, at_ - start);
  while (cell.ends_with(' ') || cell.ends_with('\t') || cell.ends_with(kNoBreakSpace)) {
    cell.remove_suffix(cell.ends_with(kNoBreakSpace) ? kNoBreakSpace.size() : 1);
  }
  return cell;
}

bool RecordReader::Next(Record& record) {
  while (at_ < text_.size()) {
    record.cells.clear();
    record.line = line_;
    record.is_comment = text_[at_] == '#';
    for (bool more = true; more;) {
      at_ = SkipPadding(at_);
      if (separator_ == kBlanks && AtLineEnd(at_)) break;
      // NetworkX ends each row with a Python dictionary, which is one cell and mostly empty.
      if (separator_ == kBlanks && record.cells.size() == 2 && text_[at_] == '{') {
        const size_t start = at_;
        while (!AtLineEnd(at_)) ++at_;
        if (at_ - start > 2) record.cells.push_back(text_.substr(start, at_ - start));
        break;
      }
      record.cells.push_back(ReadCell(!record.is_comment));
      if (unclosed_line_ != 0) return false;
      more = !AtLineEnd(at_);
      if (more) ++at_;
    }
    if (at_ < text_.size()) at_ += text_.substr(at_).starts_with("\r\n") ? 2 : 1;
    ++line_;
    if (record.filled() > 0) return true;
  }
  return false;
}

}  // namespace lnf::graph
