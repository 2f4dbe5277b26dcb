// The start of a table, from which its layout is worked out.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "stdlib/files/table/options.h"
#include "stdlib/files/table/records.h"

namespace lnf::table {

inline constexpr size_t kMaxTitles = 20;
// The separators that are tried, in order of preference. kBlanks comes after them.
inline constexpr char kSeparators[] = {'\t', ';', ',', '|'};

using Records = std::span<const Record>;

// Extends the window until its WholeLines() are enough for a sample. False if the stream fails.
bool PeekSample(TextStream& text, const TableOptions& options);

// The one that the options or a first line such as Excel's "sep=;" give.
std::optional<char> StatedSeparator(std::string_view text, const TableOptions& options);

// The first rows, as one separator splits them.
struct Sample {
  Sample(Heap& heap, std::string_view text, char sign, const TableOptions& options);

  // How many rows have more than one cell.
  size_t SplitRows() const;
  // Whether all have the same number of cells, and fill the second.
  bool IsEven() const;

  char separator;
  RecordSplitter splitter;
  std::vector<Record> rows;       // without comments
  std::optional<Record> comment;  // the last above the first row, less a # that stands alone
};

// Whether some row has the column, and it is a number in all that fill it.
bool IsNumeric(Records rows, size_t column);

}  // namespace lnf::table
