// A term of the pure λ-calculus, as a flat array in prefix order. Every pass over one is a loop, so
// nothing limits its depth. Its memory comes from a resource that may throw std::bad_alloc.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory_resource>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "runtime/known.h"

namespace lnf {

using Memory = std::pmr::memory_resource*;

// One node of a term.
class LambdaNode {
 public:
  // Beside each kind: what follows it, and what value() is.
  enum Kind : uint8_t {
    kApply,       // the function, then the argument
    kLambda,      // the body; the name that its variable was written with, or kNoName
    kVariable,    // the de Bruijn index, from 0
    kName,        // a name that no λ binds
    kCombinator,  // its known::Id
  };

  static constexpr uint32_t kMaxValue = (1U << 29) - 1;
  static constexpr uint32_t kNoName = 0;

  constexpr LambdaNode(Kind kind, uint32_t value = 0) : bits_(value << 3 | kind) {}  // NOLINT

  constexpr Kind kind() const { return static_cast<Kind>(bits_ & 7); }
  constexpr uint32_t value() const { return bits_ >> 3; }
  constexpr bool is_leaf() const { return kind() > kLambda; }
  constexpr bool operator==(const LambdaNode&) const = default;

 private:
  uint32_t bits_;
};

constexpr LambdaNode Index(uint32_t index) { return {LambdaNode::kVariable, index}; }
constexpr LambdaNode Combinator(SymbolId id) { return {LambdaNode::kCombinator, id}; }

// A table by text, which is searched without a copy of the key.
struct TextHash : absl::Hash<std::string_view> {
  using is_transparent = void;
};
template <typename Value>
using TextMap = std::pmr::unordered_map<std::pmr::string, Value, TextHash, std::equal_to<>>;

class LambdaTerm {
 public:
  explicit LambdaTerm(Memory memory);
  LambdaTerm(LambdaTerm&&) = default;
  LambdaTerm& operator=(LambdaTerm&&) = default;

  Memory memory() const { return nodes_.get_allocator().resource(); }
  std::span<const LambdaNode> nodes() const { return nodes_; }
  size_t size() const { return nodes_.size(); }
  LambdaNode operator[](size_t position) const { return nodes_[position]; }

  // Names are numbered from 1.
  uint32_t Intern(std::string_view name);
  std::string_view name(uint32_t number) const { return names_[number]; }
  size_t name_count() const { return names_.size(); }

  // Throws OutOfMemory past kMaxValue nodes.
  void Add(LambdaNode node);
  // Adds a node of another term, with its name.
  void Add(LambdaNode node, const LambdaTerm& owner);
  void Add(std::initializer_list<LambdaNode> nodes) {
    for (const LambdaNode node : nodes) Add(node);
  }
  void Append(const LambdaTerm& other);

  // The position after the subterm that starts at `start`.
  size_t EndOf(size_t start) const;
  // EndOf, for every position.
  std::pmr::vector<uint32_t> Ends() const;
  // The numbers of the names that stand as kName, in order of first use.
  std::pmr::vector<uint32_t> FreeNames() const;

 private:
  std::pmr::vector<LambdaNode> nodes_;
  TextMap<uint32_t> numbers_;
  std::pmr::vector<std::string_view> names_;  // the keys of `numbers_`
};

// Whether the terms differ at most in the names of their bound variables.
bool AreAlphaEqual(const LambdaTerm& a, const LambdaTerm& b);

// Computes a value for each subterm from those of its parts, and returns that of the whole:
//   leaf(node, depth)   lambda(node, depth, body)   apply(function, argument)
// where `depth` counts the λs around the node.
template <typename Leaf, typename Lambda, typename Apply>
auto Fold(const LambdaTerm& term, Leaf leaf, Lambda lambda, Apply apply) {
  using Result = decltype(leaf(term[0], 0));
  constexpr LambdaNode kAfterFunction(LambdaNode::kApply, 1);
  std::pmr::vector<LambdaNode> open(term.memory());
  std::pmr::vector<Result> functions(term.memory());
  uint32_t depth = 0;
  for (size_t i = 0;; ++i) {
    if (!term[i].is_leaf()) {
      open.push_back(term[i]);
      if (term[i].kind() == LambdaNode::kLambda) ++depth;
      continue;
    }
    Result result = leaf(term[i], depth);
    for (; !open.empty() && open.back() != LambdaNode::kApply; open.pop_back()) {
      if (open.back() == kAfterFunction) {
        result = apply(std::move(functions.back()), std::move(result));
        functions.pop_back();
      } else {
        result = lambda(open.back(), --depth, std::move(result));
      }
    }
    if (open.empty()) return result;
    open.back() = kAfterFunction;
    functions.push_back(std::move(result));
  }
}

// Counts the λs around each node of a term that is read from left to right.
class LambdaDepth {
 public:
  explicit LambdaDepth(Memory memory) : pending_(memory) {}

  // Of the next node.
  uint32_t depth() const { return depth_; }
  // Whether the last node ended the term.
  bool done() const { return done_; }

  void Pass(LambdaNode node) {
    if (node.kind() == LambdaNode::kApply) {
      pending_.push_back(depth_);
    } else if (node.kind() == LambdaNode::kLambda) {
      ++depth_;
    } else if (pending_.empty()) {
      done_ = true;
    } else {
      depth_ = pending_.back();
      pending_.pop_back();
    }
  }

 private:
  std::pmr::vector<uint32_t> pending_;  // the depth of each argument to come
  uint32_t depth_ = 0;
  bool done_ = false;
};

}  // namespace lnf
