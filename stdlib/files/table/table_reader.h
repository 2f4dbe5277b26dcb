// Reads a CSV or TSV file, or columns with spaces between, row by row and in little memory.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "stdlib/files/stream/messages.h"
#include "stdlib/files/table/layout.h"
#include "stdlib/files/table/number_column.h"
#include "stdlib/files/table/records.h"

namespace lnf::table {

// It holds no terms, so it can be kept between steps. Its errors and warnings start with
// "path:line: ". After kCancelled or OutOfMemory, the same call may be made again.
class TableReader {
 public:
  // "-" is standard input. Nothing is read yet. The caller has checked that it may read the file.
  static absl::StatusOr<std::unique_ptr<TableReader>> Open(Heap& heap, std::string path,
                                                           TableOptions options,
                                                           StopCheck should_stop);

  // Moves to the next row of data. False at the end.
  absl::StatusOr<bool> Next();

  // Known once Next() has given true or false. The headings are distinct: an empty one becomes
  // "column 3", and a second "x" becomes "x 2". There are none with the option [HEADER,FALSE].
  const std::vector<std::string>& header() const { return layout_.header; }
  size_t width() const { return layout_.width; }

  // Of the current row. A short row has empty cells at its end.
  size_t line() const { return row_.line; }
  std::string_view Text(size_t column) const {
    return column < row_.cells.size() ? row_.cells[column] : "";
  }
  // A number or a string; null if the cell is empty.
  absl::StatusOr<Term> Value(size_t column);

  // Those not yet taken. They arise at the first row and at the end.
  std::vector<std::string> TakeWarnings() { return std::exchange(warnings_, {}); }
  // The memory that it holds, for Foreign::Bytes.
  size_t Bytes() const;

 private:
  // What a column has held so far.
  struct Contents {
    size_t last_line = 0;
    size_t numbers = 0;
    LineTally amounts;  // text with digits, such as "$5" or "(3.75)"
  };

  TableReader(Heap& heap, std::string path, TableOptions options, std::unique_ptr<ByteStream> bytes)
      : heap_(heap),
        path_(std::move(path)),
        options_(std::move(options)),
        text_(heap, std::move(bytes), options_.encoding) {}

  absl::Status Start();
  void NameColumns();
  absl::Status Placed(size_t line, const absl::Status& status) const;
  void Warn(LineTally& tally, std::string_view what, std::string_view noun);

  Heap& heap_;
  std::string path_;
  TableOptions options_;
  TextStream text_;
  TableLayout layout_;
  std::optional<RecordReader> records_;
  std::vector<NumberColumn> numbers_;
  std::vector<Contents> contents_;
  Record row_;
  LineTally comments_, short_rows_, repeated_headers_, totals_;
  std::vector<std::string> warnings_;
};

}  // namespace lnf::table
