#include "stdlib/logic/search.h"

#include <algorithm>
#include <new>
#include <utility>

#include "runtime/build.h"
#include "stdlib/logic/prover.h"

namespace lnf::logic {
namespace {

constexpr int64_t kStepsPerFiring = 4096;
constexpr int64_t kStepsPerRun = 256;
// A turn also ends when it has left this many more alternatives, as left recursion soon does.
constexpr size_t kDeep = 64;
// A function gets this many steps however small the slice, so that facts keep their order.
constexpr uint64_t kLeastPatience = 10'000;
// And this many times more when it only normalises an answer.
constexpr uint64_t kPatienceForAnswers = 1024;

}  // namespace

Search::Search(Machine& machine, const Query& query, Term parameters)
    : Search(machine, parameters) {
  query_ = &query;
  is_distinct_ = query.is_distinct();
}

Search::Search(Machine& machine, Term goal)
    : heap_(machine.heap()), machine_(machine), workspace_(Workspace::Of(machine)), origin_(goal) {}

void Search::Start() {
  Branch& branch = NewBranch(nullptr);
  Store& store = branch.store;
  if (query_ == nullptr) {
    const Word answer = store.Make(kAnswer, {kNone, WordOf(kFalse), WordOf(kTrue)});
    store.next = store.Make(kSolve, {answer, store.Import(origin_)});
  } else {
    std::vector<Word> arguments;
    for (size_t i = 0; i < query_->variables(); ++i) arguments.push_back(store.MakeVariable());
    store.named = store.Make(known::kTuple, {}, arguments);
    for (const Term parameter : Arguments(origin_)) arguments.push_back(store.Import(parameter));
    store.next = store.Make(kReturn, {kNone, Disguise(query_->rule().code.data())}, arguments);
  }
  Enqueue(branch);
  state_ = State::kRunning;
}

Term Search::Advance(Redex& r, size_t slot) {
  if (state_ == State::kBroken) return r.Error("this search ran out of memory earlier");
  Touch();
  try {
    if (state_ == State::kNew) Start();
    if (asked_ != kNone) Resume(r, slot);
    return Work(r, slot);
  } catch (const std::bad_alloc&) {
    // A step cannot be taken back half way, but a search that has given nothing can start again.
    Clear();
    state_ = answers_ == 0 && origin_ ? State::kNew : State::kBroken;
    throw;
  }
}

Term Search::Work(Redex& r, size_t slot) {
  const auto steps = static_cast<uint64_t>(
      std::min<uint64_t>(kStepsPerFiring, std::max<uint64_t>(machine_.options().time_slice, 1)));
  while (r.charged() < steps && !(heap_.WantsCollection() && r.charged() > 0)) {
    if (current_ == nullptr) {
      CompleteWhatIsIdle();
      if (own_branches_ == 0) {
        if (!problem_) return Finish(kNil);
        const Term reason = r.String(Reason(problem_));
        return Finish(HeldBy(heap_, Atom(known::kError), {&reason, 1}, problem_));
      }
      BeginTurn();
    }
    Branch& branch = *current_;
    if (branch.owner != nullptr && branch.owner->is_complete()) {
      Retire(*std::exchange(current_, nullptr));
      continue;
    }
    branch.Touch();
    if (branch.store.WantsCompaction()) {
      branch.forcing.clear();
      branch.store.Compact();
      // Its parameters may be the head of a list that it is walking.
      if (origin_.IsNode() && query_ != nullptr) origin_ = {};
    }

    const size_t bytes = branch.store.Bytes();
    Prover prover(r, workspace_, *this, branch);
    const Prover::Outcome outcome = prover.Run(std::clamp<int64_t>(fuel_, 1, kStepsPerRun));
    r.Charge(prover.steps());
    Spend(prover.steps());
    if (branch.store.Bytes() > bytes) {
      heap_.Require(uncounted_bytes_ += branch.store.Bytes() - bytes);
    }

    if (outcome == Prover::Outcome::kAnswer) {
      const Term items = r.Pair(prover.term(), r.Call(Atom(known::kCListOf), {term()}));
      ++answers_;
      if (query_ == nullptr) return Finish(items);
      if (fuel_ <= 0) EndTurn(false);
      return items;
    }
    if (outcome == Prover::Outcome::kHeld) return Finish(r.HeldBy(prover.term()));
    if (outcome == Prover::Outcome::kBusy) return Ask(r, slot, prover.leaf());
    if (outcome == Prover::Outcome::kExhausted) {
      Retire(*std::exchange(current_, nullptr));
    } else if (outcome == Prover::Outcome::kStarved) {
      Starve(prover.table());
    } else if (const bool is_deep = branch.store.choices() > choices_at_start_ + kDeep;
               is_deep || fuel_ <= 0) {
      EndTurn(is_deep);
    }
  }
  return Redex::Again();
}

// With nothing else to try, the leaf is reduced in place. Otherwise it gets a process, so that the
// search can go on without it.
Term Search::Ask(Redex& r, size_t slot, Word leaf) {
  const Term term = current_->store.Leaf(leaf);
  asked_ = leaf;
  asked_at_ = machine_.steps() + r.charged();
  if (queue_front_ == queue_.size() && current_->store.choices() == 0) {
    r[slot] = term;
    return Redex::Reduce(slot);
  }
  return r.Await({&term, 1}, std::max<int64_t>(fuel_, kStepsPerRun));
}

void Search::Resume(Redex& r, size_t slot) {
  const Word leaf = std::exchange(asked_, kNone);
  const Term value = std::exchange(r[slot], kNil);
  current_->Touch();
  // A leaf that depends on itself has no value but this one.
  if (value != kNil) current_->store.Improve(leaf, value);
  // The clock starts again with each statement.
  const uint64_t steps = std::max(machine_.steps(), asked_at_ + 1) - asked_at_;
  current_->chores += steps;
  Spend(steps);
  if (fuel_ <= 0) EndTurn(false);
}

void Search::Spend(uint64_t steps) {
  clock_ += steps;
  fuel_ -= static_cast<int64_t>(steps);
  current_->debt -= static_cast<int64_t>(steps);
}

void Search::BeginTurn() {
  current_ = queue_[queue_front_++];
  if (queue_front_ * 2 >= queue_.size()) {
    queue_.erase(queue_.begin(), queue_.begin() + static_cast<ptrdiff_t>(queue_front_));
    queue_front_ = 0;
  }
  fuel_ = static_cast<int64_t>(std::min<uint64_t>(machine_.options().time_slice, INT64_MAX));
  choices_at_start_ = current_->store.choices();
}

// Trying facts counts for nothing here, since there are only so many of them.
void Search::EndTurn(bool is_deep) {
  Branch& branch = *std::exchange(current_, nullptr);
  Store& store = branch.store;
  Enqueue(branch);
  if (store.choices() <= (store.next == kNone ? 1 : 0) || branch.debt > 0) return;

  // The more branches there are, the longer each waits, so that their number grows slowly.
  const uint64_t crowding = 1 + (queue_.size() - queue_front_) / 32;
  const uint64_t slice = machine_.options().time_slice;
  const uint64_t chores = IsAnswering(store) ? branch.chores / kPatienceForAnswers : branch.chores;
  if (!is_deep && branch.calls / crowding < slice &&
      chores / crowding < std::max(slice, kLeastPatience)) {
    return;
  }
  const size_t work = store.SplitOldest([&]() -> Store& {
    Branch& other = NewBranch(branch.owner);
    Enqueue(other);
    return other.store;
  });
  heap_.Require(uncounted_bytes_ += work * sizeof(Word));
  branch.debt = static_cast<int64_t>(work / 4);
  branch.calls = branch.chores = 0;
}

Branch& Search::NewBranch(Table* owner) {
  if (unused_.empty()) {
    unused_.push_back(heap_.Make<Branch>(heap_));
    branches_.push_back(unused_.back()->term());
  }
  Branch& branch = *unused_.back();
  unused_.pop_back();
  branch.Touch();
  branch.owner = owner;
  branch.slept_on = nullptr;
  branch.calls = branch.chores = 0;
  branch.debt = 0;
  if (owner == nullptr) {
    ++own_branches_;
  } else {
    ++owner->awake;
    ++awake_;
  }
  return branch;
}

void Search::Enqueue(Branch& branch) {
  queue_.push_back(&branch);
  branch.last_turn = clock_;
}

void Search::Retire(Branch& branch) {
  Rest(branch);
  Discard(branch);
}

void Search::Discard(Branch& branch) {
  if (branch.owner == nullptr) --own_branches_;
  branch.Touch();
  branch.store = Store(heap_);
  unused_.push_back(&branch);
}

void Search::Keep(const Predicate& predicate) {
  if (std::ranges::find(kept_.span(), predicate.term()) == kept_.span().end()) {
    kept_.push_back(predicate.term());
  }
}

Term Search::Finish(Term rest) {
  Clear();
  return rest;
}

// The heap would free all this only at its next major collection.
void Search::Clear() {
  for (const Term term : branches_.span()) {
    auto& branch = *static_cast<Branch*>(Foreign::Of(term));
    branch.Touch();
    branch.store = Store(heap_);
  }
  branches_ = {};
  seen_ = {};
  tables_ = {};
  problem_ = {};
  unused_.clear();
  queue_.clear();
  incomplete_.clear();
  resting_.clear();
  queue_front_ = own_branches_ = awake_ = uncounted_bytes_ = 0;
  current_ = nullptr;
  asked_ = kNone;
}

void Search::Trace(Tracer& tracer) {
  Term query = query_ == nullptr ? Term() : query_->term();
  tracer.Visit(query);
  tracer.Visit(origin_);
  tracer.Visit(problem_);
  seen_.Trace(tracer);
  kept_.Trace(tracer);
  branches_.Trace(tracer);
  tables_.Trace(tracer);
  uncounted_bytes_ = 0;
}

size_t Search::Bytes() const {
  return sizeof(*this) + seen_.Bytes() + branches_.Bytes() + tables_.Bytes() +
         (unused_.capacity() + queue_.capacity() + incomplete_.capacity()) * sizeof(void*);
}

Term Search::Spelling(Heap& heap) {
  if (query_ == nullptr || !origin_) {
    return Call(heap, Atom(known::kError), {String(heap, "a search that is under way")});
  }
  return Construct(heap, known::kTuple,
                   {Term::Small(static_cast<int64_t>(answers_)), query_->term(), origin_});
}

}  // namespace lnf::logic
