#include "stdlib/files/readers/edge_layout.h"

#include <algorithm>

#include "stdlib/files/readers/formats.h"
#include "stdlib/files/readers/headings.h"
#include "stdlib/files/stream/line_reader.h"

namespace lnf::graph {
namespace {

using table::IsNumeric;
using table::kBlanks;
using table::LooksNumeric;
using table::Record;
using table::Records;

// Whether it has a heading for each end: one that the options name, or one that says so itself.
bool NamesEnds(const Record& row, const InputOptions& options) {
  const std::vector<Heading> headings = HeadingsOf(row.cells);
  if (!options.parts[kSource] && !options.parts[kTarget]) {
    const std::vector<HeadingPair> pairs = FindPairs(headings);
    return !pairs.empty() && pairs[0].kind == HeadingPair::Kind::kEnds;
  }
  return std::ranges::all_of(std::array{kSource, kTarget}, [&](EdgePart end) {
    const std::optional<FieldChoice>& choice = options.parts[end];
    if (!choice) return FindPart(headings, end, {}) != kNoColumn;
    return choice->index == kNoColumn && FindHeading(headings, choice->name) != kNoColumn;
  });
}

// Whether each of its cells is a heading that is known.
bool IsAllHeadings(const Record& row) {
  const std::vector<Heading> headings = HeadingsOf(row.cells);
  std::vector<size_t> known;
  for (const HeadingPair& pair : FindPairs(headings)) {
    if (known.empty()) known = {pair.source, pair.target};
  }
  for (const EdgePart part : {kLabel, kWeight}) {
    if (const size_t at = FindPart(headings, part, known); at != kNoColumn) known.push_back(at);
  }
  return known.size() == headings.size();
}

struct EdgeSample : table::Sample {
  EdgeSample(Heap& heap, std::string_view text, char sign, const InputOptions& options)
      : Sample(heap, text, sign, options.table) {
    if (options.table.header == false) return;
    // A title can hold the words "from" and "to", but a header fits the rows under it.
    const auto fits = [&](const Record& row, size_t next) {
      return separator != kBlanks || next == rows.size() ||
             row.cells.size() == rows[next].cells.size() ||
             (row.cells.size() + 1 == rows[next].cells.size() && !row.is_comment);
    };
    for (size_t i = 0; i < std::min(rows.size(), table::kMaxTitles) && !header; ++i) {
      // Below rows of the same shape, "origin" and "destination" are more likely names.
      const bool follows_data =
          i > 1 && rows[i - 1].line + 1 == rows[i].line &&
          rows[i - 1].filled() == rows[i].filled() && rows[i - 2].filled() == rows[i].filled() &&
          std::ranges::count_if(HeadingsOf(rows[i].cells), &Heading::IsUsualEnd) < 2;
      if (!follows_data && NamesEnds(rows[i], options) && fits(rows[i], i + 1)) header = i;
    }
    if (!header && comment && NamesEnds(*comment, options) && fits(*comment, 0) &&
        (separator != kBlanks || IsAllHeadings(*comment))) {
      rows.insert(rows.begin(), *comment);
      header = 0;
    }
  }

