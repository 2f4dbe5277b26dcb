#include "compiler/syntax/patterns.h"

namespace lnf {

std::vector<PatternNode> Flatten(std::span<const Syntax> patterns) {
  // Patterns that are still to be listed; those of a list have its sugar between them.
  struct Row {
    std::span<const Syntax> patterns;
    Syntax::Kind kind;
  };
  std::vector<PatternNode> nodes;
  std::vector<Row> rows = {{patterns, Syntax::kApply}};
  while (!rows.empty()) {
    Row& row = rows.back();
    if (row.patterns.empty()) {
      if (row.kind == Syntax::kList) nodes.push_back({PatternNode::kNil});
      rows.pop_back();
      continue;
    }
    const Syntax& pattern = row.patterns.front();
    row.patterns = row.patterns.subspan(1);
    if (row.kind == Syntax::kList || (row.kind == Syntax::kDottedList && !row.patterns.empty())) {
      nodes.push_back({PatternNode::kPair, 2});
    }
    if (pattern.kind() == Syntax::kVariable || pattern.kind() == Syntax::kWildcard) {
      nodes.push_back({PatternNode::kAnything, 0, &pattern});
    } else if (pattern.is_leaf()) {
      nodes.push_back({PatternNode::kAtom, 0, &pattern});
    } else if (pattern.kind() == Syntax::kApply) {
      nodes.push_back({PatternNode::kAtom, static_cast<uint32_t>(pattern.size() - 1), &pattern[0]});
      rows.push_back({pattern.children().subspan(1), Syntax::kApply});
    } else {
      rows.push_back({pattern.children(), pattern.kind()});
    }
  }
  return nodes;
}

}  // namespace lnf
