#include "stdlib/logic/proof_search.h"

#include <algorithm>
#include <cassert>
#include <new>
#include <utility>

#include "runtime/memory/build.h"
#include "stdlib/logic/deadlock.h"
#include "stdlib/logic/prover/prover.h"
#include "stdlib/logic/tables/cycles.h"

namespace lnf::logic {
namespace {

constexpr int64_t kStepsPerFiring = 4096;
constexpr int64_t kStepsPerRun = 512;
constexpr uint64_t kStepsPerReview = 10'000;
constexpr uint64_t kLongestWait = uint64_t{1} << 40;
constexpr uint64_t kManyReductions = 1 << 14;
constexpr size_t kHeadroom = 1 << 20;

struct SleepingState {
  std::shared_ptr<SleepingSearches> searches = std::make_shared<SleepingSearches>();
};

// Sets a flag for as long as it lives.
class Raised {
 public:
  explicit Raised(bool& flag) : flag_(flag) { flag_ = true; }
  Raised(const Raised&) = delete;
  Raised& operator=(const Raised&) = delete;
  ~Raised() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

ProofSearch::ProofSearch(Machine& machine, const Query& query, Term parameters)
    : ProofSearch(machine, parameters) {
  findings_.query = &query;
}

ProofSearch::ProofSearch(Machine& machine, Term goal)
    : heap_(machine.heap()),
      machine_(machine),
      workspace_(Workspace::Of(machine)),
      origin_(goal),
      turns_(heap_) {}

void ProofSearch::Start() {
  Branch& branch = turns_.NewBranch(nullptr);
  Store& store = branch.store;
  if (const Query* query = findings_.query) {
    std::vector<Word> arguments;
    for (size_t i = 0; i < query->variables(); ++i) arguments.push_back(store.MakeVariable());
    store.named = store.Make(known::kTuple, {}, arguments);
    for (const Term parameter : Arguments(origin_)) arguments.push_back(store.Import(parameter));
    store.next = store.Make(kReturn, {kNone, Disguise(query->rule().code.data())}, arguments);
  } else {
    const Word answer = store.Make(kAnswer, {kNone, WordOf(kFalse), WordOf(kTrue)});
    store.next = store.Make(kSolve, {answer, store.Import(origin_)});
  }
  turns_.Enqueue(branch);
  turns_.Lead(branch);
  state_ = State::kRunning;
}

// A step cannot be taken back half way, but a search that has given nothing can start again.
void ProofSearch::Abort() {
  Clear();
  state_ = answers_ == 0 && origin_ ? State::kNew : State::kBroken;
}

Term ProofSearch::Advance(Redex& r, size_t slot) {
  // All searches share the workspace, so one that a goal's function starts needs its own process.
  if (workspace_.is_proving) return Redex::Yield();
  const Raised proving(workspace_.is_proving);
  Touch();
  StopSleeping();
  if (findings_.pool != nullptr && pool().is_broken()) Abort();
  if (state_ == State::kBroken) return r.Error("this search ran out of memory earlier");
  try {
    is_between_steps_ = false;
    if (state_ == State::kNew) Start();
    if (request_ != Request::kNothing) Resume(r, slot);
    return Work(r, slot);
  } catch (const std::bad_alloc& failure) {
    if (is_between_steps_) throw;
    if (findings_.pool != nullptr) pool().Break();
    Abort();
    if (std::string_view(failure.what()) != OutOfMemory().what()) throw;
    // With the usual cause, the machine would start it again at once.
    throw OutOfMemory("the memory limit was reached in a search");
  }
}

Term ProofSearch::Work(Redex& r, size_t slot) {
  const uint64_t steps = std::clamp<uint64_t>(machine_.options().time_slice, 1, kStepsPerFiring);
  while (r.charged() < steps && !(heap_.WantsCollection() && r.charged() > 0)) {
    if (turns_.live() == 0) return Finish(r);
    Term result;
    if (demand_.empty()) {
      result = RunOwn(r, slot);
    } else if (demand_.WakeSleepers(turns_)) {
      continue;
    } else if (clock_ >= next_review_) {
      result = Review(r);
    } else {
      result = owed_to_tables_ > 0 || !turns_.can_run() ? RunTables(r) : RunOwn(r, slot);
    }
    if (result) return result;
  }
  return Redex::Again();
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

Proof ProofSearch::Prove(Redex& r, Branch& branch, int64_t fuel) {
  const size_t bytes = branch.store.Bytes();
  Provide(branch);
  Proof proof{r,
              workspace_,
              findings_,
              branch,
              machine_.watcher(),
              workspace_.banks[0].data(),
              workspace_.banks[1].data()};
  Prover(proof).Run(std::clamp<int64_t>(fuel, 1, kStepsPerRun));
  r.Charge(proof.steps - proof.charged);
  clock_ += proof.steps;
  CountReductions(proof.reductions);
  uncounted_bytes_ +=
      std::max(branch.store.Bytes(), bytes) - bytes + std::exchange(workspace_.growth, 0);
  return proof;
}

Term ProofSearch::RunOwn(Redex& r, size_t slot) {
  if (turns_.current() == nullptr) turns_.Begin(machine_.options().time_slice);
  Branch& branch = *turns_.current();
  const Proof proof = Prove(r, branch, turns_.fuel());
  if (turns_.others() != 0) machine_.CountConcurrency(proof.steps, turns_.others());
  turns_.Spend(proof.steps);
  if (!demand_.empty()) owed_to_tables_ += proof.steps;
  branch.blocker = proof.outcome == Outcome::kBusy ? proof.leaf : kNone;
  if (proof.outcome != Outcome::kBusy) stalls_ = blocked_turns_ = 0;

  switch (proof.outcome) {
    case Outcome::kAnswer: {
      const Term items = r.Pair(proof.term, r.Call(Atom(known::kCListOf), {term()}));
      ++answers_;
      if (findings_.query == nullptr) {
        Finish(r);
      } else if (turns_.fuel() <= 0) {
        turns_.End();
      }
      return items;
    }
    case Outcome::kHeld:
      Finish(r);
      return r.HeldBy(proof.term);
    case Outcome::kBusy:
      return Ask(r, slot, proof.leaf);
    case Outcome::kExhausted:
      turns_.Retire();
      break;
    case Outcome::kStarved:
      if (demand_.empty()) {
        reviewed_at_ = clock_;
        next_review_ = clock_ + Patience(kStepsPerReview);
      }
      if (turns_.Detach() != nullptr) demand_.AddSleeper(branch, *proof.table);
      break;
    case Outcome::kPaused:
      if (turns_.IsOver()) turns_.End();
  }
  return {};
}

// A branch of a table never stays with one search, which may not be needed again.
Term ProofSearch::RunTables(Redex& r) {
  const uint64_t slice = machine_.options().time_slice;
  const uint64_t start = clock_;
  TablePool& tables = pool();
  Branch* branch = tables.Next(slice);
  if (demand_.has_blocked() && demand_.Unblock(r, tables)) branch = tables.Next(slice);
  for (; branch != nullptr && clock_ - start < kStepsPerRun; branch = tables.Next(slice)) {
    if (demand_.has_blocked() && clock_ >= next_table_leaf_) break;
    const Proof proof = Prove(r, *branch, tables.turns().fuel());
    if (tables.turns().others() != 0)
      machine_.CountConcurrency(proof.steps, tables.turns().others());
    tables.Spend(proof.steps);
    if (proof.outcome == Outcome::kBusy) {
      tables.Block(proof.leaf);
      demand_.AddBlocked(*branch);
      next_table_leaf_ = clock_;
    } else if (proof.outcome == Outcome::kPaused) {
      if (tables.turns().IsOver()) tables.EndTurn();
    } else if (proof.outcome == Outcome::kHeld) {
      branch->owner->Report(proof.term);
      tables.Complete(*branch->owner);
    } else {
      assert(proof.outcome == Outcome::kExhausted);
      tables.Retire();
    }
  }
  for (const uint32_t process : tables.processes_to_wake()) r.Wake(process);
  tables.processes_to_wake().clear();
  owed_to_tables_ =
      branch == nullptr
          ? 0
          : std::max<int64_t>(owed_to_tables_ - static_cast<int64_t>(clock_ - start), 0);
  if (demand_.WakeSleepers(turns_)) return {};

  if (branch == nullptr && !turns_.can_run()) {
    if (!demand_.has_blocked()) r.Charge(demand_.FindBlocked(false));
    if (demand_.Unblock(r, tables)) return {};
    for (const TableDemand::Sleeper& sleeper : demand_.sleepers()) {
      std::vector<uint32_t>& processes = sleeper.table->progress().processes;
      if (processes.empty() || processes.back() != r.process()) processes.push_back(r.process());
    }
    return Await(r, Request::kAnyNews, demand_.Leaves(false),
                 std::max(next_review_, clock_ + 1) - clock_);
  }
  if (!demand_.has_blocked() || clock_ < next_table_leaf_ || demand_.Unblock(r, tables)) return {};
  return Await(r, Request::kTableLeaf, demand_.Leaves(true),
               std::max<uint64_t>(slice, kStepsPerRun));
}

// Now and then while branches wait for tables: keeps the search fair, and ends it if it never can.
Term ProofSearch::Review(Redex& r) {
  const uint64_t waited = clock_ - std::exchange(reviewed_at_, clock_);
  TablePool& tables = pool();
  const size_t work = tables.has_blocked() ? demand_.FindBlocked(true) : 0;
  next_review_ = clock_ + Patience(kStepsPerReview) + 4 * work;
  demand_.Neglect(turns_, tables, waited);
  if (demand_.empty() || !tables.has_blocked()) return {};
  tables.Allow(kStepsPerRun);

  SleepingSearches& others = sleeping();
  if (machine_.steps() < others.next_check) return {};
  Deadlock deadlock = FindDeadlock(r, others, *this);
  if (!deadlock.is_total) others.next_check = machine_.steps() + deadlock.steps;
  // A cycle through a merge shows only in that nothing happens any more.
  if (deadlock.cycle.empty() && others.stalls > 8 * others.size() + 1024) {
    deadlock.cycle = {demand_.sleepers()[0].table};
  }
  if (deadlock.cycle.empty()) return {};
  others.stalls = 0;
  findings_.problem = CircularGoal(heap_, workspace_, deadlock.cycle);
  return Finish(r);
}

SleepingSearches& ProofSearch::sleeping() {
  return *machine_.StatementState<SleepingState>().searches;
}

// Each search that sleeps wakes now and then. The more there are, the less often each may.
uint64_t ProofSearch::Patience(uint64_t steps) {
  return std::min(std::max(steps, machine_.options().time_slice), kLongestWait) *
         (1 + sleeping().size());
}

// With nothing else to try, the leaf is reduced in place. Otherwise it gets a process, so that the
// search can go on without it.
Term ProofSearch::Ask(Redex& r, size_t slot, Word leaf) {
  const Store& store = turns_.current()->store;
  const Term term = store.Leaf(leaf);
  const size_t queued = turns_.queue().size();
  CountReductions(1);
  // If all branches stall, they wait for the set itself, and the machine will say so.
  if ((queued == 0 || stalls_ > 4 * queued) && store.choices() == 0 && demand_.empty()) {
    request_ = Request::kOwnLeaf;
    asked_at_ = machine_.steps() + r.charged();
    asked_for_ = kStepsPerRun;
    r[slot] = term;
    return Redex::Reduce(slot);
  }
  const uint64_t steps = std::max(turns_.fuel(), kStepsPerRun);
  const bool is_idle = blocked_turns_ >= queued && owed_to_tables_ == 0 && sleeping().size() != 0;
  return Await(r, Request::kOwnLeaf, {&term, 1}, is_idle ? Patience(steps) : steps);
}

Term ProofSearch::Await(Redex& r, Request request, Terms leaves, uint64_t steps) {
  is_between_steps_ = true;
  request_ = request;
  asked_at_ = machine_.steps() + r.charged();
  asked_for_ = std::min(steps, kLongestWait);
  const std::shared_ptr<SleepingSearches>& searches =
      machine_.StatementState<SleepingState>().searches;
  searches->Add(r.process(), *this);
  sleeps_among_ = searches;
  process_ = r.process();
  return r.Await(leaves, asked_for_);
}

void ProofSearch::StopSleeping() {
  if (process_ == 0) return;
  if (const auto searches = sleeps_among_.lock()) searches->Remove(process_, *this);
  process_ = 0;
}

void ProofSearch::Resume(Redex& r, size_t slot) {
  const Request request = std::exchange(request_, Request::kNothing);
  Branch* const own = request == Request::kOwnLeaf ? turns_.current() : nullptr;
  bool has_news = false;
  if (own != nullptr) {
    const Term value = std::exchange(r[slot], kNil);
    own->Touch();
    // A leaf that depends on itself has no value but this one.
    if (value != kNil) own->store.Improve(own->blocker, value);
    has_news = r.Poll(own->store.Leaf(own->blocker)).IsReduced();
  } else {
    has_news = demand_.Unblock(r, pool());
    has_news |= demand_.WakeSleepers(turns_);
  }
  // The clock starts again with each statement. With nothing to reduce, the machine cuts waits
  // short.
  uint64_t steps = std::max(machine_.steps(), asked_at_ + 1) - asked_at_;
  const bool has_stalled = !has_news && steps < asked_for_ / 2;
  if (has_stalled) steps = asked_for_;
  clock_ += steps;
  size_t& stalls = sleeping().stalls;
  stalls = has_stalled && !(own != nullptr && own->store.has_alternative()) ? stalls + 1 : 0;

  if (own == nullptr) {
    next_table_leaf_ = clock_ + std::min<uint64_t>(machine_.options().time_slice, kStepsPerReview);
    if (request == Request::kTableLeaf && !has_news) demand_.Postpone(pool(), steps);
    return;
  }
  blocked_turns_ = has_news ? 0 : blocked_turns_ + 1;
  stalls_ = has_stalled && own->store.choices() == 0 ? stalls_ + 1 : 0;
  own->chores += steps;
  turns_.Spend(steps);
  if (!demand_.empty()) owed_to_tables_ += static_cast<int64_t>(steps);
  if (turns_.fuel() <= 0) turns_.End();
}

// After many, it lets go of its parameters, which may be the head of a list that it is walking.
void ProofSearch::CountReductions(uint64_t count) {
  reductions_ += count;
  if (reductions_ >= kManyReductions && origin_.IsNode() && findings_.query != nullptr)
    origin_ = {};
}

// Returns the end of the list.
Term ProofSearch::Finish(Redex& r) {
  Term end = kNil;
  if (const Term problem = findings_.problem) {
    const Term reason = r.String(Reason(problem));
    end = HeldBy(heap_, Atom(known::kError), {&reason, 1}, problem);
  }
  for (const TableDemand::Sleeper& sleeper : demand_.sleepers()) {
    Table& table = *sleeper.table;
    if (!table.call() && !table.is_complete()) pool().Complete(table);
  }
  Clear();
  return end;
}

void ProofSearch::Clear() {
  turns_.Clear();
  findings_ = {.query = findings_.query};
  demand_ = {};
  uncounted_bytes_ = 0;
  request_ = Request::kNothing;
}

void ProofSearch::Trace(Tracer& tracer) {
  tracer.Visit(origin_);
  findings_.Trace(tracer);
  turns_.Trace(tracer);
  uncounted_bytes_ = 0;
  required_bytes_ = kHeadroom / 2;
}

size_t ProofSearch::Bytes() const {
  return sizeof(*this) + findings_.seen.Bytes() + turns_.Bytes() + demand_.Bytes();
}

Term ProofSearch::Spelling(Heap& heap) {
  if (findings_.query == nullptr || !origin_) {
    return Call(heap, Atom(known::kError), {String(heap, "a search that is under way")});
  }
  return Construct(heap, known::kTuple,
                   {Term::Small(static_cast<int64_t>(answers_)), findings_.query->term(), origin_});
}

}  // namespace lnf::logic
