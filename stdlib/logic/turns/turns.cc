#include "stdlib/logic/turns/turns.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace lnf::logic {
namespace {

// A turn also ends when it has left this many more alternatives, as left recursion soon does.
constexpr size_t kMostNewChoices = 64;
// A function gets this many steps however small the slice, so that facts keep their order.
constexpr uint64_t kLeastPatience = 10'000;
// And this many times more when it only normalises an answer.
constexpr uint64_t kPatienceForAnswers = 1024;
// For each so many bytes of copies, an alternative waits one slice more. So they grow slowly.
constexpr size_t kCrowd = 32 << 10;
constexpr uint64_t kLeastCrowdedSlice = 1000;

constexpr int32_t kSinking = 128;  // choices
constexpr uint64_t kHastySteps = 48;
constexpr uint64_t kHastyCalls = 4;
// Haste may take this much memory, and a byte more for every few steps of the search.
constexpr size_t kHastyBytes = 12 << 20;
constexpr uint64_t kStepsPerHastyByte = 8;

// Whether all that is left of the current proof is to normalise its answer.
bool IsAnswering(Store& store) {
  Word frame = store.next;
  for (int i = 0; i < 64 && frame != kNone; ++i, frame = store.Fields(frame)[1]) {
    const uint32_t shape = IdOf(*store.Fields(frame));
    if (shape != kSettle && shape != kCanonical) return shape == kAnswer;
  }
  return false;
}

}  // namespace

void Turns::Start(Branch& branch, Turn turn, uint64_t steps) {
  assert(current_ == nullptr);
  current_ = &branch;
  branch.is_detached = false;
  turn_ = turn;
  fuel_ = static_cast<int64_t>(std::min<uint64_t>(steps, INT64_MAX));
  choices_at_start_ = branch.store.choices();
}

void Turns::Begin(uint64_t slice) {
  slice_ = slice;
  if (leader_ == nullptr || leader_->is_detached) lag_ = 0;
  // It keeps its place in the queue.
  if (lag_ > 0 && lag_ >= slice) return Start(*leader_, Turn::kExtra, slice);
  const bool is_hasty = haste_ > 0 && copied_ < kHastyBytes + clock_ / kStepsPerHastyByte;
  Start(*queue_[queue_front_++], is_hasty ? Turn::kHasty : Turn::kOrdinary,
        is_hasty ? kHastySteps : slice);
  if (queue_front_ * 2 >= queue_.size()) {
    queue_.erase(queue_.begin(), queue_.begin() + static_cast<ptrdiff_t>(queue_front_));
    queue_front_ = 0;
  }
}

void Turns::Begin(uint64_t slice, Branch& branch) {
  assert(branch.is_detached);
  slice_ = slice;
  Start(branch, Turn::kOrdinary, slice);
}

void Turns::Spend(uint64_t steps) {
  clock_ += steps;
  fuel_ -= static_cast<int64_t>(steps);
  current_->debt -= static_cast<int64_t>(steps);
  if (turn_ == Turn::kExtra) {
    lag_ -= std::min(lag_, steps);
  } else if (current_ != leader_) {
    lag_ += steps;
  }
  if (turn_ == Turn::kHasty) {
    haste_ -= static_cast<int64_t>(steps);
  } else {
    current_->toil += steps;
  }
}

bool Turns::IsPilingUp() const {
  return current_->store.choices() > choices_at_start_ + kMostNewChoices;
}

size_t Turns::End() {
  const bool is_piling_up = IsPilingUp() && current_->calls > 0;
  Branch& branch = *std::exchange(current_, nullptr);
  if (turn_ == Turn::kExtra) {
    lag_ = 0;
  } else {
    Enqueue(branch);
  }
  const Store& store = branch.store;
  if (branch.has_split && static_cast<int32_t>(store.depth() - branch.sounding) >= kSinking) {
    branch.sounding = store.depth();
    haste_ += static_cast<int64_t>(std::exchange(branch.toil, 0));
  }
  if (branch.weight != 0) Weigh(branch);
  const bool is_due =
      store.has_alternative() && branch.debt <= 0 && (is_piling_up || HasWaitedLong(branch));
  return is_due ? Split(branch) : 0;
}

