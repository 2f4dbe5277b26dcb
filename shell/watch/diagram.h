// A combinator graph as a drawing: a node for each application, sharing and cycles visible.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/printer/print.h"

namespace lnf {

struct Diagram {
  struct Node {
    enum Kind : uint8_t { kApplication, kFunction, kData, kVariable, kName, kCut };

    Kind kind = kApplication;
    std::string label{};
    std::vector<size_t> children{};
    // The edge by which it was first reached, as an index into that node's children.
    size_t parent = 0, slot = 0;
    bool in_redex = false;  // on the spine of the marked call
  };

  // In breadth-first order, so the first is the root and each parent comes before its children.
  std::vector<Node> nodes;
  bool cut_short = false;

  bool IsTreeEdge(size_t from, size_t slot) const {
    const size_t to = nodes[from].children[slot];
    return to != 0 && nodes[to].parent == from && nodes[to].slot == slot;
  }
};

// Reduces nothing. The marked and the replaced node of `options` hold here too. If `term` is a
// defined name, its equations are drawn, and its own uses lead back to the root.
Diagram DiagramOf(Heap& heap, Term term, const PrintOptions& options, size_t max_nodes);
// The same, but a name is only a name.
Diagram DiagramOfTerm(Heap& heap, Term term, const PrintOptions& options, size_t max_nodes);

std::string DotFile(const Diagram& diagram);
std::string SvgFile(const Diagram& diagram);
// For a page, which holds SvgStyle() once.
std::string SvgElement(const Diagram& diagram);
std::string_view SvgStyle();

}  // namespace lnf
