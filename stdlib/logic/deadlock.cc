#include "stdlib/logic/deadlock.h"

#include <algorithm>

#include "runtime/memory/hash_table.h"
#include "stdlib/logic/proof_search.h"

namespace lnf::logic {
namespace {

// Walks breadth first over tables and searches. Each of its steps says whether all is still
// blocked.
class WaitGraph {
 public:
  WaitGraph(Redex& r, const SleepingSearches& sleeping) : r_(r), sleeping_(sleeping) {}

  Deadlock Walk(const ProofSearch& root) {
    parties_.push_back({&root, nullptr, 0});
    seen_.insert(&root);
    Deadlock deadlock{.is_total = true, .cycle = {}};
    for (; deadlock.is_total && current_ < parties_.size(); ++current_) {
      const Party party = parties_[current_];
      deadlock.is_total = party.search != nullptr ? Follow(*party.search) : Follow(*party.table);
    }
    deadlock.steps = steps_;
    for (size_t i = last_; deadlock.is_total && i != 0; i = parties_[i].before) {
      if (parties_[i].table != nullptr) deadlock.cycle.push_back(parties_[i].table);
    }
    // The table whose function started the search comes first.
    if (!deadlock.cycle.empty()) std::reverse(deadlock.cycle.begin() + 1, deadlock.cycle.end());
    return deadlock;
  }

 private:
  struct Party {
    const ProofSearch* search;
    const Table* table;
    size_t before;  // which waits for it
  };

  void Reach(const ProofSearch* search, const Table* table) {
    ++steps_;
    if (search == parties_[0].search && last_ == 0) last_ = current_;
    const void* const party = search != nullptr ? static_cast<const void*>(search) : table;
    if (seen_.insert(party).second) parties_.push_back({search, table, current_});
  }

  bool Follow(const Branch& branch) {
    if (branch.blocker == kNone || branch.store.has_alternative()) return false;
    const Term leaf = r_.Poll(branch.store.Leaf(branch.blocker));
    if (!leaf.Is(Kind::kBlackhole)) return false;
    const uint32_t process = r_.ProcessBehind(leaf);
    const ProofSearch* search =
        process == r_.process() ? parties_[0].search : sleeping_.In(process);
    if (search != nullptr) Reach(search, nullptr);
    return search != nullptr;
  }

  bool Follow(const ProofSearch& search) {
    for (const TableDemand::Sleeper& sleeper : search.demand().sleepers()) {
      if (sleeper.has_news() || sleeper.branch->store.has_alternative()) return false;
      Reach(nullptr, sleeper.table);
    }
    const Turns& turns = search.turns();
    return (turns.current() == nullptr || Follow(*turns.current())) &&
           std::ranges::all_of(turns.queue(), [this](const Branch* each) { return Follow(*each); });
  }

  bool Follow(const Table& table) {
    const Progress& progress = table.progress();
    if (progress.active != progress.busy.size() || progress.is_suspect) return false;
    for (const Table* need : progress.needs) {
      if (!need->is_complete()) Reach(nullptr, need);
    }
    return std::ranges::all_of(progress.busy, [this](const Branch* each) { return Follow(*each); });
  }

  Redex& r_;
  const SleepingSearches& sleeping_;
  std::vector<Party> parties_;
  HashSet<const void*> seen_;
  size_t current_ = 0;
  size_t last_ = 0;  // the first that was found to wait for the root
  size_t steps_ = 0;
};

}  // namespace

Deadlock FindDeadlock(Redex& r, const SleepingSearches& sleeping, const ProofSearch& search) {
  return WaitGraph(r, sleeping).Walk(search);
}

}  // namespace lnf::logic