// Trying facts counts for nothing here, since there are only so many of them.
bool Turns::HasWaitedLong(Branch& branch) const {
  if (turn_ == Turn::kHasty && branch.calls >= kHastyCalls) return true;
  const uint64_t crowding = 1 + copied_ / kCrowd;
  const uint64_t chores =
      IsAnswering(branch.store) ? branch.chores / kPatienceForAnswers : branch.chores;
  return branch.calls / crowding >=
             (crowding == 1 ? slice_ : std::max(slice_, kLeastCrowdedSlice)) ||
         chores / crowding >= std::max(slice_, kLeastPatience);
}

size_t Turns::Split(Branch& branch) {
  const size_t first = queue_.size();
  const size_t work = branch.store.SplitOldest([&]() -> Store& {
    Enqueue(NewBranch(branch.owner));
    return queue_.back()->store;
  });
  for (Branch* other : std::span(queue_).subspan(first)) {
    // If only the old branch paid, later clauses would branch out faster than earlier ones.
    other->debt = static_cast<int64_t>(work / 4 / (queue_.size() - first));
    other->sounding = other->store.depth();
    Weigh(*other);
    if (branch.owner != nullptr) continue;
    other->left = &branch;
    other->right = std::exchange(branch.right, other);
    if (other->right != nullptr) other->right->left = other;
  }
  branch.has_split = true;
  branch.debt = static_cast<int64_t>(work / 4);
  branch.calls = branch.chores = 0;
  return queue_.size() - first;
}

// Counts a branch at its present size.
void Turns::Weigh(Branch& branch) {
  copied_ -= branch.weight;
  branch.weight = branch.Bytes();
  copied_ += branch.weight;
}

void Turns::Unlink(Branch& branch) {
  if (leader_ == &branch) leader_ = branch.right;
  if (branch.left != nullptr) branch.left->right = branch.right;
  if (branch.right != nullptr) branch.right->left = branch.left;
  branch.left = branch.right = nullptr;
  copied_ -= std::exchange(branch.weight, 0);
  branch.Touch();
  branch.store.Reset();
}

Branch& Turns::NewBranch(Table* owner) {
  if (unused_.empty()) {
    Branch* const branch = heap_.Make<Branch>(heap_);
    branches_.push_back(branch->term());
    unused_.push_back(branch);
  }
  Branch& branch = *unused_.back();
  unused_.pop_back();
  branch.Touch();
  branch.forcing.clear();
  static_cast<Standing&>(branch) = {.owner = owner};
  return branch;
}

void Turns::Enqueue(Branch& branch) {
  queue_.push_back(&branch);
  branch.is_detached = false;
}

Branch* Turns::Detach() {
  Branch* const branch = std::exchange(current_, nullptr);
  if (turn_ == Turn::kExtra) {
    lag_ = 0;
    return nullptr;
  }
  branch->is_detached = true;
  return branch;
}

void Turns::Retire() {
  Branch& branch = *std::exchange(current_, nullptr);
  // After an extra turn it is still in the queue, and will be found empty there.
  turn_ == Turn::kExtra ? Unlink(branch) : Discard(branch);
}

size_t Turns::Neglect(Branch& branch, uint64_t steps) {
  assert(branch.is_detached);
  branch.chores += steps;
  branch.debt -= static_cast<int64_t>(steps);
  const bool is_due = branch.store.has_alternative() && branch.debt <= 0 && HasWaitedLong(branch);
  return is_due ? Split(branch) : 0;
}

void Turns::Discard(Branch& branch) {
  Unlink(branch);
  branch.blocker = kNone;
  unused_.push_back(&branch);
}

void Turns::Absorb(Turns& other) {
  assert(leader_ == nullptr && other.leader_ == nullptr);
  if (other.current_ != nullptr) Enqueue(*std::exchange(other.current_, nullptr));
  for (Branch* branch : other.queue()) Enqueue(*branch);
  other.queue_.clear();
  other.queue_front_ = 0;
  Pour(other.branches_, branches_);
  Pour(other.unused_, unused_);
  copied_ += other.copied_;
}

// The heap would free the stores only at its next major collection.
void Turns::Clear() {
  for (const Term term : branches_.span()) {
    auto& branch = *static_cast<Branch*>(Foreign::Of(term));
    branch.Touch();
    branch.store = Store(heap_);
    branch.blocker = kNone;
  }
  branches_ = {};
  unused_.clear();
  queue_.clear();
  queue_front_ = copied_ = lag_ = 0;
  haste_ = 0;
  current_ = leader_ = nullptr;
}

}  // namespace lnf::logic
