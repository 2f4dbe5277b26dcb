#include "stdlib/logic/table_demand.h"

#include <algorithm>
#include <ranges>

namespace lnf::logic {
namespace {

// The leaves that are awaited at once.
constexpr size_t kFew = 16;

}  // namespace

bool TableDemand::WakeSleepers(Turns& turns) {
  return std::erase_if(sleepers_, [&](const Sleeper& sleeper) {
           if (sleeper.has_news()) turns.Enqueue(*sleeper.branch);
           return sleeper.has_news();
         }) != 0;
}

std::span<Branch* const> TableDemand::FirstFew() const {
  return std::span(blocked_).last(std::min(blocked_.size(), kFew));
}

std::vector<Term> TableDemand::Leaves(bool only_first) const {
  std::vector<Term> leaves;
  for (const Branch* branch : std::views::reverse(FirstFew())) {
    leaves.push_back(branch->store.Leaf(branch->blocker));
    if (only_first) break;
  }
  return leaves;
}

// Another search may have unblocked a branch meanwhile.
bool TableDemand::Unblock(Redex& r, TablePool& pool) {
  const size_t before = blocked_.size();
  for (size_t i = before; i > 0 && blocked_.size() - i < kFew;) {
    Branch& branch = *blocked_[--i];
    if (branch.blocker != kNone) {
      if (!r.Poll(branch.store.Leaf(branch.blocker)).IsReduced()) continue;
      pool.Unblock(branch);
    }
    blocked_.erase(blocked_.begin() + static_cast<ptrdiff_t>(i));
  }
  return blocked_.size() != before;
}

void TableDemand::Postpone(TablePool& pool, uint64_t steps) {
  if (blocked_.empty()) return;
  if (blocked_.back()->blocker != kNone) pool.Neglect(*blocked_.back(), steps);
  std::rotate(blocked_.begin(), blocked_.end() - 1, blocked_.end());
}

size_t TableDemand::FindBlocked(bool all) {
  blocked_.clear();
  std::vector<Table*> tables;
  const auto visit = [&](Table* table) {
    if (table->is_complete() || table->progress().visit != 0) return;
    tables.push_back(table);
    table->progress().visit = 1;
  };
  for (const Sleeper& sleeper : sleepers_) visit(sleeper.table);
  size_t work = 0;
  for (size_t next = 0; next < tables.size() && (all || blocked_.empty()); ++next) {
    const Progress& progress = tables[next]->progress();
    blocked_.insert(blocked_.end(), progress.busy.begin(), progress.busy.end());
    std::ranges::for_each(progress.needs, visit);
    work += 1 + progress.needs.size();
  }
  for (Table* table : tables) table->progress().visit = 0;
  // Other ones come first each time.
  if (all && blocked_.size() > kFew) {
    std::ranges::rotate(
        blocked_, blocked_.begin() + static_cast<ptrdiff_t>(++walks_ * kFew % blocked_.size()));
  }
  return work;
}

void TableDemand::Neglect(Turns& turns, TablePool& pool, uint64_t steps) {
  // One that has been split may have lost the choice point at which it slept.
  std::erase_if(sleepers_, [&](const Sleeper& sleeper) {
    if (turns.Neglect(*sleeper.branch, steps) == 0) return false;
    turns.Enqueue(*sleeper.branch);
    return true;
  });
  for (Branch* branch : FirstFew()) {
    if (branch->blocker != kNone) pool.Neglect(*branch, steps);
  }
}

}  // namespace lnf::logic
