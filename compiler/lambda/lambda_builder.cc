#include "compiler/lambda/lambda_builder.h"

#include <utility>

#include "runtime/out_of_memory.h"

namespace lnf {

LambdaBuilder::Part LambdaBuilder::Add(const Cell& cell) {
  if (cells_.size() == UINT32_MAX) throw OutOfMemory("the λ-term is too large");
  cells_.push_back(cell);
  return static_cast<Part>(cells_.size() - 1);
}

LambdaTerm LambdaBuilder::Finish(Part whole) && {
  std::pmr::vector<std::pair<Part, uint32_t>> pending({{whole, 0}}, term_.memory());
  while (!pending.empty()) {
    const auto [part, depth] = pending.back();
    pending.pop_back();
    const Cell cell = at(part);
    if (cell.node.kind() == LambdaNode::kApply) {
      term_.Add(cell.node);
      pending.emplace_back(cell.second, depth);
      pending.emplace_back(cell.first, depth);
    } else if (cell.node.kind() == LambdaNode::kLambda) {
      Cell& variable = cells_[static_cast<uint32_t>(cell.first)];
      variable.first = Part{depth};
      term_.Add({LambdaNode::kLambda, variable.node.value()});
      pending.emplace_back(cell.second, depth + 1);
    } else if (cell.node.kind() == LambdaNode::kVariable) {
      term_.Add({LambdaNode::kVariable, depth - 1 - static_cast<uint32_t>(cell.first)});
    } else {
      term_.Add(cell.node);
    }
  }
  return std::move(term_);
}

}  // namespace lnf
