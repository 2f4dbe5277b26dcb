#include "stdlib/files/table_layout.h"

#include <algorithm>
#include <span>

#include "runtime/text.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/files/table/records.h"

namespace lnf::graph {
namespace {

constexpr size_t kSampleRows = 200;
constexpr size_t kMaxTitles = 20;

// In order of preference.
constexpr std::pair<std::string_view, Column> kHeadings[] = {
    {"SOURCE", kSource}, {"FROM", kSource},    {"TARGET", kTarget},     {"TO", kTarget},
    {"LABEL", kLabel},   {"RELATION", kLabel}, {"INTERACTION", kLabel}, {"WEIGHT", kWeight},
    {"VALUE", kWeight},  {"AMOUNT", kWeight}};

using Columns = std::array<size_t, kColumns>;
using Rows = std::span<const Record>;

std::string Heading(std::string_view cell) {
  const size_t first = cell.find_first_not_of("# \t");
  if (first == cell.npos) return "";
  return CanonicalName(cell.substr(first, cell.find_last_not_of(" \t") + 1 - first));
}

size_t FindHeading(const Record& row, std::string_view heading) {
  for (size_t i = 0; i < row.cells.size(); ++i) {
    if (row.cells[i].size() < 2 * heading.size() + 16 && Heading(row.cells[i]) == heading) return i;
  }
  return kNoColumn;
}

Columns ColumnsNamedBy(const Record& row, const TableOptions& options) {
  Columns columns = TableLayout().columns;
  for (size_t column = 0; column < kColumns; ++column) {
    const auto& choice = options.columns[column];
    if (choice && choice->index == kNoColumn) {
      columns[column] = FindHeading(row, Heading(choice->header));
    }
  }
  for (const auto& [heading, column] : kHeadings) {
    if (options.columns[column] || columns[column] != kNoColumn) continue;
    const size_t index = FindHeading(row, heading);
    if (std::ranges::count(columns, index) == 0) columns[column] = index;
  }
  return columns;
}

// The start of the file, as one separator splits it.
struct Sample {
  Sample(Heap& heap, std::string_view text, char sign, const TableOptions& options)
      : separator(sign), reader(heap, text, {sign}) {
    Record record;
    std::optional<Record> comment;
    const auto names_ends = [&](const Record& row) {
      const Columns named = ColumnsNamedBy(row, options);
      return named[kSource] != kNoColumn && named[kTarget] != kNoColumn;
    };
    while (rows.size() < kSampleRows && reader.Next(record)) {
      if (record.line <= options.skip || (record.line == 1 && text.starts_with("sep="))) continue;
      // As in the files of the KONECT collection.
      if (rows.empty() && (record.cells[0] == "%" || record.cells[0].starts_with("% "))) continue;
      if (!record.is_comment) {
        rows.push_back(record);
      } else if (rows.empty()) {
        if (separator == kBlanks && record.cells[0] == "#")
          record.cells.erase(record.cells.begin());
        comment = record;
      }
    }
    if (options.header == false) return;
    const Rows top = Rows(rows).first(std::min(rows.size(), kMaxTitles));
    // A title can hold the words "from" and "to", but a header fits the rows under it.
    const auto fits = [&](const Record& row, size_t next) {
      return separator != kBlanks || next == rows.size() ||
             row.cells.size() == rows[next].cells.size() ||
             (row.cells.size() + 1 == rows[next].cells.size() && !row.is_comment);
    };
    for (size_t i = 0; i < top.size() && !header; ++i) {
      if (names_ends(top[i]) && fits(top[i], i + 1)) header = i;
    }
    const auto is_heading = [](std::string_view cell) {
      return std::ranges::count(kHeadings, Heading(cell), [](auto& h) { return h.first; }) != 0;
    };
    if (!header && comment && names_ends(*comment) && fits(*comment, 0) &&
        (separator != kBlanks || std::ranges::all_of(comment->cells, is_heading))) {
      rows.insert(rows.begin(), *comment);
      header = 0;
    }
  }

  size_t SplitRows() const {
    return std::ranges::count_if(rows, [](const Record& row) { return row.cells.size() > 1; });
  }
  bool IsEven() const {
    return std::ranges::all_of(rows, [&](const Record& row) {
      return row.cells.size() == rows[0].cells.size() && row.filled() > 1 && !row.cells[1].empty();
    });
  }

