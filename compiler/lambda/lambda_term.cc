#include "compiler/lambda/lambda_term.h"

#include <algorithm>

#include "runtime/out_of_memory.h"

namespace lnf {

LambdaTerm::LambdaTerm(Memory memory) : nodes_(memory), numbers_(memory), names_(1, "", memory) {}

uint32_t LambdaTerm::Intern(std::string_view name) {
  if (const auto found = numbers_.find(name); found != numbers_.end()) return found->second;
  const auto entry = numbers_.emplace(name, names_.size()).first;
  names_.emplace_back(entry->first);
  return entry->second;
}

void LambdaTerm::Add(LambdaNode node) {
  if (nodes_.size() == LambdaNode::kMaxValue) throw OutOfMemory("the λ-term is too large");
  nodes_.push_back(node);
}

void LambdaTerm::Add(LambdaNode node, const LambdaTerm& owner) {
  const bool named = (node.kind() == LambdaNode::kLambda || node.kind() == LambdaNode::kName) &&
                     node.value() != LambdaNode::kNoName;
  Add(named ? LambdaNode(node.kind(), Intern(owner.name(node.value()))) : node);
}

void LambdaTerm::Append(const LambdaTerm& other) {
  for (const LambdaNode node : other.nodes()) Add(node, other);
}

size_t LambdaTerm::EndOf(size_t start) const {
  for (size_t missing = 1; missing > 0; ++start) {
    if (nodes_[start].kind() == LambdaNode::kApply) ++missing;
    if (nodes_[start].is_leaf()) --missing;
  }
  return start;
}

std::pmr::vector<uint32_t> LambdaTerm::Ends() const {
  std::pmr::vector<uint32_t> ends(size(), memory());
  for (size_t i = size(); i-- > 0;) {
    ends[i] = nodes_[i].is_leaf() ? i + 1 : ends[i + 1];
    if (nodes_[i].kind() == LambdaNode::kApply) ends[i] = ends[ends[i]];
  }
  return ends;
}

std::pmr::vector<uint32_t> LambdaTerm::FreeNames() const {
  std::pmr::vector<uint32_t> free(memory());
  std::pmr::vector<bool> seen(name_count(), false, memory());
  for (const LambdaNode node : nodes_) {
    if (node.kind() != LambdaNode::kName || seen[node.value()]) continue;
    seen[node.value()] = true;
    free.push_back(node.value());
  }
  return free;
}

bool AreAlphaEqual(const LambdaTerm& a, const LambdaTerm& b) {
  return std::ranges::equal(a.nodes(), b.nodes(), [&](LambdaNode x, LambdaNode y) {
    if (x.kind() != y.kind()) return false;
    if (x.kind() == LambdaNode::kName) return a.name(x.value()) == b.name(y.value());
    return x.kind() == LambdaNode::kLambda || x == y;
  });
}

}  // namespace lnf
