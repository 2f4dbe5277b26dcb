#include "stdlib/files/table/sample.h"

#include <algorithm>

#include "stdlib/files/stream/line_reader.h"
#include "stdlib/files/table/cells.h"

namespace lnf::table {
namespace {

constexpr size_t kSampleRows = 200, kFewRows = 3;
constexpr size_t kSampleBytes = 256 << 10;
constexpr size_t kSampleCells = 1 << 17;

// The lines that may be rows, up to kSampleRows.
size_t CountRows(std::string_view text, size_t skip) {
  size_t rows = 0;
  for (size_t line = 1; !text.empty() && rows < kSampleRows; ++line) {
    const std::string_view row = TakeLine(text);
    if (line > skip && !row.empty() && row[0] != '#' && row[0] != '%') ++rows;
  }
  return rows;
}

}  // namespace

bool PeekSample(TextStream& text, const TableOptions& options) {
  // A pipe is not waited for longer than need be.
  if (!text.Peek(text.is_regular_file() ? kSampleBytes : 1)) return false;
  while (CountRows(text.WholeLines(), options.skip) <
         (text.window().size() < kSampleBytes ? kSampleRows : kFewRows)) {
    if (!text.Extend()) return text.status().ok();
  }
  return true;
}

std::optional<char> StatedSeparator(std::string_view text, const TableOptions& options) {
  if (options.separator) return options.separator;
  if (text.starts_with("sep=") && text.find_first_of("\r\n") == 5) return text[4];
  return std::nullopt;
}

Sample::Sample(Heap& heap, std::string_view text, char sign, const TableOptions& options)
    : separator(sign), splitter(heap, text, {sign, options.comments == false ? 0 : SIZE_MAX}) {
  size_t cells = 0;
  for (Record record;
       rows.size() < (cells < kSampleCells ? kSampleRows : kFewRows) && splitter.Next(record);) {
    if (record.line <= options.skip || (record.line == 1 && text.starts_with("sep="))) continue;
    if (!record.is_comment) {
      cells += record.cells.size();
      if (cells > kSampleCells) heap.Require(2 * cells * sizeof(record.cells[0]));
      rows.push_back(record);
    } else if (rows.empty()) {
      if (separator == kBlanks && record.cells[0] == "#") record.cells.erase(record.cells.begin());
      comment = record;
    }
  }
}

size_t Sample::SplitRows() const {
  return std::ranges::count_if(rows, [](const Record& row) { return row.cells.size() > 1; });
}

bool Sample::IsEven() const {
  return std::ranges::all_of(rows, [&](const Record& row) {
    return row.cells.size() == rows[0].cells.size() && row.filled() > 1 && !row.cells[1].empty();
  });
}

bool IsNumeric(Records rows, size_t column) {
  bool any = false;
  for (const Record& row : rows) {
    if (column >= row.cells.size() || row.cells[column].empty()) continue;
    if (!LooksNumeric(row.cells[column])) return false;
    any = true;
  }
  return any;
}

}  // namespace lnf::table
