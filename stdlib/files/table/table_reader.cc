#include "stdlib/files/table/table_reader.h"

#include <algorithm>
#include <unordered_map>

#include "absl/strings/match.h"
#include "runtime/memory/build.h"
#include "runtime/text.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/files/table/sample.h"

namespace lnf::table {
namespace {

bool IsLabelledAsTotal(const Record& row) {
  const auto label = std::ranges::find_if_not(row.cells, &std::string_view::empty);
  if (label == row.cells.end()) return false;
  const absl::string_view text(label->data(), label->size() - (label->ends_with(':') ? 1 : 0));
  return absl::EqualsIgnoreCase(text, "total") || absl::EqualsIgnoreCase(text, "grand total");
}

bool HasDigit(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    const char32_t c = NextCodePoint(text, &at);
    if ((c >= '0' && c <= '9') || (c >= U'０' && c <= U'９')) return true;
  }
  return false;
}

}  // namespace

absl::StatusOr<std::unique_ptr<TableReader>> TableReader::Open(Heap& heap, std::string path,
                                                               TableOptions options,
                                                               StopCheck should_stop) {
  auto bytes = ByteStream::Open(heap, path, std::move(should_stop));
  if (!bytes.ok()) {
    return absl::NotFoundError(PlaceInFile(path, 0) + std::string(bytes.status().message()));
  }
  return std::unique_ptr<TableReader>(
      new TableReader(heap, std::move(path), std::move(options), *std::move(bytes)));
}

absl::Status TableReader::Start() {
  if (!PeekSample(text_, options_)) return text_.status();
  const std::string_view sample = text_.WholeLines();
  if (sample.starts_with("PK\3\4") || sample.starts_with("ÐÏ\x11à")) {
    return absl::InvalidArgumentError("this is a workbook or an archive; save the table as CSV");
  }
  if (sample.substr(0, sample.find('\n')).find('\0') != sample.npos) {
    return absl::InvalidArgumentError("this is not text: it is binary or damaged");
  }
  warnings_.clear();
  layout_ = FindLayout(heap_, sample, path_, options_);
  heap_.Require(layout_.width *
                (sizeof(NumberColumn) + sizeof(Contents) + 4 * sizeof(std::string)));
  Warn(layout_.titles, "left out as titles: ", "line");
  NameColumns();
  numbers_.clear();
  contents_.assign(layout_.width, {});
  const UsualMark usual_mark = UsualDecimalMark({heap_, sample, {layout_.separator}});
  for (size_t i = 0; i < layout_.width; ++i) {
    numbers_.emplace_back(i, usual_mark, options_.decimal_mark, NumberColumn::Holds::kAnything);
  }
  // A row such as "#ff0000,red" fits the table, as a comment seldom does.
  const bool all_comments = options_.comments.value_or(layout_.separator == kBlanks);
  const size_t least = options_.comments == false ? 0 : all_comments ? SIZE_MAX : layout_.width;
  records_.emplace(heap_, text_, RecordSyntax{layout_.separator, least});
  return absl::OkStatus();
}

void TableReader::NameColumns() {
  std::vector<std::string>& header = layout_.header;
  if (!options_.header && !header.empty() && std::ranges::all_of(header, LooksNumeric)) {
    warnings_.push_back(PlaceInFile(path_, layout_.header_line) +
                        "the first row is all numbers, and was read as the header; say which it "
                        "is with the option [HEADER,TRUE] or [HEADER,FALSE]");
  }
  if (layout_.doubtful_line != 0) {
    warnings_.push_back(
        PlaceInFile(path_, layout_.doubtful_line) +
        "the row has words where the others have numbers, as a header would, and was read as data");
  }
  std::unordered_map<std::string, size_t> uses;
  LineTally renamed;
  for (size_t i = 0; i < header.size(); ++i) {
    if (header[i].empty()) header[i] = "column " + std::to_string(i + 1);
    if (HasApostrophe(header[i], false)) header[i].erase(0, 1);
    const std::string written = header[i];
    if (++uses[written] == 1) continue;
    renamed.Add(layout_.header_line);
    while (uses[header[i] = written + " " + std::to_string(uses[written])]++ != 0) ++uses[written];
  }
  Warn(renamed, "numbered, to keep it apart from an earlier one: ", "heading");
}

absl::StatusOr<bool> TableReader::Next() {
  if (!records_) {
    if (const absl::Status status = Start(); !status.ok()) return Placed(0, status);
  }
  while (records_->Next(row_, layout_.first_line)) {
    if (row_.is_comment) {
      comments_.Add(row_.line);
      continue;
    }
    if (row_.filled() > layout_.width) {
      return Placed(row_.line, absl::InvalidArgumentError(
                                   "the row has " + CountOf(row_.filled(), "cell") +
                                   ", and the table " + CountOf(layout_.width, "column")));
    }
    if (row_.cells.size() < layout_.width) short_rows_.Add(row_.line);
    if (width() > 1 && std::ranges::equal(row_.cells, header())) repeated_headers_.Add(row_.line);
    if (width() > 1 && IsLabelledAsTotal(row_)) totals_.Add(row_.line);
    return true;
  }
  if (!records_->status().ok()) return Placed(records_->failed_line(), records_->status());
  Warn(comments_, "left out as a comment, for starting with #: ", "row");
  Warn(short_rows_, "filled up with empty cells, for being short: ", "row");
  Warn(repeated_headers_, "read as data, though it repeats the header: ", "row");
  Warn(totals_, "read as data, though it is labelled as a total: ", "row");
  for (Contents& contents : contents_) {
    if (contents.numbers == 0) continue;
    Warn(contents.amounts,
         "read as text, though it has digits and stands in a column of numbers: ", "cell");
  }
  return false;
}

absl::StatusOr<Term> TableReader::Value(size_t column) {
  const std::string_view cell = Text(column);
  if (cell.empty()) return Term();
  if (HasApostrophe(cell, false)) return String(heap_, cell.substr(1));
  const absl::StatusOr<Term> number = numbers_[column].Read(heap_, cell, *records_);
  if (!number.ok()) return Placed(row_.line, number.status());
  const Term value = *number ? *number : String(heap_, cell);
  Contents& contents = contents_[column];
  if (std::exchange(contents.last_line, row_.line) == row_.line) return value;
  if (*number) {
    ++contents.numbers;
  } else if (HasDigit(cell)) {
    contents.amounts.Add(row_.line);
  }
  return value;
}

size_t TableReader::Bytes() const {
  return sizeof(*this) + text_.Bytes() + row_.cells.capacity() * sizeof(std::string_view) +
         layout_.width * (sizeof(NumberColumn) + sizeof(Contents) + 2 * sizeof(std::string));
}

absl::Status TableReader::Placed(size_t line, const absl::Status& status) const {
  if (absl::IsCancelled(status)) return status;
  return {status.code(), PlaceInFile(path_, line) + std::string(status.message())};
}

void TableReader::Warn(LineTally& tally, std::string_view what, std::string_view noun) {
  if (tally.count == 0) return;
  warnings_.push_back(PlaceInFile(path_, tally.line) + std::string(what) +
                      CountOf(tally.count, noun));
  tally = {};
}

}  // namespace lnf::table
