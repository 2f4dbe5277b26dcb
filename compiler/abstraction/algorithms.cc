#include "compiler/abstraction/algorithms.h"

#include <algorithm>
#include <string>

#include "compiler/abstraction/core.h"
#include "compiler/abstraction/level_sets.h"
#include "runtime/memory/build.h"

namespace lnf {
namespace {

Core LeafOf(CoreBuilder& core, LambdaNode node, Terms constants) {
  return core.Leaf(node.kind() == LambdaNode::kName ? constants[node.value()]
                                                    : Term::Symbol(node.value()));
}

Term AbstractEach(Heap& heap, const LambdaTerm& term, Terms constants,
                  Core (CoreBuilder::*abstract)(Core, Core)) {
  CoreBuilder core(heap, term.memory());
  std::pmr::vector<Core> variables(term.memory());
  const auto variable = [&](uint32_t level) {
    while (variables.size() <= level) variables.push_back(core.Variable());
    return variables[level];
  };
  return core.Build(Fold(
      term,
      [&](LambdaNode node, uint32_t depth) {
        return node.kind() == LambdaNode::kVariable ? variable(depth - 1 - node.value())
                                                    : LeafOf(core, node, constants);
      },
      [&](LambdaNode, uint32_t depth, Core body) {
        return (core.*abstract)(variable(depth), body);
      },
      [&](Core function, Core argument) { return core.Apply(function, argument); }));
}

uint32_t GreatestDepth(const LambdaTerm& term) {
  uint32_t greatest = 0;
  LambdaDepth walk(term.memory());
  for (const LambdaNode node : term.nodes()) {
    walk.Pass(node);
    greatest = std::max(greatest, walk.depth());
  }
  return greatest;
}

// A subterm is a closed combination that takes its free variables, the outermost first.
class BulkAbstractor {
 public:
  BulkAbstractor(Heap& heap, const LambdaTerm& term)
      : heap_(heap),
        term_(term),
        core_(heap, term.memory()),
        sets_(GreatestDepth(term), term.memory()),
        stretches_(term.memory()) {}

  Term Abstract(Terms constants) {
    const Open whole = Fold(
        term_,
        [&](LambdaNode node, uint32_t depth) {
          if (node.kind() != LambdaNode::kVariable) return Open{LeafOf(core_, node, constants)};
          return Open{kI, sets_.Single(depth - 1 - node.value())};
        },
        [&](LambdaNode, uint32_t depth, Open body) { return Lambda(depth, body); },
        [&](Open function, Open argument) { return Apply(function, argument); });
    return core_.Build(whole.combination);
  }

 private:
  using Stretch = LevelSets::Stretch;

  static constexpr Core kI{known::kI};

  struct Open {
    Core combination;
    LevelSets::Set variables{};
  };

  Open Lambda(uint32_t level, Open body) {
    const uint32_t count = sets_.Count(body.variables);
    const LevelSets::Set outer = sets_.Without(body.variables, level);
    if (sets_.Count(outer) < count) return {body.combination, outer};
    return {Under(Core{known::kK}, body.combination, count), outer};
  }

  // From the innermost variable out, each stretch that goes to the same side or sides gets one bulk
  // combinator.
  Open Apply(Open function, Open argument) {
    constexpr known::Id kRoutes[] = {known::kC, known::kB, known::kS};  // by Stretch::Side
    uint32_t left = sets_.Count(function.variables), right = sets_.Count(argument.variables);
    const LevelSets::Set all = sets_.Union(function.variables, argument.variables, stretches_);
    Core combination = function.combination;
    for (const auto [side, count] : stretches_) {
      // B f I is f, by η.
      if (side == Stretch::kRight && right == 1 && argument.combination == kI) {
        return {combination, all};
      }
      if (side != Stretch::kRight) left -= count;
      if (side != Stretch::kLeft) right -= count;
      combination = Under(Bulk(kRoutes[side], count), combination, left);
    }
    return {core_.Apply(combination, argument.combination), all};
  }

  // The combination of a closed function applied to a subterm with so many free variables.
  Core Under(Core function, Core combination, uint32_t count) {
    if (count == 0) return core_.Apply(function, combination);
    if (count == 1 && combination == kI) return function;
    return core_.Apply(Bulk(known::kB, count), {function, combination});
  }

  Core Bulk(known::Id single, uint32_t count) {
    if (count == 1) return Core{single};
    Symbols& symbols = heap_.symbols();
    return core_.Leaf(
        symbols.Constructor(std::string(symbols[single].name) + std::to_string(count)));
  }

  Heap& heap_;
  const LambdaTerm& term_;
  CoreBuilder core_;
  LevelSets sets_;
  std::pmr::vector<Stretch> stretches_;
};

}  // namespace

Term AbstractPlainly(Heap& heap, const LambdaTerm& term, Terms constants) {
  return AbstractEach(heap, term, constants, &CoreBuilder::AbstractPlainly);
}

Term AbstractByTurner(Heap& heap, const LambdaTerm& term, Terms constants) {
  return AbstractEach(heap, term, constants, &CoreBuilder::Abstract);
}

Term AbstractByKiselyov(Heap& heap, const LambdaTerm& term, Terms constants) {
  return BulkAbstractor(heap, term).Abstract(constants);
}

}  // namespace lnf
