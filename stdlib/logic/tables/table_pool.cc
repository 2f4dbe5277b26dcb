#include "stdlib/logic/tables/table_pool.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "stdlib/logic/tables/idle_component.h"
#include "stdlib/logic/tables/well_founded.h"

namespace lnf::logic {
namespace {

// With less, most tasks would need a branch of their own at once.
constexpr uint64_t kLeastSlice = 64;
// A branch that leaves one proof after another waiting for a table's end gives way to that table.
constexpr int64_t kTurnLostByWaiting = 256;
// The steps that any check for a complete component may take, whatever the allowance.
constexpr int64_t kFreeCheck = 16;
// In rows.
constexpr uint32_t kLargeTable = 8192;
constexpr size_t kMostHeld = 32;

}  // namespace

TablePool& TablePool::Root() {
  TablePool* root = this;
  while (root->merged_into_ != nullptr) root = root->merged_into_;
  for (TablePool* pool = this; pool != root;) pool = std::exchange(pool->merged_into_, root);
  return *root;
}

void TablePool::Absorb(TablePool& other) {
  assert(&other != this && merged_into_ == nullptr && other.merged_into_ == nullptr);
  Touch();
  other.Touch();
  other.merged_into_ = this;
  Pour(other.tables_, tables_);
  Pour(other.kept_, kept_);
  Pour(other.suspects_, suspects_);
  Pour(other.deferred_, deferred_);
  turns_.Absorb(other.turns_);
  agenda_.Absorb(other.agenda_);
  incomplete_ += other.incomplete_;
  blocked_ += other.blocked_;
  allowance_ += other.allowance_;
}

void TablePool::Adopt(Table& table) {
  Touch();
  table.progress().pool = this;
  table.progress().serial = ++workspace_.table_serial;
  tables_.push_back(table.term());
  ++incomplete_;
  workspace_.growth += table.Bytes();
}

void TablePool::Start(Table& table) {
  Adopt(table);
  table.progress().active = 1;
  agenda_.AddStart(table);
}

void TablePool::Start(Table& table, Store& store, Word frame) {
  Progress& progress = table.progress();
  progress.consumers.push_back({&table, progress.snapshots.Save(store, workspace_, frame, kNone)});
  Adopt(table);
  Wake(table, 0);
}

void TablePool::Depend(Table& owner, Table& table) {
  std::vector<Table*>& needs = owner.progress().needs;
  if (&owner == &table || (!needs.empty() && needs.back() == &table)) return;
  owner.Touch();
  table.Touch();
  needs.push_back(&table);
  table.progress().dependents.push_back(&owner);
}

void TablePool::Suspend(Table& owner, Table& table, Store& store, Word frame, uint32_t cursor,
                        uint32_t* sleepers) {
  assert(!table.is_complete() && &Of(table) == this);
  if (owner.is_complete()) return;
  Progress& progress = table.progress();
  // A frame that has slept before has its snapshot already.
  if (store.Fields(frame)[kConsumerField] == kNone) {
    table.Touch();
    const size_t bytes = progress.Bytes();
    const Term number = Term::Small(std::ssize(progress.consumers));
    store.Fields(frame)[kConsumerField] = WordOf(number);
    const Snapshot snapshot = progress.snapshots.Save(store, workspace_, frame, store.waiting);
    progress.consumers.push_back({&owner, snapshot});
    Depend(owner, table);
    workspace_.growth += progress.Bytes() - bytes;
  }
  const auto number = static_cast<uint32_t>(TermOf(store.Fields(frame)[kConsumerField]).small());
  Consumer& consumer = progress.consumers[number];
  assert(consumer.owner == &owner && consumer.state == Consumer::kAwake);
  consumer.cursor = cursor;
  consumer.state = sleepers == nullptr ? Consumer::kAwaitsEnd : Consumer::kAwaitsRow;
  if (sleepers != nullptr) {
    consumer.next = std::exchange(*sleepers, number);
  } else {
    turns_.Shorten(kTurnLostByWaiting);
  }
}

void TablePool::Record(Table& table, Terms row, std::span<const Literal> literals) {
  if (table.size() < kLargeTable || table.aggregates() || !literals.empty())
    return Add(table, row, literals);
  assert(held_rows_.empty() || held_for_ == &table);
  held_for_ = &table;
  for (const Term term : row) held_rows_.push_back(term);
  if (held_rows_.size() >= kMostHeld * row.size()) Flush();
}

bool TablePool::Flush() {
  if (held_rows_.empty()) return false;
  held_for_->Prefetch(held_rows_);
  const size_t width = held_for_->variables();
  for (size_t at = 0; at < held_rows_.size(); at += width)
    Add(*held_for_, Terms(held_rows_).subspan(at, width), {});
  held_rows_.clear();
  return true;
}

void TablePool::Add(Table& table, Terms row, std::span<const Literal> literals) {
  if (table.is_complete()) return;
  const uint32_t version = table.version();
  const bool is_new = table.Add(heap_, row, literals);
  if (table.version() == version) return;
  // Twice what it takes, since that is how vectors grow.
  workspace_.growth +=
      2 * (row.size() + 1 + 2 * table.indexes().size()) * sizeof(Term) + 2 * literals.size_bytes();
  if (is_new) {
    WakeAll(table, table.progress().sleepers);
    for (const auto& index : table.indexes()) WakeAll(table, index->sleepers(index->Add(row)));
  }
  WakeSearches(table);
  // A call without variables has no other answer.
  if (table.variables() == 0 && literals.empty()) Complete(table);
}

void TablePool::Wake(Table& table, uint32_t consumer) {
  Progress& progress = table.progress();
  progress.consumers[consumer].state = Consumer::kAwake;
  Table& owner = *progress.consumers[consumer].owner;
  if (owner.is_complete()) return;
  agenda_.AddConsumer(table, consumer);
  ++progress.ready_consumers;
  ++owner.progress().active;
}

void TablePool::WakeAll(Table& table, uint32_t& sleepers) {
  while (sleepers != kNoRow) {
    Wake(table, std::exchange(sleepers, table.progress().consumers[sleepers].next));
  }
}

void TablePool::WakeSearches(Table& table) {
  std::vector<uint32_t>& processes = table.progress().processes;
  if (processes.empty()) return;
  to_wake_.insert(to_wake_.end(), processes.begin(), processes.end());
  processes.clear();
}

Branch* TablePool::Next(uint64_t slice) {
  assert(merged_into_ == nullptr && !is_broken_);
  slice = std::max(slice, kLeastSlice);
  Touch();
  while (true) {
    if (Branch* branch = turns_.current()) {
      if (!branch->owner->is_complete()) return branch;
      turns_.Retire();
    }
    if (!suspects_.empty() || !deferred_.empty()) CheckSuspects();
    if (!turns_.queue().empty() && (agenda_credit_ <= 0 || agenda_.empty())) {
      is_new_task_ = false;
      agenda_credit_ = static_cast<int64_t>(std::min<uint64_t>(slice, INT64_MAX));
      turns_.Begin(slice);
    } else if (!agenda_.empty()) {
      BeginTask(slice);
    } else if (blocked_ == 0 && !deferred_.empty()) {
      allowance_ = std::max<int64_t>(allowance_, 1);
    } else {
      assert(incomplete_ == 0 || blocked_ != 0);
      if (incomplete_ == 0) Empty();
      return nullptr;
    }
  }
}

void TablePool::BeginTask(uint64_t slice) {
  const Agenda::Task task = agenda_.Take();
  Table& table = *task.table;
  const bool is_start = task.consumer == kNoRow;
  const Consumer consumer = is_start ? Consumer{&table} : table.progress().consumers[task.consumer];
  if (!consumer.owner->is_complete()) {
    Branch& branch = turns_.NewBranch(consumer.owner);
    Store& store = branch.store;
    store.next = is_start ? store.Make(kGenerate, {kNone})
                          : table.progress().snapshots.Load(consumer.snapshot, store);
    if (IdOf(*store.Fields(store.next)) == kConsume) {
      store.PushChoice(std::exchange(store.next, kNone)).cursor = consumer.cursor;
    }
    is_new_task_ = true;
    turns_.Begin(slice, branch);
  }
  if (!is_start && --table.progress().ready_consumers == 0 && table.is_complete()) {
    table.DropProgress();
  }
}

void TablePool::Spend(uint64_t steps) {
  turns_.Spend(steps);
  Allow(steps);
  if (!is_new_task_) return;
  agenda_.Spend(static_cast<int64_t>(steps));
  agenda_credit_ -= static_cast<int64_t>(steps);
}

void TablePool::Allow(uint64_t steps) { allowance_ += static_cast<int64_t>(steps); }

void TablePool::EndTurn() {
  Table& owner = *turns_.current()->owner;
  if (owner.is_complete()) return turns_.Retire();
  owner.progress().active += turns_.End();
}

void TablePool::Retire() {
  Table& owner = *turns_.current()->owner;
  turns_.Retire();
  if (!owner.is_complete()) Rest(owner);
}

void TablePool::Block(Word leaf) {
  Branch& branch = *turns_.Detach();
  assert(!branch.owner->is_complete());
  branch.blocker = leaf;
  branch.owner->progress().busy.push_back(&branch);
  ++blocked_;
}

void TablePool::Unblock(Branch& branch) {
  Touch();
  std::erase(branch.owner->progress().busy, &branch);
  --blocked_;
  branch.blocker = kNone;
  turns_.Enqueue(branch);
}

void TablePool::Neglect(Branch& branch, uint64_t steps) {
  Touch();
  branch.owner->progress().active += turns_.Neglect(branch, steps);
}

void TablePool::Rest(Table& table) {
  assert(table.progress().active > 0);
  --table.progress().active;
  Suspect(table);
}

void TablePool::Suspect(Table& table) {
  if (table.is_complete()) return;
  Progress& progress = table.progress();
  if (progress.active == 0 && !std::exchange(progress.is_suspect, true))
    suspects_.push_back(&table);
}

// A component becomes idle only when a table in it rests, or one that it needs is completed. The
// checks that find nothing could take quadratic time, so they may cost only as much as the proofs.
void TablePool::CheckSuspects() {
  while (!suspects_.empty() || (allowance_ > 0 && !deferred_.empty())) {
    std::vector<Table*>& list = suspects_.empty() ? deferred_ : suspects_;
    Table& table = *list.back();
    list.pop_back();
    if (table.is_complete()) continue;
    const IdleComponent found = FindIdleComponent(table, allowance_ > 0 ? INT64_MAX : kFreeCheck);
    allowance_ -= std::max<int64_t>(found.steps - kFreeCheck, 0);
    table.progress().is_suspect = found.has_given_up;
    if (found.has_given_up) deferred_.push_back(&table);
    if (!found.tables.empty()) Conclude(found.tables);
  }
}

// No table of the component can do anything, and all that they need besides are complete.
void TablePool::Conclude(std::span<Table* const> component) {
  const uint64_t serial = ++workspace_.table_serial;
  for (Table* table : component) table->progress().component = serial;
  bool has_woken = false;
  for (Table* table : component) {
    const std::vector<Consumer>& consumers = table->progress().consumers;
    for (uint32_t i = 0; i < consumers.size(); ++i) {
      const Table& owner = *consumers[i].owner;
      if (consumers[i].state != Consumer::kAwaitsEnd || owner.is_complete() ||
          owner.progress().component != serial) {
        continue;
      }
      Wake(*table, i);
      has_woken = true;
    }
  }
  if (has_woken) return;
  DecideConditionalRows(component);
  for (Table* table : component) table->Complete();
  for (Table* table : component) Close(*table);
}

// A negated goal has one reader, so it is given up with that.
void TablePool::Complete(Table& table) {
  table.Complete();
  for (std::vector<Table*> work = {&table}; !work.empty();) {
    Table& next = *work.back();
    work.pop_back();
    for (Table* need : next.progress().needs) {
      if (need->call() || need->is_complete()) continue;
      need->Complete();
      work.push_back(need);
    }
    Close(next);
  }
}

void TablePool::Close(Table& table) {
  Progress& progress = table.progress();
  --incomplete_;
  for (uint32_t i = 0; i < progress.consumers.size(); ++i) {
    if (progress.consumers[i].state == Consumer::kAwaitsEnd) Wake(table, i);
  }
  for (Table* dependent : progress.dependents) Suspect(*dependent);
  for (Branch* branch : progress.busy) turns_.Discard(*branch);
  blocked_ -= progress.busy.size();
  WakeSearches(table);
  if (progress.ready_consumers == 0) table.DropProgress();
}

void TablePool::Empty() {
  assert(turns_.live() == 0);
  tables_ = {};
  kept_ = {};
}

void TablePool::Break() {
  Touch();
  is_broken_ = true;
  held_rows_.clear();
  turns_.Clear();
  agenda_ = {};
}

void TablePool::Trace(Tracer& tracer) {
  Term root = merged_into_ == nullptr ? Term() : merged_into_->term();
  tracer.Visit(root);
  tables_.Trace(tracer);
  kept_.Trace(tracer);
  turns_.Trace(tracer);
}

size_t TablePool::Bytes() const {
  return sizeof(*this) + tables_.Bytes() + turns_.Bytes() + agenda_.Bytes() +
         (suspects_.capacity() + deferred_.capacity()) * sizeof(void*);
}

}  // namespace lnf::logic
