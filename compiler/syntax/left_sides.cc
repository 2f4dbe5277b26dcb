#include "compiler/syntax/left_sides.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "compiler/syntax/patterns.h"
#include "runtime/numbers/number.h"

namespace lnf {
namespace {

std::string Spelling(Heap& heap, const Syntax& atom) {
  switch (atom.kind()) {
    case Syntax::kInteger:
      return absl::StrCat(atom.integer());
    case Syntax::kNumber:
      return FormatNumber(heap, ParseNumber(heap, atom.text()));
    case Syntax::kString:
      return '"' + atom.text();
    default:
      return atom.text();
  }
}

std::string Label(Heap& heap, const PatternNode& node) {
  if (node.kind == PatternNode::kAnything) return "";
  if (node.kind == PatternNode::kAtom)
    return absl::StrCat(node.count, " ", Spelling(heap, *node.leaf));
  return node.kind == PatternNode::kPair ? "2 PAIR" : "0 []";
}

// For each node, the position just past the pattern that it starts.
std::vector<size_t> Ends(const std::vector<PatternNode>& nodes) {
  std::vector<size_t> ends(nodes.size());
  for (size_t at = nodes.size(); at-- > 0;) {
    ends[at] = at + 1;
    for (uint32_t i = 0; i < nodes[at].count; ++i) ends[at] = ends[ends[at]];
  }
  return ends;
}

}  // namespace

LeftSides::Relatives LeftSides::Add(Heap& heap, const Syntax& equation, size_t number) {
  const std::vector<PatternNode> nodes = Flatten(equation.patterns());
  std::vector<std::string> labels;
  uint32_t own = 0;
  for (const PatternNode& node : nodes) {
    labels.push_back(Label(heap, node));
    own = children_.try_emplace({own, labels.back()}, children_.size() + 1).first->second;
  }

  Relatives relatives;
  const std::vector<size_t> ends = Ends(nodes);
  for (std::vector<std::pair<uint32_t, size_t>> pending = {{0, 0}}; !pending.empty();) {
    const auto [node, at] = pending.back();
    pending.pop_back();
    if (at == nodes.size()) {
      const auto found = equation_at_.find(node);
      if (node != own && found != equation_at_.end()) {
        relatives.hider = std::min(relatives.hider, found->second);
      }
      continue;
    }
    if (const uint32_t child = Child(node, "")) pending.emplace_back(child, ends[at]);
    if (labels[at].empty()) continue;
    if (const uint32_t child = Child(node, labels[at])) pending.emplace_back(child, at + 1);
  }

  if (const auto [place, is_new] = equation_at_.try_emplace(own, number); !is_new) {
    relatives.twin = place->second;
  }
  return relatives;
}

uint32_t LeftSides::Child(uint32_t node, const std::string& label) const {
  const auto found = children_.find(std::pair(node, label));
  return found == children_.end() ? 0 : found->second;
}

}  // namespace lnf