  std::optional<size_t> header;  // the row that names both ends
};

char FindSeparator(Heap& heap, std::string_view text, const InputOptions& options) {
  if (const std::optional<char> stated = StatedSeparator(text, options.table)) return *stated;
  const EdgeSample blanks(heap, text, kBlanks, options);
  const bool has_dictionaries = std::ranges::any_of(blanks.rows, [](const Record& row) {
    return row.cells.size() == 3 && row.cells[2].starts_with("{'");
  });
  char best = kBlanks;
  size_t best_count = 0;
  for (const char separator : table::kSeparators) {
    const EdgeSample sample(heap, text, separator, options);
    if (sample.header) return separator;
    const size_t count = sample.SplitRows();
    if (count <= best_count || 2 * count < sample.rows.size()) continue;
    if (separator != '\t' && has_dictionaries) continue;
    if (blanks.IsEven() && !blanks.rows.empty()) {
      const size_t last = blanks.rows[0].cells.size() - 1;
      // Columns lined up with tabs and spaces; or commas inside the last of several cells.
      if (separator == '\t' && !sample.IsEven() && last < sample.rows[0].cells.size()) continue;
      if (separator == '\t' && last >= sample.rows[0].cells.size() && IsNumeric(blanks.rows, 0) &&
          IsNumeric(blanks.rows, 1) && IsNumeric(blanks.rows, last)) {
        continue;
      }
      if (separator == ',' && last > 1 && IsNumeric(blanks.rows, last) &&
          IsNumeric(blanks.rows, 0)) {
        continue;
      }
    }
    best = separator;
    best_count = count;
  }
  return blanks.header ? kBlanks : best;
}

// How many of the first rows cannot be edges.
size_t CountTitles(Records rows) {
  const auto is_title = [&](size_t index) {
    const Record& row = rows[index];
    if (std::ranges::count_if(row.cells, [](auto cell) { return !cell.empty(); }) < 2) {
      return !LooksNumeric(row.cells[0]);
    }
    // Words over rows of numbers are a title, but for the last line of them, if it fits.
    const Records body = rows.subspan(std::max(index + 1, rows.size() / 2));
    if (!IsNumeric(body, 0) || !IsNumeric(body, 1) || LooksNumeric(row.cells[0])) return false;
    const Record& next = rows[index + 1];
    return row.cells.size() > next.cells.size() || !std::ranges::any_of(next.cells, LooksNumeric);
  };
  size_t count = 0;
  while (count + 1 < rows.size() && count < table::kMaxTitles && is_title(count)) ++count;
  return count;
}

// For a first row that does not name both ends. Nothing if the sample does not tell.
std::optional<bool> IsHeader(Records rows, const InputOptions& options) {
  const Record& row = rows[0];
  const Records body = rows.subspan(1);
  if (std::ranges::any_of(options.parts, [](auto& c) { return c && c->index == kNoColumn; })) {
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
  const std::vector<Heading> headings = HeadingsOf(row.cells);
  if (headings[0].IsRowId()) return true;
  if (row.filled() > 2 && headings[0].DescribesEdge() != headings[1].DescribesEdge() &&
      !headings[2].DescribesEdge()) {
    const size_t at = headings[0].DescribesEdge() ? 0 : 1;
    const auto repeats = [&](auto& r) {
      return at < r.cells.size() && r.cells[at] == row.cells[at];
    };
    if (std::ranges::none_of(body, repeats)) return true;
  }
  for (const EdgePart part : {kSource, kTarget, kLabel, kWeight}) {
    const size_t index = FindPart(headings, part, {});
    if (index > 1 && index != kNoColumn) return true;
  }
  for (const HeadingPair& pair : FindPairs(headings)) {
    // "node1" and "u" are as good as names.
    const Heading& source = headings[pair.source];
    if (pair.kind == HeadingPair::Kind::kDirected ||
        (pair.kind == HeadingPair::Kind::kNodes && source.words.size() == 1 &&
         source.name != "U")) {
      return true;
    }
  }
  return std::nullopt;
}

void ReadHeader(const Record& row, Records body, EdgeLayout& layout) {
  layout.header.assign(row.cells.begin(), row.cells.begin() + row.filled());
  // R writes no heading, not even an empty one, over its row numbers.
  if (CountsRows(body) && !row.cells[0].empty() &&
      std::ranges::all_of(body, [&](auto& r) { return r.filled() == row.cells.size() + 1; }) &&
      (!IsNumeric(body, row.cells.size()) ||
       (body.size() > 2 && FindPart(HeadingsOf(row.cells), kWeight, {}) + 1 == row.cells.size()))) {
    layout.header.insert(layout.header.begin(), "");
  }
  layout.width = layout.header.size();
  layout.start_line = row.line + 1;
  const std::string first = Heading(layout.header[0]).text;
  if ((first.empty() || first == "UNNAMED: 0") && layout.width > 2 && IsNumeric(body, 0)) {
    layout.row_numbers = 0;
  }
}

bool IsAdjacencyMatrix(Records rows) {
  const size_t width = rows.back().cells.size();
  const auto are_numbers = [&](Records some, size_t first) {
    return std::ranges::all_of(some, [&](const Record& row) {
      return row.cells.size() == width &&
             std::all_of(row.cells.begin() + first, row.cells.end(),
                         [](std::string_view cell) { return cell.empty() || LooksNumeric(cell); });
    });
  };
  // The first row and the first column name the same nodes.
  if (rows.size() > 2 && width > 2 && rows.size() <= width && rows[0].cells.size() + 1 >= width) {
    const std::span names = std::span(rows[0].cells).last(width - 1).first(rows.size() - 1);
    if (std::ranges::equal(names, rows.subspan(1), {}, {}, [](auto& r) { return r.cells[0]; }) &&
        (rows.size() == width || rows.size() > 3) && are_numbers(rows.subspan(1), 1) &&
        (width > 4 || !LooksNumeric(rows[0].cells[0]))) {
      return true;
    }
  }
  const bool is_binary = std::ranges::all_of(rows, [](const Record& row) {
    return std::ranges::all_of(row.cells, [](auto cell) { return cell == "0" || cell == "1"; });
  });
  return width > (is_binary ? 2 : 4) &&
         (rows.size() == width || (width > 100 && rows.size() > 2)) && are_numbers(rows, 0);
}

// Its rows differ in length, and go on with more names.
bool IsAdjacencyList(Records rows) {
  const auto [least, most] = std::ranges::minmax_element(rows, {}, &Record::filled);
  if (most->filled() < 4 || most->filled() < least->filled() + 2) return false;
  return std::ranges::any_of(rows, [&](const Record& row) {
    return row.cells[0] == most->cells[most->filled() - 1] || row.cells[0] == most->cells[2];
  });
}

// Reads the lines above the data that start with %, and gives how many lines to skip for them.
size_t ReadKonectLines(std::string_view text, size_t skip, EdgeLayout& layout, bool& weighted) {
  size_t count = skip;
  for (size_t number = 1; !text.empty(); ++number) {
    std::string_view line = TakeLine(text);
    const bool is_mark = line == "%" || line.starts_with("% ") || line.starts_with("%\t");
    if (number <= skip || line.empty() || line[0] == '#') continue;
    line.remove_prefix(1);
    const std::string_view kind = TakeWord(line), weights = TakeWord(line);
    const bool is_kind = kind == "sym" || kind == "asym" || kind == "bip";
    if (!is_mark && !(is_kind && kind.data()[-1] == '%')) break;
    if (is_kind && count == skip) {
      layout.undirected = kind != "asym";
      layout.bipartite = kind == "bip";
      weighted = !weights.empty() && weights != "unweighted" && weights != "dynamic";
    }
    count = number;
  }
  return count;
}

}  // namespace

std::optional<EdgeLayout> FindEdgeLayout(Reading& reading, std::string_view text,
                                         const InputOptions& given) {
  Heap& heap = reading.machine.heap();
  EdgeLayout layout;
  InputOptions options = given;
  // igraph's NCOL has a weight and no header, and SNAP names the kind of graph in its first line.
  bool weighted = ExtensionOf(reading.path) == "ncol";
  layout.undirected = text.starts_with("# Undirected graph");
  options.table.skip = ReadKonectLines(text, given.table.skip, layout, weighted);
  const EdgeSample sample(heap, text, layout.separator = FindSeparator(heap, text, options),
                          options);
  // Names such as 1.2 and 1,2 say nothing of the weights.
  layout.decimal_mark = layout.separator == ';' ? ',' : '.';
  Records rows = sample.rows;
  layout.start_line = options.table.skip + 1;
  layout.first_line = SIZE_MAX;
  if (rows.empty()) return layout;

  const size_t titles = sample.header ? *sample.header : CountTitles(rows);
  const bool like_data = std::ranges::any_of(rows.first(titles), [&](const Record& title) {
    return !sample.header ||
           (layout.separator != kBlanks && title.filled() >= rows[titles].filled());
  });
  if (like_data) reading.Warn(rows[0].line, "left out " + CountOf(titles, "line") + " of titles");
  if (!sample.header && !options.format && !options.parts[kSource] && !options.parts[kTarget]) {
    const bool is_matrix = IsAdjacencyMatrix(rows) || IsAdjacencyMatrix(rows.subspan(titles));
    if (is_matrix || IsAdjacencyList(rows.subspan(titles))) {
      reading.FailAt(0, std::string("this looks like an adjacency ") +
                            (is_matrix ? "matrix" : "list") +
                            ", which lnf does not read; if it is not, say [FORMAT,EDGE-LIST]");
      return std::nullopt;
    }
  }
  rows = rows.subspan(titles);

  std::optional<bool> header = sample.header ? true : options.table.header;
  layout.has_dictionaries = std::ranges::any_of(rows, [](const Record& row) {
    return row.cells.size() == 3 && row.cells[2].starts_with("{'") && row.cells[2].ends_with('}');
  });
  if (!header && layout.has_dictionaries)
    header = rows[0].cells.size() == 3 && !rows[0].cells[2].starts_with('{');
  if (!header) header = IsHeader(rows, options);
  layout.header_in_doubt = !header;
  if (header == true) {
    ReadHeader(rows[0], rows.subspan(1), layout);
    if (layout.width < 2) {
      reading.FailAt(rows[0].line, "an edge list needs two columns, and this has one");
      return std::nullopt;
    }
    rows = rows.subspan(1);
    layout.has_dictionaries = false;
  }
  if (!rows.empty()) layout.first_line = rows[0].line;
  if (weighted && !options.parts[kWeight] && layout.header.empty() &&
      std::ranges::all_of(rows, [](const Record& row) { return row.filled() > 2; })) {
    options.parts[kWeight] = {.index = 2};
  }
  if (!ChooseColumns(reading, rows, options, layout)) return std::nullopt;
  return layout;
}

}  // namespace lnf::graph
