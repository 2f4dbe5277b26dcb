// Writes DOT. Spaces may overlap, which boxes cannot show, so each has a colour: a node is filled
// with those of its spaces, an edge has a stroke for each, and a legend names them.
#include <algorithm>

#include "stdlib/files/export.h"
#include "stdlib/files/graphviz.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

using table::TextOf;

struct Colour {
  const char* fill;
  const char* stroke;
};

// They repeat after the last; tooltips name the spaces in any case.
constexpr Colour kColours[] = {
    {"#bcd9f2", "#1f6fb5"}, {"#fbd6a2", "#d97a00"}, {"#bfe5c7", "#23894a"}, {"#f3c1da", "#bf3f85"},
    {"#d6c9f0", "#6f4bbd"}, {"#f2eda1", "#948a00"}, {"#b5e6e6", "#148a8a"}, {"#e0c9b8", "#8a5a36"}};

class DotWriter {
 public:
  DotWriter(Export& out, const std::function<void(std::string_view)>& append)
      : out_(out), heap_(out.heap()), append_(append) {}

  absl::Status Write(bool is_picture) {
    const absl::StatusOr<std::vector<ExportItem>> spaces = out_.Spaces();
    if (!spaces.ok()) return spaces.status();
    append_(
        "digraph {\n"
        "  graph [rankdir=LR, fontname=Helvetica, fontsize=11, pad=0.2];\n"
        "  node [fontname=Helvetica, fontsize=12, style=filled, fillcolor=\"#f4f4f4\"];\n"
        "  edge [fontname=Helvetica, fontsize=10, color=\"#555555\", arrowsize=0.8];\n");
    WriteLegend(*spaces);
    const absl::Status status =
        out_.ForEachNode({.node_values = true, .space_values = true, .inpointing = is_picture},
                         [&](NodeItems& items) {
                           WriteNode(items);
                           return absl::OkStatus();
                         });
    append_("}\n");
    return status;
  }

 private:
  std::string Text(Term term) { return TextOf(heap_, term); }
  std::string Bound(const std::string& name, Term value) {
    return value == kNil ? name : name.empty() ? Text(value) : name + " = " + Text(value);
  }

  // No text is quoted with a single backslash before #, so such an id is no string's.
  std::string Id(Term node) {
    std::string id = DotString(Text(node));
    return out_.HasTextTwin(node) ? id.insert(1, "\\#") : id;
  }

  const Colour& ColourOf(Term space) {
    const auto place = std::ranges::lower_bound(names_, space, Before{heap_}, &Root::operator*);
    return kColours[(place - names_.begin()) % std::size(kColours)];
  }

  void WriteLegend(const std::vector<ExportItem>& spaces) {
    if (spaces.back().value != kNil) {
      append_("  label=" + DotString(Bound(Text(spaces.back().name), spaces.back().value)) + ";\n");
    }
    if (spaces.size() == 1) return;
    append_("  subgraph cluster_spaces {\n    label=\"spaces\"; color=\"#bbbbbb\";\n");
    for (size_t i = 0; i + 1 < spaces.size(); ++i) {
      names_.push_back(heap_.Keep(spaces[i].name));
      const Colour& colour = kColours[i % std::size(kColours)];
      append_("    \"\\#space " + std::to_string(i + 1) + "\" [shape=box, height=0.3, label=" +
              DotString(Bound(Text(spaces[i].name), spaces[i].value)) + ", fillcolor=\"" +
              colour.fill + "\", color=\"" + colour.stroke + "\"];\n");
    }
    append_("  }\n");
  }

  void WriteNode(const NodeItems& items) {
    const Before before{heap_};
    const auto in_order = [&](const ExportItem& a, const ExportItem& b) {
      return a.end == b.end ? before(a.name, b.name) : before(a.end, b.end);
    };
    const std::string id = Id(items.node.name);
    append_("  " + id + " [" + Attributes(items.node, true) + "];\n");
    for (const ExportItem& edge : items.edges[kOut]) {
      std::string attributes = Attributes(edge, false);
      const auto back = std::ranges::equal_range(items.edges[kIn], edge, in_order);
      if (!back.empty() && edge.end != items.node.name &&
          Attributes(back[0], false) == attributes) {
        if (before(edge.end, items.node.name)) continue;
        attributes += attributes.empty() ? "dir=both" : ", dir=both";
      }
      append_("  " + id + " -> " + Id(edge.end) +
              (attributes.empty() ? "" : " [" + attributes + "]") + ";\n");
    }
  }

  std::string Attributes(const ExportItem& item, bool is_node) {
    std::string label = is_node || !IsWord(heap_, item.name, kUnlabelled) ? Text(item.name) : "";
    if (is_node && item.value != kNil) label += "\n" + Text(item.value);
    if (!is_node) label = Bound(label, item.value);
    std::string colours, tooltip;
    for (const auto& [space, value] : item.spaces) {
      if (value != kNil) label += (label.empty() ? "" : "\n") + Text(space) + ": " + Text(value);
      colours += colours.empty() ? "" : ":";
      colours += is_node ? ColourOf(space).fill : ColourOf(space).stroke;
      tooltip += (tooltip.empty() ? "" : ", ") + Text(space);
    }
    if (!is_node && label.empty() && colours.empty()) return "";
    std::string text = "label=" + DotString(label);
    // Wedges are outlined with the node's own pen, which would strike out its label.
    if (is_node && item.spaces.size() > 2) text += ", style=wedged, color=transparent";
    if (is_node && item.spaces.size() == 2) colours.insert(colours.find(':'), ";0.5");
    if (!colours.empty()) {
      text += (is_node ? ", fillcolor=\"" : ", color=\"") + colours + "\", tooltip=";
      text += DotString(tooltip);
    }
    return text;
  }

  Export& out_;
  Heap& heap_;
  const std::function<void(std::string_view)>& append_;
  std::vector<Root> names_;  // of the spaces
};

}  // namespace

absl::Status WriteDot(Export& out, bool is_picture,
                      const std::function<void(std::string_view)>& append) {
  return DotWriter(out, append).Write(is_picture);
}

}  // namespace lnf::graph
