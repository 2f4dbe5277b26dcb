#include "stdlib/logic/tables/cycles.h"

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/memory/build.h"
#include "runtime/memory/hash_table.h"
#include "stdlib/core/show.h"

namespace lnf::logic {
namespace {

constexpr size_t kMostShown = 8;   // goals of a cycle
constexpr size_t kMostBytes = 80;  // of each
constexpr int kMostParts = 100;

// A frozen term as an ordinary one. Variable n is `values[n]`, if there is such a one.
Term Readable(Heap& heap, const Workspace& workspace, Term frozen, Terms values, int& budget) {
  if (!workspace.IsOpen(frozen)) return frozen;
  const Terms parts = Arguments(frozen);
  if (parts.size() <= 1) {
    const size_t number = parts.empty() ? frozen.payload() : parts[0].small();
    if (number < values.size() && !workspace.IsOpen(values[number])) return values[number];
    return Term::Numbered(number + 1);
  }
  if (--budget < 0) return heap.symbols().Constructor("…");
  std::vector<Term> terms;
  for (const Term part : parts) terms.push_back(Readable(heap, workspace, part, values, budget));
  return Apply(heap, terms[0], Terms(terms).subspan(1));
}

// The table's call, with its variables as in the row if there is one.
Term GoalOf(Heap& heap, const Workspace& workspace, const Table& table, uint32_t row) {
  const Terms values = row == kNoRow ? Terms() : table[row];
  std::vector<Term> arguments;
  int budget = kMostParts;
  for (const Term argument : Arguments(table.call())) {
    arguments.push_back(Readable(heap, workspace, argument, values, budget));
  }
  return arguments.empty() ? table.call() : Apply(heap, Head(table.call()), arguments);
}

struct Link {
  const Table* table;
  uint32_t row;
  bool is_negated;  // by the link before
};

Term StuckAround(Heap& heap, const Workspace& workspace, Link subject, std::string reason,
                 std::span<const Link> cycle) {
  const auto show = [&](const Link& link, bool is_negated) {
    const Term goal = GoalOf(heap, workspace, *link.table, link.row);
    const std::string text = ShowTerm(heap, goal, kMostBytes);
    return is_negated ? "NOT (" + text + ")" : text;
  };
  reason += ": " + show(cycle[0], false);
  for (size_t i = 1; i <= cycle.size(); ++i) {
    if (i == kMostShown && i + 1 < cycle.size()) {
      reason += " → … (" + std::to_string(cycle.size() - i) + " more)";
      i = cycle.size();
    }
    const Link& link = cycle[i % cycle.size()];
    reason += " → " + show(link, link.is_negated);
  }
  const Term goal = GoalOf(heap, workspace, *subject.table, subject.row);
  return Stuck(heap, Head(goal), Arguments(goal), reason);
}

}  // namespace

Term StuckCall(Heap& heap, const Workspace& workspace, const Table& table,
               std::string_view reason) {
  const Term goal = GoalOf(heap, workspace, table, kNoRow);
  return Stuck(heap, Head(goal), Arguments(goal), reason);
}

Term UndefinedGoal(Heap& heap, const Workspace& workspace, Literal literal) {
  std::vector<Link> path;
  HashMap<std::pair<const Table*, uint32_t>, size_t> places;
  // A negated goal's own table has no name to show, so its sign passes to the next.
  for (bool is_negated = false;;) {
    const Table& table = *literal.table;
    const uint32_t row = literal.is_negative() ? 0 : literal.row;
    is_negated |= literal.is_negative();
    literal = table.cause(row);
    if (!table.call()) continue;
    const auto [place, is_new] = places.try_emplace({&table, row}, path.size());
    if (is_new) {
      path.push_back({&table, row, std::exchange(is_negated, false)});
      continue;
    }
    path[place->second].is_negated = is_negated;
    return StuckAround(heap, workspace, path[0],
                       "it is neither true nor false, because of a cycle through negation",
                       std::span(path).subspan(place->second));
  }
}

Term CircularGoal(Heap& heap, const Workspace& workspace, std::span<const Table* const> cycle) {
  const std::string reason = "it needs a set or a function that needs it in turn";
  std::vector<Link> links;
  for (const Table* table : cycle) {
    if (table->call()) links.push_back({table, kNoRow, false});
  }
  if (!links.empty()) return StuckAround(heap, workspace, links[0], reason, links);
  const Term identity = Atom(known::kI);
  return Stuck(heap, Atom(known::kY), {&identity, 1}, "the value depends on itself");
}

}  // namespace lnf::logic
