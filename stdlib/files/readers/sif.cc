// Cytoscape's simple interaction format: a node, and perhaps a relation and any number of targets.
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/stream/line_reader.h"

namespace lnf::graph {
namespace {

// Empty at the end of the line.
std::string_view TakeField(std::string_view& line, bool by_tabs) {
  if (!by_tabs) return TakeWord(line);
  line = ascii::TrimStart(line);
  const std::string_view field = line.substr(0, line.find('\t'));
  line.remove_prefix(field.size());
  return ascii::Trim(field);
}

// A tab at the end of a line separates nothing.
bool HasTab(std::string_view line) { return ascii::Trim(line).find('\t') != line.npos; }

}  // namespace

bool ReadSif(Import& import, TextStream& text) {
  Reading& reading = import.reading();
  const EdgeAttribute relation = import.AttributeNamed("label");
  // Where there are tabs, names may hold spaces.
  bool by_tabs = false;
  for (std::string_view sample = text.WholeLines(); !sample.empty() && !by_tabs;) {
    by_tabs = HasTab(TakeLine(sample));
  }
  LineReader lines(text);
  LineTally comments, spaced;
  for (std::string_view line; import.going() && lines.Next(line);) {
    reading.line = lines.number();
    const bool has_tab = HasTab(line);
    if (line.starts_with("# ") || (line.starts_with('#') && by_tabs && !has_tab)) {
      comments.Add(reading.line);
      continue;
    }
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
  return reading.Check(text.status());
}

}  // namespace lnf::graph
