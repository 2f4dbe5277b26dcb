#include "compiler/abstraction/core.h"

#include <algorithm>
#include <utility>

#include "runtime/memory/build.h"

namespace lnf {

CoreBuilder::CoreBuilder(Heap& heap) : heap_(heap) {}

Core CoreBuilder::Add(const Cell& cell) {
  // Abstraction can square an expression's size, so it answers to the memory limit.
  if (cells_.size() == cells_.capacity()) {
    const size_t capacity = std::max<size_t>(64, 2 * cells_.size());
    if (capacity > kMaxCells) throw OutOfMemory("the compiled expression is too large");
    if (capacity > kUncountedCells) heap_.Require((cells_.size() + capacity) * sizeof(Cell));
    cells_.reserve(capacity);
  }
  cells_.push_back(cell);
  return static_cast<Core>(known::kCount + cells_.size() - 1);
}

CoreBuilder::Cell CoreBuilder::at(Core core) const {
  const auto index = static_cast<uint32_t>(core);
  return index < known::kCount ? Cell{.constant = Term::Symbol(index)}
                               : cells_[index - known::kCount];
}

Core CoreBuilder::Leaf(Term term) {
  if (term.IsSymbol() && term.symbol() < known::kCount) return Core{term.symbol()};
  return Add({.constant = term});
}

Core CoreBuilder::Variable() { return Add({.newest = ++variables_}); }

Core CoreBuilder::Apply(Core function, Core argument) {
  return Add({.function = function,
              .argument = argument,
              .newest = std::max(at(function).newest, at(argument).newest),
              .is_application = true});
}

Core CoreBuilder::Apply(Core function, std::initializer_list<Core> arguments) {
  for (const Core argument : arguments) function = Apply(function, argument);
  return function;
}

bool CoreBuilder::IsCall(Core core, known::Id head, int count) const {
  for (; count > 0; --count) {
    if (IsLeaf(core)) return false;
    core = at(core).function;
  }
  return core == Known(head);
}

// B f (B g h) = NB^ f g h
Core CoreBuilder::Compose(Core f, Core g) {
  if (!IsCall(g, known::kB, 2)) return Apply(known::kB, {f, g});
  return Apply(known::kNbPrime, {f, Argument(g, 1), Argument(g, 0)});
}

// S (B k f) g = S^ k f g, and likewise for C
Core CoreBuilder::Distribute(known::Id plain, known::Id primed, Core f, Core g) {
  if (IsCall(f, known::kB, 2)) return Apply(primed, {Argument(f, 1), Argument(f, 0), g});
  if (IsCall(f, known::kNbPrime, 3)) {
    return Apply(primed, {Argument(f, 2), Apply(known::kB, {Argument(f, 1), Argument(f, 0)}), g});
  }
  return Apply(plain, {f, g});
}

Core CoreBuilder::Argument(Core call, int from_end) const {
  for (; from_end > 0; --from_end) call = at(call).function;
  return at(call).argument;
}

Core CoreBuilder::Abstract(Core variable, Core body) {
  const uint32_t number = at(variable).newest;
  const auto holds = [&](Core core) { return at(core).newest == number; };
  if (!holds(body)) return Apply(Known(known::kK), body);

  // A post-order walk of the applications that hold the variable.
  std::vector<std::pair<Core, bool>> pending = {{body, false}};
  std::vector<Core> done;
  const auto take = [&] {
    const Core last = done.back();
    done.pop_back();
    return last;
  };
  while (!pending.empty()) {
    const auto [core, visited] = pending.back();
    const Cell cell = at(core);
    if (cell.is_application && !visited) {
      pending.back().second = true;
      if (holds(cell.argument)) pending.emplace_back(cell.argument, false);
      if (holds(cell.function)) pending.emplace_back(cell.function, false);
      continue;
    }
    pending.pop_back();
    if (!cell.is_application) {
      done.push_back(Known(known::kI));
    } else if (!holds(cell.function)) {
      const Core argument = take();
      done.push_back(argument == Known(known::kI) ? cell.function
                                                  : Compose(cell.function, argument));
    } else if (!holds(cell.argument)) {
      done.push_back(Distribute(known::kC, known::kCPrime, take(), cell.argument));
    } else {
      const Core argument = take();
      done.push_back(Distribute(known::kS, known::kSPrime, take(), argument));
    }
  }
  return done.back();
}

Core CoreBuilder::Abstract(std::span<const Core> variables, Core body) {
  for (size_t i = variables.size(); i-- > 0;) body = Abstract(variables[i], body);
  return body;
}

Term CoreBuilder::Build(Core core) {
  // An expression to build, or, with a count, the order to apply one term to that many after it.
  std::vector<std::pair<Core, size_t>> pending = {{core, 0}};
  std::vector<Term> built;
  while (!pending.empty()) {
    auto [next, count] = pending.back();
    pending.pop_back();
    if (count > 0) {
      const size_t head = built.size() - count - 1;
      built[head] = ApplyAsWritten(heap_, built[head], Terms(built).last(count));
      built.resize(head + 1);
      continue;
    }
    if (!IsLeaf(next)) {
      const size_t order = pending.size();
      pending.emplace_back(next, 0);
      for (; !IsLeaf(next); next = at(next).function) pending.emplace_back(at(next).argument, 0);
      pending[order].second = pending.size() - order - 1;
    }
    built.push_back(at(next).constant);
  }
  return built.back();
}

}  // namespace lnf
