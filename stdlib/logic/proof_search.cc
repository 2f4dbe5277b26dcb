#include "stdlib/logic/proof_search.h"

#include <algorithm>
#include <new>
#include <utility>

#include "runtime/memory/build.h"
#include "stdlib/logic/prover/prover.h"

namespace lnf::logic {
namespace {

constexpr int64_t kStepsPerFiring = 4096;
constexpr int64_t kStepsPerRun = 512;
constexpr uint64_t kManyReductions = 1 << 14;
constexpr size_t kHeadroom = 1 << 20;

}  // namespace

ProofSearch::ProofSearch(Machine& machine, const Query& query, Term parameters)
    : ProofSearch(machine, parameters) {
  query_ = &query;
  is_distinct_ = query.is_distinct();
}

ProofSearch::ProofSearch(Machine& machine, Term goal)
    : heap_(machine.heap()), machine_(machine), workspace_(Workspace::Of(machine)), origin_(goal) {}

void ProofSearch::Start() {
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
  leader_ = &branch;
  state_ = State::kRunning;
}

Term ProofSearch::Advance(Redex& r, size_t slot) {
  if (state_ == State::kBroken) return r.Error("this search ran out of memory earlier");
  Touch();
  try {
    is_between_steps_ = false;
    if (state_ == State::kNew) Start();
    if (asked_ != kNone) Resume(r, slot);
    return Work(r, slot);
  } catch (const std::bad_alloc& failure) {
    if (is_between_steps_) throw;
    // A step cannot be taken back half way, but a search that has given nothing can start again.
    Clear();
    state_ = answers_ == 0 && origin_ ? State::kNew : State::kBroken;
    if (std::string_view(failure.what()) != OutOfMemory().what()) throw;
    // With the usual cause, the machine would start it again at once.
    throw OutOfMemory("the memory limit was reached in a search");
  }
}

// Asks for memory ahead of need, where a refusal loses nothing.
void ProofSearch::Provide(Branch& branch) {
  is_between_steps_ = true;
  branch.Touch();
  if (uncounted_bytes_ > required_bytes_) {
    heap_.Require(uncounted_bytes_ + kHeadroom);
    required_bytes_ = uncounted_bytes_ + kHeadroom / 2;
  }
  if (branch.store.WantsCompaction()) {
    is_between_steps_ = false;
    branch.forcing.clear();
    branch.store.Compact();
    is_between_steps_ = true;
  }
  branch.store.GrowAhead();
  is_between_steps_ = false;
}

Term ProofSearch::Work(Redex& r, size_t slot) {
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
      Retire();
      continue;
    }
    const size_t bytes = branch.store.Bytes();
    Provide(branch);
    Proof proof{r,
                workspace_,
                *this,
                branch,
                machine_.watcher(),
                workspace_.banks[0].data(),
                workspace_.banks[1].data()};
    Prover(proof).Run(std::clamp<int64_t>(fuel_, 1, kStepsPerRun));
    const Outcome outcome = proof.outcome;
    r.Charge(proof.steps);
    if (Others() != 0) machine_.CountConcurrency(proof.steps, Others());
    Spend(proof.steps);
    uncounted_bytes_ += std::max(branch.store.Bytes(), bytes) - bytes;
    if (outcome != Outcome::kBusy) stalls_ = 0;

    if (outcome == Outcome::kAnswer) {
      const Term items = r.Pair(proof.term, r.Call(Atom(known::kCListOf), {term()}));
      ++answers_;
      if (query_ == nullptr) return Finish(items);
      if (fuel_ <= 0) EndTurn();
      return items;
    }
    if (outcome == Outcome::kHeld) return Finish(r.HeldBy(proof.term));
    if (outcome == Outcome::kBusy) return Ask(r, slot, proof.leaf);
    if (outcome == Outcome::kExhausted) {
      Retire();
    } else if (outcome == Outcome::kStarved) {
      Starve(*proof.table);
    } else if (fuel_ <= 0 || IsPilingUp()) {
      EndTurn();
    }
  }
  return Redex::Again();
}

// With nothing else to try, the leaf is reduced in place. Otherwise it gets a process, so that the
// search can go on without it.
Term ProofSearch::Ask(Redex& r, size_t slot, Word leaf) {
  const Term term = current_->store.Leaf(leaf);
  CountReduction();
  asked_ = leaf;
  asked_at_ = machine_.steps() + r.charged();
  is_between_steps_ = true;
  // If all branches stall, they wait for the set itself, and the machine will say so.
  if ((Queued() == 0 || stalls_ > 4 * Queued()) && current_->store.choices() == 0) {
    r[slot] = term;
    return Redex::Reduce(slot);
  }
  return r.Await({&term, 1}, std::max<int64_t>(fuel_, kStepsPerRun));
}

void ProofSearch::Resume(Redex& r, size_t slot) {
  const Word leaf = std::exchange(asked_, kNone);
  const Term value = std::exchange(r[slot], kNil);
  current_->Touch();
  // A leaf that depends on itself has no value but this one.
  if (value != kNil) current_->store.Improve(leaf, value);
  // The clock starts again with each statement.
  uint64_t steps = std::max(machine_.steps(), asked_at_ + 1) - asked_at_;
  const bool has_stalled =
      steps < kStepsPerRun / 2 && !r.Poll(current_->store.Leaf(leaf)).IsReduced();
  stalls_ = has_stalled && current_->store.choices() == 0 ? stalls_ + 1 : 0;
  if (has_stalled) steps = std::max<int64_t>(fuel_, kStepsPerRun);
  current_->chores += steps;
  Spend(steps);
  if (fuel_ <= 0) EndTurn();
}

// After many, it lets go of its parameters, which may be the head of a list that it is walking.
void ProofSearch::CountReduction() {
  if (++reductions_ == kManyReductions && origin_.IsNode() && query_ != nullptr) origin_ = {};
}

void ProofSearch::Keep(const Predicate& predicate) {
  if (std::ranges::find(kept_.span(), predicate.term()) == kept_.span().end()) {
    kept_.push_back(predicate.term());
  }
}

Term ProofSearch::Finish(Term rest) {
  Clear();
  return rest;
}

// The heap would free all this only at its next major collection.
void ProofSearch::Clear() {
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
  copied_ = lag_ = 0;
  haste_ = 0;
  current_ = leader_ = nullptr;
  asked_ = kNone;
}

void ProofSearch::Trace(Tracer& tracer) {
  Term query = query_ == nullptr ? Term() : query_->term();
  tracer.Visit(query);
  tracer.Visit(origin_);
  tracer.Visit(problem_);
  seen_.Trace(tracer);
  kept_.Trace(tracer);
  branches_.Trace(tracer);
  tables_.Trace(tracer);
  uncounted_bytes_ = 0;
  required_bytes_ = kHeadroom / 2;
}

size_t ProofSearch::Bytes() const {
  return sizeof(*this) + seen_.Bytes() + branches_.Bytes() + tables_.Bytes() +
         (unused_.capacity() + queue_.capacity() + incomplete_.capacity()) * sizeof(void*);
}

Term ProofSearch::Spelling(Heap& heap) {
  if (query_ == nullptr || !origin_) {
    return Call(heap, Atom(known::kError), {String(heap, "a search that is under way")});
  }
  return Construct(heap, known::kTuple,
                   {Term::Small(static_cast<int64_t>(answers_)), query_->term(), origin_});
}

}  // namespace lnf::logic
