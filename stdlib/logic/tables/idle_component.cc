#include "stdlib/logic/tables/idle_component.h"

#include <algorithm>
#include <cstddef>

#include "absl/container/inlined_vector.h"

namespace lnf::logic {

// Tarjan's algorithm, up to its first component. Until then all that it has seen is on its stack.
IdleComponent FindIdleComponent(Table& root, int64_t most_steps) {
  struct Step {
    Table* table;
    size_t next_need;
    uint32_t lowest;  // the earliest visit that it reaches
  };
  IdleComponent found;
  absl::InlinedVector<Table*, 8> seen;
  absl::InlinedVector<Step, 8> path;
  const auto enter = [&](Table& table) {
    if (table.progress().active != 0) return false;
    seen.push_back(&table);
    table.progress().visit = seen.size();
    path.push_back({&table, 0, table.progress().visit});
    return true;
  };
  for (bool is_idle = enter(root); is_idle;) {
    Step& step = path.back();
    Progress& progress = step.table->progress();
    if (step.next_need == progress.needs.size()) {
      if (step.lowest == progress.visit) {
        found.tables.assign(seen.begin() + progress.visit - 1, seen.end());
        break;
      }
      const uint32_t lowest = step.lowest;
      path.pop_back();
      path.back().lowest = std::min(path.back().lowest, lowest);
      continue;
    }
    Table*& need = progress.needs[step.next_need];
    if (need->is_complete()) {
      step.table->Report(need->problem());
      need = progress.needs.back();
      progress.needs.pop_back();
      continue;
    }
    found.has_given_up = ++found.steps > most_steps;
    if (found.has_given_up) break;
    ++step.next_need;
    if (const uint32_t visit = need->progress().visit; visit != 0) {
      step.lowest = std::min(step.lowest, visit);
    } else {
      is_idle = enter(*need);
    }
  }
  for (Table* table : seen) table->progress().visit = 0;
  return found;
}

}  // namespace lnf::logic
