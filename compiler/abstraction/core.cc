#include "compiler/abstraction/core.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "runtime/memory/build.h"

namespace lnf {

CoreBuilder::CoreBuilder(Heap& heap, Memory memory)
    : heap_(heap),
      memory_(heap),
      cells_(memory != nullptr ? memory : &memory_),
      pending_(&memory_),
      done_(&memory_),
      built_(&memory_),
      lambdas_(&memory_),
      variable_names_(&memory_) {}

void CoreBuilder::Clear() {
  cells_.clear();
  variables_ = 0;
}

Core CoreBuilder::Add(const Cell& cell) {
  if (cells_.size() == kMaxCells) throw OutOfMemory("the compiled expression is too large");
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

Core CoreBuilder::ApplySimplified(Core function, Core argument) {
  if (!IsCall(function, known::kS, 1)) return Apply(function, argument);
  const Core f = Argument(function, 0), g = argument;
  if (IsCall(f, known::kK, 1)) {
    if (IsCall(g, known::kK, 1)) return Apply(known::kK, {Apply(Argument(f, 0), Argument(g, 0))});
    return g == Known(known::kI) ? Argument(f, 0) : Compose(Argument(f, 0), g);
  }
  if (!IsCall(g, known::kK, 1)) return Distribute(known::kS, known::kSPrime, f, g);
  if (f == Known(known::kI)) return Apply(known::kR, {Argument(g, 0)});
  return Distribute(known::kC, known::kCPrime, f, Argument(g, 0));
}

template <typename Rule>
Core CoreBuilder::Eliminate(Core variable, Core body, Rule rule) {
  const uint32_t number = at(variable).newest;
  const auto holds = [&](Core core) { return at(core).newest == number; };
  if (!holds(body)) return Apply(Known(known::kK), body);

  const auto take = [&](Core part) -> std::optional<Core> {
    if (!holds(part)) return std::nullopt;
    const Core last = done_.back();
    done_.pop_back();
    return last;
  };
  pending_.assign({{body, 0}});
  done_.clear();
  while (!pending_.empty()) {
    const Cell cell = at(pending_.back().first);
    if (cell.is_application && pending_.back().second++ == 0) {
      if (holds(cell.argument)) pending_.emplace_back(cell.argument, 0);
      if (holds(cell.function)) pending_.emplace_back(cell.function, 0);
      continue;
    }
    pending_.pop_back();
    if (cell.is_application) {
      const std::optional<Core> argument = take(cell.argument);
      done_.push_back(rule(cell, take(cell.function), argument));
    } else {
      done_.push_back(Known(known::kI));
    }
  }
  return done_.back();
}

Core CoreBuilder::Abstract(Core variable, Core body) {
  const Core result = Eliminate(
      variable, body, [&](const Cell& cell, std::optional<Core> f, std::optional<Core> g) {
        if (!f) return g == Known(known::kI) ? cell.function : Compose(cell.function, *g);
        if (!g) return Distribute(known::kC, known::kCPrime, *f, cell.argument);
        return Distribute(known::kS, known::kSPrime, *f, *g);
      });
  if (!keeps_lambdas_) return result;
  // The result may be an expression that stands elsewhere for itself.
  const Core own = Apply(Known(known::kI), result);
  lambdas_.emplace(own, std::pair(variable, body));
  return own;
}

Core CoreBuilder::AbstractPlainly(Core variable, Core body) {
  return Eliminate(variable, body,
                   [&](const Cell& cell, std::optional<Core> f, std::optional<Core> g) {
                     return Apply(known::kS, {f ? *f : Apply(known::kK, {cell.function}),
                                              g ? *g : Apply(known::kK, {cell.argument})});
                   });
}

void CoreBuilder::NameVariable(Core variable, std::string_view name) {
  if (keeps_lambdas_) variable_names_.emplace(variable, name);
}

LambdaTerm CoreBuilder::AsWritten(Core core, Memory memory,
                                  absl::FunctionRef<LambdaNode(Term, LambdaTerm&)> constant) const {
  LambdaTerm term(memory);
  std::pmr::vector<uint32_t> levels(variables_ + 1, memory);
  for (std::pmr::vector<std::pair<Core, uint32_t>> pending({{core, 0}}, memory);
       !pending.empty();) {
    const auto [next, depth] = pending.back();
    pending.pop_back();
    const Cell cell = at(next);
    if (const auto lambda = lambdas_.find(next); lambda != lambdas_.end()) {
      const auto [variable, body] = lambda->second;
      const auto name = variable_names_.find(variable);
      term.Add({LambdaNode::kLambda,
                name == variable_names_.end()
                    ? LambdaNode::kNoName
                    : term.Intern(absl::AsciiStrToLower(std::string(name->second)))});
      levels[at(variable).newest] = depth;
      pending.emplace_back(body, depth + 1);
    } else if (cell.is_application) {
      term.Add(LambdaNode::kApply);
      pending.emplace_back(cell.argument, depth);
      pending.emplace_back(cell.function, depth);
    } else {
      term.Add(cell.newest != 0 ? Index(depth - 1 - levels[cell.newest])
                                : constant(cell.constant, term));
    }
  }
  return term;
}

Core CoreBuilder::Abstract(std::span<const Core> variables, Core body) {
  for (size_t i = variables.size(); i-- > 0;) body = Abstract(variables[i], body);
  return body;
}

Term CoreBuilder::Build(Core core) {
  // An expression to build, or, with a count, the order to apply one term to that many after it.
  pending_.assign({{core, 0}});
  built_.clear();
  while (!pending_.empty()) {
    auto [next, count] = pending_.back();
    pending_.pop_back();
    if (count > 0) {
      const size_t head = built_.size() - count - 1;
      built_[head] = ApplyAsWritten(heap_, built_[head], Terms(built_).last(count));
      built_.resize(head + 1);
      continue;
    }
    if (!IsLeaf(next)) {
      const size_t order = pending_.size();
      pending_.emplace_back(next, 0);
      for (; !IsLeaf(next); next = at(next).function) pending_.emplace_back(at(next).argument, 0);
      pending_[order].second = pending_.size() - order - 1;
    }
    built_.push_back(at(next).constant);
  }
  return built_.back();
}

}  // namespace lnf
