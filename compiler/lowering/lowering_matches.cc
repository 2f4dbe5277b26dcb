// All that matches patterns inside an expression: λ, case and the comprehensions.
#include <optional>

#include "compiler/lowering/lowering.h"

namespace lnf {
namespace {

// A generator and the guards that follow it.
struct Loop {
  const Syntax& generator;
  std::span<const Syntax> guards;

  std::span<const Syntax> pattern() const { return generator.children().first(1); }
};

std::vector<Loop> LoopsOf(const Syntax& comprehension) {
  std::vector<Loop> loops;
  for (const Syntax& qualifier : comprehension.children().subspan(1)) {
    if (qualifier.kind() == Syntax::kGenerator) {
      loops.push_back({qualifier, {}});
    } else {
      loops.back().guards = {&loops.back().generator + 1, &qualifier + 1};
    }
  }
  return loops;
}

}  // namespace

Desugarer::Tests Desugarer::Match(std::span<const Syntax> patterns,
                                  std::span<const Core> subjects) {
  Tests tests;
  std::vector<Core> unmatched(subjects.rbegin(), subjects.rend());
  for (const PatternNode& node : Flatten(patterns)) {
    const Core subject = unmatched.back();
    unmatched.pop_back();
    if (node.binds()) Mean(*node.leaf, subject);
    if (node.kind == PatternNode::kAnything) continue;
    std::vector<Core> fields(node.count);
    for (Core& field : fields) field = core_.Variable();
    unmatched.insert(unmatched.end(), fields.rbegin(), fields.rend());
    tests.push_back({core_.Leaf(AtomOf(node)), subject, std::move(fields)});
  }
  return tests;
}

// A-S c n (λ fields. body) subject
Core Desugarer::Guard(const Tests& tests, Core body) {
  for (auto test = tests.rbegin(); test != tests.rend(); ++test) {
    body = core_.Apply(known::kApplyFields, {test->head, core_.Integer(std::ssize(test->fields)),
                                             core_.Abstract(test->fields, body), test->subject});
  }
  return body;
}

// A-S-E c n (A-S c n (λ fields. body) subject) otherwise subject
Core Desugarer::Guard(const Tests& tests, Core body, Core otherwise) {
  for (auto test = tests.rbegin(); test != tests.rend(); ++test) {
    if (!test->fields.empty()) body = Guard({*test}, body);
    body = core_.Apply(known::kTestFields, {test->head, core_.Integer(std::ssize(test->fields)),
                                            body, otherwise, test->subject});
  }
  return body;
}

Core Desugarer::LowerRows(std::span<const Syntax> rows, std::span<const Core> subjects) {
  std::optional<Core> later;  // what the rows after this one come to
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
    const Core shared = core_.Variable();
    const Tests tests = Match(row->patterns(), subjects);
    const Core body = Lower(row->back());
    if (!later) {
      later = Guard(tests, body);
    } else if (tests.size() <= 1 || core_.IsLeaf(*later)) {
      later = Guard(tests, body, *later);
    } else {
      later = Close({{shared, *later}}, Guard(tests, body, shared));
    }
  }
  return *later;
}

// λ x... . body, or with many parameters λ x... . (λ tuple. body) (TUPLE x...)
Core Desugarer::Function(size_t arity, absl::FunctionRef<Core(std::span<const Core>)> body) {
  std::vector<Core> parameters(arity);
  for (Core& parameter : parameters) parameter = core_.Variable();
  if (arity <= kMaxSeparate) return core_.Abstract(parameters, body(parameters));
  const Core tuple = core_.Variable();
  std::vector<Core> fields(arity);
  for (size_t i = 0; i < arity; ++i) fields[i] = Select(i, tuple);
  const Core function = core_.Abstract(tuple, body(fields));
  return core_.Abstract(parameters, core_.Apply(function, Tuple(parameters)));
}

Core Desugarer::LowerFunction(std::span<const Syntax* const> variables, const Syntax& body) {
  return Function(variables.size(), [&](std::span<const Core> parameters) {
    for (size_t i = 0; i < variables.size(); ++i) Mean(*variables[i], parameters[i]);
    return Lower(body);
  });
}

Core Desugarer::LowerLambda(const Syntax& lambda) {
  return Function(lambda[0].patterns().size(), [&](std::span<const Core> parameters) {
    return LowerRows(lambda.children(), parameters);
  });
}

Core Desugarer::LowerCase(const Syntax& expression) {
  Lets lets;
  const Core subject = Share(Lower(expression[0]), lets);
  return Close(lets, LowerRows(expression.children().subspan(1), {&subject, 1}));
}

Core Desugarer::LowerGuards(std::span<const Syntax> guards) {
  if (guards.empty()) return core_.Known(known::kTrue);
  return LowerChain(known::kAnd, guards.first(guards.size() - 1), Lower(guards.back()));
}

// [t | p ε list; guard] is RREDUCE (λ (p rest) (IF guard [t•rest] rest)) [] list. An inner loop
// takes the place of [t•rest] and ends in `rest`, so only the result's own cells are built.
Core Desugarer::LowerComprehension(const Syntax& comprehension) {
  struct Level {
    Core list, item, rest;
    Tests tests;
    std::optional<Core> guard;
  };
  std::vector<Level> levels;
  for (const Loop& loop : LoopsOf(comprehension)) {
    Level& level = levels.emplace_back();
    level.list = Lower(loop.generator[1]);
    level.item = core_.Variable();
    level.rest = core_.Variable();
    level.tests = Match(loop.pattern(), {&level.item, 1});
    if (!loop.guards.empty()) level.guard = LowerGuards(loop.guards);
  }
  Core result = core_.Apply(known::kPair, {Lower(comprehension[0]), levels.back().rest});
  for (size_t i = levels.size(); i-- > 0;) {
    const Level& level = levels[i];
    if (level.guard) result = core_.Apply(known::kIf, {*level.guard, result, level.rest});
    result = core_.Abstract(level.rest, Guard(level.tests, result, level.rest));
    const Core end = i == 0 ? core_.Known(known::kNil) : levels[i - 1].rest;
    result = core_.Apply(known::kRreduce, {core_.Abstract(level.item, result), end, level.list});
  }
  return result;
}

// {t | p ε list; guard} is MKSET (MAP (λ p t) (FILTER (λ p guard) list)), with FLATMAP for MAP in
// all loops but the innermost.
Core Desugarer::LowerZfSet(const Syntax& set) {
  struct Level {
    Core list, item;
    Tests tests;
  };
  std::vector<Level> levels;
  for (const Loop& loop : LoopsOf(set)) {
    Level& level = levels.emplace_back();
    level.list = Lower(loop.generator[1]);
    const Core candidate = core_.Variable();
    if (const Tests tests = Match(loop.pattern(), {&candidate, 1});
        !tests.empty() || !loop.guards.empty()) {
      const Core wanted = Guard(tests, LowerGuards(loop.guards), core_.Known(known::kFalse));
      level.list = core_.Apply(known::kFilter, {core_.Abstract(candidate, wanted), level.list});
    }
    level.item = core_.Variable();
    level.tests = Match(loop.pattern(), {&level.item, 1});
  }
  Core result = Lower(set[0]);
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    result = core_.Apply(level == levels.rbegin() ? known::kMap : known::kFlatmap,
                         {core_.Abstract(level->item, Guard(level->tests, result)), level->list});
  }
  return core_.Apply(known::kMkset, {result});
}

}  // namespace lnf