  char separator;
  RecordSplitter reader;
  std::vector<Record> rows;
  std::optional<size_t> header;  // the row that names both ends
};

// Whether some row has the column, and it is a number in all that fill it.
bool IsNumeric(Rows rows, size_t column) {
  bool any = false;
  for (const Record& row : rows) {
    if (column >= row.cells.size() || row.cells[column].empty()) continue;
    if (!LooksNumeric(row.cells[column])) return false;
    any = true;
  }
  return any;
}

bool CountsRows(Rows rows, size_t column) {
  for (size_t i = 0; i < rows.size(); ++i) {
    const size_t first = rows[0].cells[0] == "0" ? 0 : 1;
    if (rows[i].cells.size() < 3 || rows[i].cells[column] != std::to_string(first + i))
      return false;
  }
  return !rows.empty();
}

char FindSeparator(Heap& heap, std::string_view text, const TableOptions& options) {
  if (options.separator) return *options.separator;
  // Excel's way to say it.
  if (text.starts_with("sep=") && text.find_first_of("\r\n") == 5) return text[4];
  const Sample blanks(heap, text, kBlanks, options);
  char best = kBlanks;
  size_t best_count = 0;
  for (const char separator : {'\t', ';', ',', '|'}) {
    const Sample sample(heap, text, separator, options);
    if (sample.header) return separator;
    const size_t count = sample.SplitRows();
    if (count <= best_count || 2 * count < sample.rows.size()) continue;
    if (blanks.IsEven() && !blanks.rows.empty()) {
      const size_t last = blanks.rows[0].cells.size() - 1;
      // Columns lined up with tabs and spaces; or commas inside the last of several cells.
      if (separator == '\t' && !sample.IsEven() && last < sample.rows[0].cells.size()) continue;
      if (separator == ',' && last > 1 &&
          (blanks.rows[0].cells[2].starts_with("{'") ||
           (IsNumeric(blanks.rows, last) && IsNumeric(blanks.rows, 0)))) {
        continue;
      }
    }
    best = separator;
    best_count = count;
  }
  return blanks.header ? kBlanks : best;
}

// How many of the first rows cannot be edges.
size_t CountTitles(Rows rows) {
  const auto is_title = [&](size_t index) {
    const Record& row = rows[index];
    if (std::ranges::count_if(row.cells, [](auto cell) { return !cell.empty(); }) < 2) {
      return !LooksNumeric(row.cells[0]);
    }
    // Words over rows of numbers are a title, but for the last line of them, if it fits.
    const Rows body = rows.subspan(std::max(index + 1, rows.size() / 2));
    if (!IsNumeric(body, 0) || !IsNumeric(body, 1) || LooksNumeric(row.cells[0])) return false;
    const Record& next = rows[index + 1];
    return row.cells.size() > next.cells.size() || !std::ranges::any_of(next.cells, LooksNumeric);
  };
  size_t count = 0;
  while (count + 1 < rows.size() && count < kMaxTitles && is_title(count)) ++count;
  return count;
}

// For a first row that does not name both ends. Nothing if the sample does not tell.
std::optional<bool> IsHeader(Rows rows, const TableOptions& options) {
  const Record& row = rows[0];
  const Rows body = rows.subspan(1);
  if (std::ranges::any_of(options.columns, [](auto& c) { return c && c->index == kNoColumn; })) {
    return true;
  }
  if (row.cells[0].empty() && row.filled() > 2) return true;
  if (std::ranges::any_of(row.cells, LooksNumeric)) {
    // A number over words may be part of a title, such as "Links, 2024".
    const bool unlike = row.cells.size() > 1 && !LooksNumeric(row.cells[0]) &&
                        LooksNumeric(row.cells[1]) && !body.empty() &&
                        std::ranges::none_of(body, [](const Record& other) {
                          return std::ranges::any_of(other.cells, LooksNumeric);
                        });
    return unlike ? std::nullopt : std::optional(false);
  }
  for (const Record& other : body) {
    for (size_t i = 0; i < 2 && i < other.cells.size() && row.cells.size() > 1; ++i) {
      if (other.cells[i] == row.cells[0] || other.cells[i] == row.cells[1]) return false;
    }
  }
  for (size_t column = 0; column < row.filled(); ++column) {
    if (!row.cells[column].empty() && IsNumeric(body, column)) return true;
  }
  const Columns named = ColumnsNamedBy(row, options);
  if (std::ranges::any_of(named, [](size_t index) { return index > 1 && index != kNoColumn; })) {
    return true;
  }
  return std::nullopt;
}

void ReadHeader(const Record& row, Rows body, const TableOptions& options, TableLayout& layout) {
  Record header = row;
  // R writes no heading, not even an empty one, over its row numbers.
  if (CountsRows(body, 0) && !header.cells[0].empty() &&
      std::ranges::all_of(body, [&](auto& r) { return r.filled() == row.cells.size() + 1; }) &&
      !IsNumeric(body, row.cells.size())) {
    header.cells.insert(header.cells.begin(), "");
  }
  layout.columns = ColumnsNamedBy(header, options);
  layout.width = header.filled();
  layout.header.assign(header.cells.begin(), header.cells.begin() + header.filled());
  const std::string first = Heading(header.cells[0]);
  if ((first.empty() || first == "UNNAMED: 0") && layout.width > 2 && IsNumeric(body, 0)) {
    layout.row_numbers = 0;
  }
}

// Whether a heading such as "target_id" starts with a word for this column.
bool Suggests(const TableLayout& layout, size_t index, Column column) {
  const std::string heading = index < layout.header.size() ? Heading(layout.header[index]) : "";
  const std::string word = heading.substr(0, heading.find_first_of(" _-."));
  return std::ranges::count(kHeadings, std::pair<std::string_view, Column>(word, column)) != 0;
}

bool ChooseColumns(Reading& reading, Rows body, const TableOptions& options, TableLayout& layout) {
  Columns& columns = layout.columns;
  for (size_t column = 0; column < kColumns; ++column) {
    const auto& choice = options.columns[column];
    if (choice && choice->index != kNoColumn) columns[column] = choice->index;
    if (!choice || columns[column] != kNoColumn) continue;
    reading.Fail(0, "no column has the header " + Quote(reading.machine.heap(), choice->header));
    return false;
  }
  // A column that no row fills is a margin, and one that only counts the rows holds no names.
  const auto is_margin = [&](size_t index) {
    return (index >= layout.header.size() || layout.header[index].empty()) && !body.empty() &&
           std::ranges::all_of(
               body, [&](auto& r) { return index + 2 < r.filled() && r.cells[index].empty(); });
  };
  size_t next = layout.row_numbers == 0 ? 1 : 0;
  if (layout.header.empty() && body.size() > 1 && CountsRows(body, 0) && !IsNumeric(body, 1) &&
      !IsNumeric(body, 2) && !options.columns[kLabel] && !options.columns[kWeight]) {
    next = 1;
  }
  while (is_margin(next)) ++next;
  const bool by_place = columns[kSource] == kNoColumn && columns[kTarget] == kNoColumn;
  for (const Column end : {kSource, kTarget}) {
    if (columns[end] != kNoColumn) continue;
    while (std::ranges::count(columns, next) != 0) ++next;
    columns[end] = next;
  }
  if (by_place && Suggests(layout, columns[kSource], kTarget) &&
      Suggests(layout, columns[kTarget], kSource)) {
    std::swap(columns[kSource], columns[kTarget]);
  }
  for (const size_t index : columns) {
    if (index != kNoColumn) layout.width = std::max(layout.width, index + 1);
  }
  return true;
}

}  // namespace

std::optional<TableLayout> FindLayout(Reading& reading, std::string_view text,
                                      const TableOptions& options) {
  TableLayout layout;
  const Sample sample(reading.machine.heap(), text,
                      layout.separator = FindSeparator(reading.machine.heap(), text, options),
                      options);
  Rows rows = sample.rows;
  layout.first_line = SIZE_MAX;
  if (rows.empty()) return layout;

  const size_t titles = sample.header ? *sample.header : CountTitles(rows);
  const bool like_data = std::ranges::any_of(rows.first(titles), [&](const Record& title) {
    return !sample.header ||
           (layout.separator != kBlanks && title.filled() >= rows[titles].filled());
  });
  if (like_data) reading.Warn(rows[0].line, "left out " + Count(titles, "line") + " of titles");
  rows = rows.subspan(titles);

  std::optional<bool> header = sample.header ? true : options.header;
  if (!header) header = IsHeader(rows, options);
  layout.header_in_doubt = !header;
  if (header == true) {
    ReadHeader(rows[0], rows.subspan(1), options, layout);
    if (layout.width < 2) {
      return reading.Fail(rows[0].line, "an edge list needs two columns, and this has one");
    }
    rows = rows.subspan(1);
  }
  if (!rows.empty()) layout.first_line = rows[0].line;
  if (!ChooseColumns(reading, rows, options, layout)) return std::nullopt;
  return layout;
}

}  // namespace lnf::graph
