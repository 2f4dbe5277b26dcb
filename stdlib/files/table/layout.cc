#include "stdlib/files/table/layout.h"

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/files/table/sample.h"

namespace lnf::table {
namespace {

struct Mode {
  size_t value = 0, count = 0;
};

// Of two that are as common, that of the later rows, which are less likely to be titles.
template <typename Measure>
Mode ModeOf(Records rows, const Measure& measure) {
  std::map<size_t, size_t> counts;
  Mode mode;
  for (const Record& row : rows) {
    const size_t value = measure(row);
    if (++counts[value] >= mode.count) mode = {value, counts[value]};
  }
  return mode;
}

size_t Width(const Record& row) { return row.cells.size(); }
bool HasNumber(const Record& row) { return std::ranges::any_of(row.cells, LooksNumeric); }
size_t Used(const Record& row) { return row.cells.size() - std::ranges::count(row.cells, ""); }

char FindSeparator(Heap& heap, std::string_view text, std::string_view path,
                   const TableOptions& options) {
  if (const std::optional<char> stated = StatedSeparator(text, options)) return *stated;
  std::string name = absl::AsciiStrToLower(std::string(path));
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  const char named = name.ends_with(".csv") ? ',' : name.ends_with(".tsv") ? '\t' : 0;
  char best = 0;
  size_t best_score = 0;
  for (const char separator : kSeparators) {
    const Sample sample(heap, text, separator, options);
    const auto split = [](const Record& row) { return row.cells.size() > 1; };
    const auto first = std::ranges::find_if(sample.rows, split);
    const Records body(first, sample.rows.end());
    // Titles may outnumber the rows of a short table, but then these are all alike.
    const size_t alike = ModeOf(body, Width).count;
    const bool is_short =
        body.size() > 1 && alike == body.size() && sample.rows.size() - body.size() <= kMaxTitles;
    if (2 * sample.SplitRows() < sample.rows.size() && !is_short) continue;
    // One column, whose cells hold a sign that its heading does not.
    if (first != sample.rows.begin() && !body.empty() && HasNumber(*first) &&
        first[-1].line + 1 == first->line && options.header != false) {
      continue;
    }
    if (const size_t score = sample.SplitRows() + alike; score > best_score) {
      best = separator;
      best_score = score;
    }
  }
  if (best != 0) return best;
  if (named == 0) {
    const Sample blanks(heap, text, kBlanks, options);
    const Mode mode = ModeOf(blanks.rows, Width);
    const Records body = Records(blanks.rows).last(mode.count);
    if (mode.value > 1 && 2 * mode.count > blanks.rows.size() &&
        ModeOf(body, Width).count == mode.count) {
      return kBlanks;
    }
  }
  // There is one column, and tabs are the least likely to be in it.
  return '\t';
}

size_t CountTitles(Records rows, char separator, bool has_header) {
  const size_t width = ModeOf(rows, Width).value;
  const size_t filled = ModeOf(rows, [](const Record& row) { return row.filled(); }).value;
  if (width < 2 && Width(rows[0]) < 2) return 0;
  const auto is_title = [&](const Record& row, const Record& next) {
    if (!has_header) return Width(row) < width;
    if (Used(row) < 2 && row.filled() < 2) return std::max(filled, Used(next)) > 1;
    if (separator == kBlanks && Width(row) > width) return true;
    // A header may lack one heading, but then data follows at once.
    if (row.filled() + 1 == filled && HasNumber(next) && next.line == row.line + 1) return false;
    // A title may split as the rows do, but is set off from the header.
    return row.filled() < filled ||
           (next.line > row.line + 1 && HasNumber(row) && !HasNumber(next) && Width(next) == width);
  };
  size_t count = 0;
  while (count + 1 < rows.size() && count < kMaxTitles && is_title(rows[count], rows[count + 1])) {
    ++count;
  }
  return count;
}

// A header may start with #, as in "#,name" or "# x y".
bool IsHeader(const Record& comment, const Sample& sample) {
  if (sample.rows.empty() || Width(comment) != ModeOf(sample.rows, Width).value) return false;
  if (HasNumber(comment) || comment.line + 1 != sample.rows[0].line) return false;
  return HasNumber(sample.rows[0]) || (Width(comment) > 1 && comment.cells[0].starts_with('#') &&
                                       !comment.cells[0].starts_with("# "));
}

}  // namespace

TableLayout FindLayout(Heap& heap, std::string_view text, std::string_view path,
                       const TableOptions& options) {
  TableLayout layout;
  layout.separator = FindSeparator(heap, text, path, options);
  Sample sample(heap, text, layout.separator, options);
  const bool has_header = options.header != false;
  if (has_header && options.comments != true && sample.comment &&
      IsHeader(*sample.comment, sample)) {
    sample.rows.insert(sample.rows.begin(), *sample.comment);
  }
  layout.first_line = options.skip + (options.skip == 0 && text.starts_with("sep=") ? 2 : 1);
  if (sample.rows.empty()) return layout;

  Records rows = sample.rows;
  const size_t titles = options.skip > 0 ? 0 : CountTitles(rows, layout.separator, has_header);
  if (titles > 0 &&
      (!has_header || HasNumber(rows[titles]) ||
       std::ranges::any_of(rows.first(titles), [](auto& r) { return Used(r) > 1; }))) {
    layout.titles = {titles, rows[0].line};
  }
  rows = rows.subspan(titles);
  layout.first_line = rows[0].line;
  for (const Record& row : rows) layout.width = std::max(layout.width, row.filled());
  if (!has_header) return layout;

  const Record& header = rows[0];
  const Records body = rows.subspan(1);
  layout.header_line = layout.first_line++;
  layout.header.assign(header.cells.begin(),
                       header.cells.begin() + std::min(Width(header), layout.width));
  // R writes no heading, not even an empty one, over the names of its rows.
  if (!body.empty() && layout.width == Width(header) + 1 &&
      ModeOf(body, Width).count == body.size()) {
    layout.header.insert(layout.header.begin(), "");
  }
  layout.width = layout.header.size();
  if (body.size() > 2 && !options.header && !HasNumber(body[0])) {
    for (size_t i = 0; i < Width(body[0]); ++i) {
      if (!body[0].cells[i].empty() && IsNumeric(body.subspan(1), i))
        layout.doubtful_line = body[0].line;
    }
  }
  return layout;
}

}  // namespace lnf::table
