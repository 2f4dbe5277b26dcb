// Writes CSV and TSV.
#include "stdlib/files/cells.h"
#include "stdlib/files/export.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

bool NeedsQuotes(std::string_view text) {
  const auto pads = [&](std::string_view pad) {
    return text.starts_with(pad) || text.ends_with(pad);
  };
  return text.find_first_of(",;\t\"\r\n") != text.npos || text.starts_with('#') || pads(" ") ||
         pads("\u00A0");
}

std::string Cell(Heap& heap, Term term, bool is_name) {
  std::string text = TextOf(heap, term);
  if (term.IsNumber()) return text;
  if (NeedsApostrophe(text, is_name)) text.insert(0, "'");
  if (!NeedsQuotes(text)) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

absl::Status WriteEdgeList(Export& out, WholeFile& file, char separator) {
  Heap& heap = out.heap();
  bool labelled = false, valued = false, numeric = true;
  size_t lone_nodes = 0, node_values = 0;
  absl::Status status = out.ForEachNode({}, [&](NodeItems& items) {
    for (const Item& edge : items.edges[kOut]) {
      labelled = labelled || !IsWord(heap, edge.name, kUnlabelled);
      valued = valued || edge.value != kNil;
      numeric = numeric && (edge.value == kNil || edge.value.IsNumber());
    }
    if (items.node.value != kNil) ++node_values;
    if (items.edges[kOut].empty() && out.graph().Links(items.node.name, kIn).empty()) ++lone_nodes;
    return out.CheckDistinct(items.node.name, true);
  });
  if (!status.ok()) return status;
  out.LeaveOut(lone_nodes, "node", " without edges");
  out.LeaveOut(node_values, "node value");
  out.LeaveOutSpaces();

  const auto add_row = [&](std::string row, const std::string& target, const std::string& label,
                           const std::string& value) {
    (row += separator) += target;
    if (labelled) (row += separator) += label;
    if (valued) (row += separator) += value;
    file.Append(row += '\n');
  };
  add_row("source", "target", "label", numeric ? "weight" : "value");
  return out.ForEachNode({}, [&](NodeItems& items) {
    const std::string source = Cell(heap, items.node.name, true);
    for (const Item& edge : items.edges[kOut]) {
      add_row(source, Cell(heap, edge.end, true),
              IsWord(heap, edge.name, kUnlabelled) ? "" : Cell(heap, edge.name, true),
              edge.value == kNil ? "" : Cell(heap, edge.value, false));
    }
    return absl::OkStatus();
  });
}

}  // namespace lnf::graph
