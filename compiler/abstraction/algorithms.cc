#include "compiler/abstraction/algorithms.h"

#include <algorithm>
#include <string>
#include <utility>

#include "compiler/abstraction/core.h"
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

// A subterm is a closed combination that takes its free variables, the outermost first.
class BulkAbstractor {
 public:
  BulkAbstractor(Heap& heap, Memory memory) : heap_(heap), core_(heap, memory), memory_(memory) {}

  Term Abstract(const LambdaTerm& term, Terms constants) {
    const Open whole = Fold(
        term,
        [&](LambdaNode node, uint32_t depth) {
          if (node.kind() != LambdaNode::kVariable) return Closed(LeafOf(core_, node, constants));
          const uint32_t level = depth - 1 - node.value();
          return Open{kI, Runs({{level, level + 1}}, memory_), 1};
        },
        [&](LambdaNode, uint32_t depth, Open body) { return Lambda(depth, std::move(body)); },
        [&](Open function, Open argument) { return Apply(function, argument); });
    return core_.Build(whole.combination);
  }

 private:
  static constexpr Core kI{known::kI};

  // Consecutive levels.
  struct Run {
    uint32_t begin, end;
  };
  using Runs = std::pmr::vector<Run>;

  struct Open {
    // Of the innermost variable, plus one.
    uint32_t end() const { return runs.empty() ? 0 : runs.back().end; }
    void DropDownTo(uint32_t level) {
      count -= runs.back().end - level;
      runs.back().end = level;
      if (runs.back().begin == level) runs.pop_back();
    }

    Core combination;
    Runs runs;  // of its free variables, in order
    uint32_t count;
  };

  Open Closed(Core combination) const { return {combination, Runs(memory_), 0}; }

  Open Lambda(uint32_t level, Open body) {
    if (body.end() == level + 1) {
      body.DropDownTo(level);
    } else {
      body.combination = Under(Core{known::kK}, body);
    }
    return body;
  }

  // From the innermost variable out, each stretch that goes to the same side or sides gets one bulk
  // combinator.
  Open Apply(Open& function, Open& argument) {
    Open result = Closed(kI);
    bool finished = false;
    while (!finished && function.count + argument.count > 0) {
      const known::Id route = Route(function, argument);
      const uint32_t before = result.count;
      while (function.count + argument.count > 0 && Route(function, argument) == route) {
        TakeStretch(route, function, argument, result);
      }
      const uint32_t count = result.count - before;
      // B f I is f, by η.
      finished =
          route == known::kB && count == 1 && argument.count == 0 && argument.combination == kI;
      if (!finished) function.combination = Under(Bulk(route, count), function);
    }
    result.combination =
        finished ? function.combination : core_.Apply(function.combination, argument.combination);
    std::ranges::reverse(result.runs);
    return finished ? Join(function, result) : std::move(result);
  }

  static known::Id Route(const Open& function, const Open& argument) {
    if (function.end() == argument.end()) return known::kS;
    return function.end() > argument.end() ? known::kC : known::kB;
  }

  // Moves the innermost consecutive variables to `result`, whose runs are in reverse.
  static void TakeStretch(known::Id route, Open& function, Open& argument, Open& result) {
    const uint32_t end = std::max(function.end(), argument.end());
    const uint32_t begin =
        std::max(route == known::kB ? function.end() : function.runs.back().begin,
                 route == known::kC ? argument.end() : argument.runs.back().begin);
    if (route != known::kB) function.DropDownTo(begin);
    if (route != known::kC) argument.DropDownTo(begin);
    result.count += end - begin;
    if (!result.runs.empty() && result.runs.back().begin == end) {
      result.runs.back().begin = begin;
    } else {
      result.runs.push_back({begin, end});
    }
  }

  // The combination of `inner`, with the variables of both.
  static Open Join(Open& outer, const Open& inner) {
    for (const Run run : inner.runs) {
      if (!outer.runs.empty() && outer.end() == run.begin) {
        outer.runs.back().end = run.end;
      } else {
        outer.runs.push_back(run);
      }
    }
    return {inner.combination, std::move(outer.runs), outer.count + inner.count};
  }

  // The combination of a closed function applied to the subterm.
  Core Under(Core function, const Open& open) {
    if (open.count == 0) return core_.Apply(function, open.combination);
    if (open.count == 1 && open.combination == kI) return function;
    return core_.Apply(Bulk(known::kB, open.count), {function, open.combination});
  }

  Core Bulk(known::Id single, uint32_t count) {
    if (count == 1) return Core{single};
    Symbols& symbols = heap_.symbols();
    return core_.Leaf(
        symbols.Constructor(std::string(symbols[single].name) + std::to_string(count)));
  }

  Heap& heap_;
  CoreBuilder core_;
  Memory memory_;
};

}  // namespace

Term AbstractPlainly(Heap& heap, const LambdaTerm& term, Terms constants) {
  return AbstractEach(heap, term, constants, &CoreBuilder::AbstractPlainly);
}

Term AbstractByTurner(Heap& heap, const LambdaTerm& term, Terms constants) {
  return AbstractEach(heap, term, constants, &CoreBuilder::Abstract);
}

Term AbstractByKiselyov(Heap& heap, const LambdaTerm& term, Terms constants) {
  return BulkAbstractor(heap, term.memory()).Abstract(term, constants);
}

}  // namespace lnf
