// Cytoscape's simple interaction format: a node, and perhaps a relation and any number of targets.
#include <algorithm>

#include "stdlib/files/readers/formats.h"
#include "stdlib/files/readers/headings.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/stream/line_reader.h"
#include "stdlib/files/table/sample.h"

namespace lnf::graph {
namespace {

// Empty at the end of the line. R puts a field in quotes.
std::string_view TakeField(std::string_view& line, bool by_tabs) {
  line = ascii::TrimStart(line);
  const size_t close = line.starts_with('"') ? line.find('"', 2) : line.npos;
  if (close != line.npos && line.find('\t') > close && line[1] != '"' &&
      (close + 1 == line.size() || line[close + 1] == '\t' ||
       (!by_tabs && line[close + 1] == ' '))) {
    const std::string_view quoted = line.substr(1, close - 1);
    line.remove_prefix(close + 1);
    return quoted;
  }
  if (!by_tabs) return TakeWord(line);
  const std::string_view field = line.substr(0, line.find('\t'));
  line.remove_prefix(field.size());
  return ascii::Trim(field);
}

// A tab at the end of a line separates nothing.
bool HasTab(std::string_view line) { return ascii::Trim(line).find('\t') != line.npos; }

// Whether the first row heads the three columns, in words that do not come again as names.
bool HasHeader(table::Records rows) {
  if (rows.size() < 2 || rows[0].cells.size() < 3) return false;
  const std::span first = std::span(rows[0].cells).first(3);
  const std::vector<Heading> headings = HeadingsOf(first);
  const auto are_ends = [&](const HeadingPair& pair) {
    return pair.source == 0 && pair.target == 2 &&
           (pair.kind == HeadingPair::Kind::kEnds ||
            (first[0].size() > 1 && headings[1].DescribesEdge()));
  };
  const auto repeats = [&](const table::Record& row) {
    return std::ranges::find_first_of(row.cells, first) != row.cells.end();
  };
  return std::ranges::any_of(FindPairs(headings), are_ends) &&
         std::ranges::none_of(rows.subspan(1), repeats);
}

}  // namespace

std::optional<InputOptions> SifAsTable(Heap& heap, std::string_view sample, InputOptions options) {
  const table::Sample words(heap, sample, table::kBlanks, options.table);
  const bool has_few_words =
      std::ranges::any_of(words.rows, [](auto& row) { return row.cells.size() < 3; });
  for (const char separator : {'\t', ',', ';', table::kBlanks}) {
    const table::Sample cells(heap, sample, separator, options.table);
    const bool has_header = HasHeader(cells.rows);
    const bool is_csv =
        (separator == ',' || separator == ';') && has_few_words && !cells.rows.empty() &&
        std::ranges::all_of(cells.rows, [](auto& row) { return row.cells.size() == 3; });
    if (!has_header && !is_csv) continue;
    options.table.separator = separator;
    options.table.header = has_header;
    options.parts[kSource] = {.index = 0};
    options.parts[kTarget] = {.index = 2};
    if (!options.parts[kLabel]) options.parts[kLabel] = {.index = 1};
    return options;
  }
  return std::nullopt;
}

bool ReadSif(Import& import, TextStream& text) {
  Reading& reading = import.reading();
  const EdgeAttribute relation = import.AttributeNamed("label");
  // Where there are tabs, names may hold spaces.
  bool by_tabs = false;
  for (std::string_view sample = text.WholeLines(); !sample.empty() && !by_tabs;) {
    by_tabs = HasTab(TakeLine(sample));
  }
  LineReader lines(text);
  LineTally comments, spaced, unbroken;
  for (std::string_view line; import.going() && lines.Next(line);) {
    reading.line = lines.number();
    const bool has_tab = HasTab(line);
    if (line.starts_with("# ") || (line.starts_with('#') && by_tabs && !has_tab)) {
      comments.Add(reading.line);
      continue;
    }
    if (!by_tabs && !has_tab && line.find("\u00A0") != line.npos) unbroken.Add(reading.line);
    const std::string_view source = TakeField(line, by_tabs || has_tab);
    if (source.empty()) continue;
    if (by_tabs && !has_tab && std::ranges::count(source, ' ') > 1) spaced.Add(reading.line);
    ImportedEdge edge = {.from = import.Node(source)};
    const std::string_view label = TakeField(line, has_tab);
    if (label.empty()) continue;
    import.Apply(relation, label, edge);
    for (std::string_view target; !(target = TakeField(line, has_tab)).empty();) {
      edge.to = import.Node(target);
      import.AddEdge(edge);
    }
    if (edge.to == kUnnumbered) {
      return reading.Fail("the line has a node and a relation, and no target");
    }
  }
  reading.Warn(comments, "left out as a comment, for starting with #", "row");
  reading.Warn(spaced, "read as one node, for having no tab as the others do", "row");
  reading.Warn(unbroken, "read with a no-break space as part of a name", "row");
  return reading.Check(text.status());
}

}  // namespace lnf::graph
