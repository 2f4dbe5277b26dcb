// Which branch of a search runs, and when one is split.
//
// Branches take turns of one time slice. One whose oldest alternative has waited too long hands it
// to a new branch, so every alternative is reached in the end. Two more rules make that soon:
//
// - The leftmost branch gets extra turns, as many steps as all others take. So an answer that is
//   near in depth-first order comes however many branches there are.
// - A branch that sinks ever deeper suggests an infinite search. Its steps buy as many in hasty
//   turns, which are short and split at once: breadth first, for the answers near the root.
#include <algorithm>
#include <utility>

#include "stdlib/logic/proof_search.h"
#include "stdlib/logic/prover/prover.h"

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

}  // namespace

void ProofSearch::BeginTurn() {
  uint64_t steps = std::min<uint64_t>(machine_.options().time_slice, INT64_MAX);
  if (leader_ == nullptr || leader_->is_asleep) lag_ = 0;
  if (lag_ > 0 && lag_ >= steps) {
    // It keeps its place in the queue.
    turn_ = Turn::kExtra;
    current_ = leader_;
  } else {
    const bool is_hasty = haste_ > 0 && copied_ < kHastyBytes + clock_ / kStepsPerHastyByte;
    turn_ = is_hasty ? Turn::kHasty : Turn::kOrdinary;
    if (is_hasty) steps = kHastySteps;
    current_ = queue_[queue_front_++];
    if (queue_front_ * 2 >= queue_.size()) {
      queue_.erase(queue_.begin(), queue_.begin() + static_cast<ptrdiff_t>(queue_front_));
      queue_front_ = 0;
    }
  }
  fuel_ = static_cast<int64_t>(steps);
  choices_at_start_ = current_->store.choices();
}

void ProofSearch::Spend(uint64_t steps) {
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

bool ProofSearch::IsPilingUp() const {
  return current_->store.choices() > choices_at_start_ + kMostNewChoices;
}

void ProofSearch::EndTurn() {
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
  const bool has_alternative = store.choices() > (store.next == kNone ? 1 : 0);
  if (has_alternative && branch.debt <= 0 && (is_piling_up || HasWaitedLong(branch))) Split(branch);
}

// Trying facts counts for nothing here, since there are only so many of them.
bool ProofSearch::HasWaitedLong(Branch& branch) const {
  if (turn_ == Turn::kHasty && branch.calls >= kHastyCalls) return true;
  const uint64_t crowding = 1 + copied_ / kCrowd;
  const uint64_t slice = machine_.options().time_slice;
  const uint64_t chores =
      IsAnswering(branch.store) ? branch.chores / kPatienceForAnswers : branch.chores;
  return branch.calls / crowding >= (crowding == 1 ? slice : std::max(slice, kLeastCrowdedSlice)) ||
         chores / crowding >= std::max(slice, kLeastPatience);
}

void ProofSearch::Split(Branch& branch) {
  const size_t first = queue_.size();
  const size_t work = branch.store.SplitOldest([&]() -> Store& {
    Enqueue(NewBranch(branch.owner));
    return queue_.back()->store;
  });
  for (Branch* other : std::span(queue_).subspan(first)) {
    // If only the old branch paid, later clauses would branch out faster than earlier ones.
    other->debt = static_cast<int64_t>(work / 4 / (queue_.size() - first));
    other->sounding = other->store.depth();
    other->weight = other->Bytes();
    copied_ += other->weight;
    uncounted_bytes_ += other->weight;
    if (branch.owner != nullptr) continue;
    other->left = &branch;
    other->right = std::exchange(branch.right, other);
    if (other->right != nullptr) other->right->left = other;
  }
  branch.has_split = true;
  branch.debt = static_cast<int64_t>(work / 4);
  branch.calls = branch.chores = 0;
}

void ProofSearch::Unlink(Branch& branch) {
  if (leader_ == &branch) leader_ = branch.right;
  if (branch.left != nullptr) branch.left->right = branch.right;
  if (branch.right != nullptr) branch.right->left = branch.left;
  branch.left = branch.right = nullptr;
  copied_ -= std::exchange(branch.weight, 0);
  branch.Touch();
  branch.store = Store(heap_);
}

Branch& ProofSearch::NewBranch(Table* owner) {
  if (unused_.empty()) {
    unused_.push_back(heap_.Make<Branch>(heap_));
    branches_.push_back(unused_.back()->term());
  }
  Branch& branch = *unused_.back();
  unused_.pop_back();
  branch.Touch();
  static_cast<Standing&>(branch) = {.owner = owner};
  if (owner == nullptr) {
    ++own_branches_;
  } else {
    ++owner->awake;
    ++awake_;
  }
  return branch;
}

void ProofSearch::Enqueue(Branch& branch) {
  queue_.push_back(&branch);
  branch.last_turn = clock_;
}

// Ends the turn of a branch that has nothing left to try.
void ProofSearch::Retire() {
  Branch& branch = *std::exchange(current_, nullptr);
  if (turn_ == Turn::kExtra) {
    // It is still in the queue, and will be found empty there.
    Unlink(branch);
  } else {
    Rest(branch);
    Discard(branch);
  }
}

void ProofSearch::Discard(Branch& branch) {
  if (branch.owner == nullptr) --own_branches_;
  Unlink(branch);
  unused_.push_back(&branch);
}

}  // namespace lnf::logic
