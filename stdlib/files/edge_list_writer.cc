// Writes CSV and TSV.
#include "stdlib/files/export.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {

using table::FormatCell;

absl::Status WriteEdgeList(Export& out, WholeFile& file, char separator) {
  Heap& heap = out.heap();
  bool labelled = false, valued = false, numeric = true;
  size_t lone_nodes = 0, node_values = 0;
  absl::Status status = out.ForEachNode({}, [&](NodeItems& items) {
    for (const ExportItem& edge : items.edges[kOut]) {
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
    const std::string source = FormatCell(heap, items.node.name, true);
    for (const ExportItem& edge : items.edges[kOut]) {
      add_row(source, FormatCell(heap, edge.end, true),
              IsWord(heap, edge.name, kUnlabelled) ? "" : FormatCell(heap, edge.name, true),
              edge.value == kNil ? "" : FormatCell(heap, edge.value, false));
    }
    return absl::OkStatus();
  });
}

}  // namespace lnf::graph
