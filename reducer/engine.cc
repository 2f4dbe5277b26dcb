#include "reducer/engine.h"

#include <algorithm>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "runtime/memory/build.h"

namespace lnf {
namespace {

// Steps between looks at the clock and the interrupt.
constexpr uint64_t kPollSteps = 1 << 15;
// Foreigns can grow without allocating a node, and only a collection takes their measure.
constexpr uint64_t kMostStepsUncollected = 1 << 20;
constexpr uint64_t kContendedStepsPerByte = 4;

}  // namespace

Engine::Engine(Machine& facade, Heap& shared_heap)
    : machine(facade),
      heap(shared_heap),
      stack(code),
      scheduler(heap, [this](Tracer& tracer,
                             std::span<Term> words) { return TraceWords(tracer, words); }),
      fuser(*this),
      runner(*this),
      main_(heap.Keep({})),
      trial_(heap.Keep({})) {
  heap.set_mutator(this);
}

Engine::~Engine() { heap.set_mutator(nullptr); }

void Engine::BeginStatement(const Limits& limits) {
  EndStatement();
  fuser.BeginStatement();
  limits_ = limits;
  statistics = {};
  stop = Machine::Stop::kNone;
  interrupted = false;
  steps_ = collected_at_ = contended_steps_ = 0;
  next_poll_ = kPollSteps;
  recovered_at_ = UINT64_MAX;
  quantum_ = fuel = 0;
  slice_left_ = 0;
  concurrency_sum_ = 0;
  fuser.Pace();
  if (heap.tiny()) stack.MakeTiny();
  began_ = Clock::now();
  heap.ResetPeak();
  heap_before_ = heap.statistics();
  words_before_ = heap.WordsAllocated();
}

void Engine::EndStatement() {
  if (running_ != nullptr && !stack.words().empty()) Abandon();
  running_ = nullptr;
  scheduler.Reset();
  statement_states.clear();
}

// Parks the statement's own process too. Whoever needs one of its blackholes will wake it.
void Engine::Abandon() {
  if (running_ != nullptr) Suspend();
  main_.Set({});
  scheduler.Reset();
}

Term Engine::Reduce(Term term) {
  if (stop != Machine::Stop::kNone) return {};
  term = Follow(term);
  if (term.IsReduced() && !heap.WantsCollection()) return term;
  entered_ = Clock::now();
  reducing_ = true;
  Term value;
  try {
    if (running_ == nullptr) {
      if (!*main_) main_.Set(scheduler.Create().term());
      running_ = As<Process>(*main_);
      scheduler.Run(*running_);
      scheduler.MakeEager(*running_);
    }
    owner = 0;
    if (Fuses()) fuser.Anticipate(term, true);
    stack.Push(term);
    value = Drive();
  } catch (const std::bad_alloc& failure) {
    const auto* known = dynamic_cast<const OutOfMemory*>(&failure);
    memory_cause = known != nullptr ? known->what() : "the system has no more memory";
    stop = Machine::Stop::kMemory;
  }
  reducing_ = false;
  statistics.seconds += std::chrono::duration<double>(Clock::now() - entered_).count();
  if (!value) Abandon();
  return value;
}

// The trial runs above the functor's slots, over a bottom marker of its own.
Term Engine::Try(Term term, int64_t steps) {
  term = Follow(term);
  if (term.IsReduced() || watcher != nullptr || heap.WantsCollection() ||
      stack.sp < stack.limit()) {
    return term;
  }
  if (!*trial_) trial_.Set(scheduler.Create().term());
  Process& trial = *As<Process>(*trial_);
  if (running_ == &trial) return term;
  Process* const outer = std::exchange(running_, &trial);
  Term* const base = stack.sp;
  const int64_t loan = steps - fuel;
  fuel += loan, quantum_ += loan;
  const absl::Cleanup back = [&] {
    stack.sp = base;
    running_ = outer;
    fuel -= loan, quantum_ -= loan;
  };
  stack.Push(Marker(Frame::kBottom));
  stack.Push(term);
  try {
    if (RunPlain(*this) == Pause::kBottom) return stack.Pop();
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): it is met again, when resumed
  }
  room_wanted = 0;
  starved = false;
  trial.saved.Push({stack.sp, base - 1});
  trial.Touch();
  trial_.Set({});
  return term;
}

Term Engine::TryAhead(Term term, int64_t steps) {
  const bool was_ahead = std::exchange(is_ahead_, true);
  const absl::Cleanup restore = [&] { is_ahead_ = was_ahead; };
  return Try(term, steps);
}

bool Engine::IsHarmless(SymbolId id, const Functor& functor) {
  const bool waits = id == known::kPar || id == known::kUnion || id == known::kUnsafeMerge ||
                     id == known::kListOf || id == known::kCListOf;
  if (id < known::kCount) return !waits;
  return !functor.shapes.empty() || functor.direct != nullptr || functor.real != nullptr;
}

Term Engine::Drive() {
  Pause pause = fuel > 0 && !heap.WantsCollection() ? Pause::kBottom : Pause::kCheckpoint;
  for (bool ready = pause == Pause::kBottom;; ready = true) {
    try {
      if (ready) pause = RunPlain(*this);
      switch (pause) {
        case Pause::kCheckpoint:
          break;
        case Pause::kYield:
          Account();
          slice_left_ = 0;
          break;
        case Pause::kBlocked:
          scheduler.Wait(*running_, stack.words().first(1), 0, true);
          Switch();
          break;
        case Pause::kAsleep:
          scheduler.Wait(*running_, awaited, patience == 0 ? 0 : Steps() + patience, false);
          Switch();
          break;
        case Pause::kBottom: {
          const Term value = stack.Pop();
          if (!running_->saved.empty()) {
            stack.Restore(running_->saved);
            running_->Touch();
            stack.Push(value);
            continue;
          }
          if (running_->term() == *main_) {
            scheduler.Wake(*running_, Steps());
            if (Process* heir = scheduler.TakeHeir()) scheduler.Enqueue(*heir);
            return value;
          }
          Switch();
          break;
        }
      }
      if (!Checkpoint()) return {};
    } catch (const std::bad_alloc& failure) {
      if (!Recover(failure)) throw;
    }
  }
}

// Garbage, or a process that nothing needs, may be all that is in the way. Each step gets one
// retry.
bool Engine::Recover(const std::bad_alloc& failure) {
  const bool at_limit = std::string_view(failure.what()) == OutOfMemory().what();
  const bool retried = recovered_at_ != UINT64_MAX && Steps() <= recovered_at_ + 1;
  if (!at_limit || retried || running_ == nullptr) return false;
  recovered_at_ = Steps();
  Collect(true);
  return true;
}

bool Engine::ShouldStop() {
  if (stop != Machine::Stop::kNone) return true;
  if (heartbeat) heartbeat();
  if (interrupted.load(std::memory_order_relaxed)) {
    stop = Machine::Stop::kInterrupt;
  } else if (limits_.seconds > 0 &&
             std::chrono::duration<double>(Clock::now() - began_).count() > limits_.seconds) {
    stop = Machine::Stop::kTime;
  }
  if (stop == Machine::Stop::kNone) return false;
  Account();
  return true;
}

void Engine::Account() {
  const int64_t used = quantum_ - fuel;
  quantum_ = fuel = 0;
  steps_ += static_cast<uint64_t>(used);
  slice_left_ -= used;
  const uint64_t concurrency = scheduler.queued() + 1;
  // Only a major collection finds the processes that nothing needs, and they may allocate nothing.
  if (concurrency > 1) contended_steps_ += static_cast<uint64_t>(used);
  if (concurrency > 1 && contended_steps_ > kContendedStepsPerByte * heap.BytesInUse()) {
    contended_steps_ = 0;
    major_wanted_ = true;
  }
  concurrency_sum_ += static_cast<double>(used) * static_cast<double>(concurrency);
  statistics.max_concurrency = std::max(statistics.max_concurrency, concurrency);
}

void Engine::CountConcurrency(uint64_t steps, uint64_t others) {
  concurrency_sum_ += static_cast<double>(steps) * static_cast<double>(others);
  statistics.max_concurrency =
      std::max<uint64_t>(statistics.max_concurrency, scheduler.queued() + 1 + others);
}

bool Engine::Checkpoint() {
  Account();
  if (steps_ >= next_poll_ || interrupted.load(std::memory_order_relaxed)) {
    next_poll_ = steps_ + kPollSteps;
    fuser.Pace();
    ShouldStop();
  }
  if (stop != Machine::Stop::kNone) return false;
  if (limits_.steps != 0 && (steps_ > limits_.steps || (steps_ == limits_.steps && starved))) {
    stop = Machine::Stop::kSteps;
    return false;
  }
  starved = false;
  if (slice_left_ <= 0 || steps_ >= scheduler.NextDeadline()) {
    scheduler.Wake(*running_, steps_);
    if (scheduler.queued() != 0) {
      scheduler.Enqueue(*running_);
      Switch();
    }
    if (slice_left_ <= 0) RenewSlice();
  }
  if (heap.WantsCollection() || major_wanted_ || steps_ - collected_at_ > kMostStepsUncollected) {
    Collect(std::exchange(major_wanted_, false));
  }
  if (stack.sp < stack.limit() + room_wanted) {
    heap.Require((stack.words().size() + room_wanted) * sizeof(Term));
    stack.MakeRoom(room_wanted, running_->saved);
    running_->Touch();
    heap.nursery().limit = nullptr;  // so that the saved words are counted soon
  }
  room_wanted = 0;
  Refuel();
  return true;
}

void Engine::RenewSlice() {
  slice_left_ = static_cast<int64_t>(std::clamp<uint64_t>(options.time_slice, 1, INT64_MAX));
}

void Engine::Refuel() {
  uint64_t until = std::min({next_poll_, scheduler.NextDeadline(), steps_ + slice_left_});
  until = std::max(until, steps_ + 1);
  if (limits_.steps != 0) until = std::min(until, limits_.steps);
  quantum_ = fuel = static_cast<int64_t>(until - steps_);
}

void Engine::Collect(bool major) {
  collected_at_ = Steps();
  if (running_->term() == *main_ || !(major || heap.MajorIsDue())) return heap.Collect(major);
  // A process that nothing needs has to go even if it is the one that runs.
  const Ticket ticket = scheduler.SetAside(*running_);
  Suspend();
  heap.Collect(true);
  if (Process* survivor = scheduler.Redeem(ticket)) return Resume(*survivor);
  Switch();
}

void Engine::Suspend() {
  stack.SaveAll(running_->saved);
  running_->Touch();
  running_ = nullptr;
}

void Engine::Resume(Process& process) {
  scheduler.Run(process);
  running_ = &process;
  stack.Restore(process.saved);
}

// Sets the running process aside, in whatever state it has been given, and takes the next.
void Engine::Switch() {
  Account();
  if (running_ != nullptr) {
    scheduler.Wake(*running_, steps_);
    Suspend();
  }
  Process* next = scheduler.TakeHeir();
  if (next != nullptr && slice_left_ <= 0) scheduler.Enqueue(*std::exchange(next, nullptr));
  if (next == nullptr) {
    next = scheduler.Dequeue();
    RenewSlice();
  }
  if (next == nullptr) {
    next = As<Process>(*main_);
    next->saved.top() = Circular(0);
    next->Touch();
  }
  Resume(*next);
}

Term Engine::Resolve(Term term) {
  term = Follow(term);
  if (!term.Is(Kind::kConstant)) return term;
  const SymbolId id = term.node()->id();
  const Symbol& symbol = heap.symbols()[id];
  if (symbol.role != Role::kDefinition || symbol.arity != 0) return Term::Symbol(id);
  if (symbol.definition == nullptr) {
    return Stuck(heap, Term::Symbol(id), {}, "it is no longer defined");
  }
  Root& value = symbol.definition->equations.front().body;
  // A name for a name gets a node that can be blackholed, or `x = x` would never be caught.
  if ((*value).Is(Kind::kConstant)) value.Set(Call(heap, *value, {}));
  return Follow(*value);
}

Term Engine::Circular(SymbolId name) {
  constexpr std::string_view kReason = "the value depends on itself";
  if (name != 0) return Stuck(heap, Term::Symbol(name), {}, kReason);
  const Term identity = Atom(known::kI);
  return Stuck(heap, Atom(known::kY), {&identity, 1}, kReason);
}

bool Engine::IsCallInBody(Term blackhole) {
  constexpr size_t kMostNodes = 10000;  // of each equation, which may be cyclic
  for (SymbolId id = 0; id < heap.symbols().size(); ++id) {
    const Symbol& symbol = heap.symbols()[id];
    if (symbol.definition == nullptr || symbol.arity == 0) continue;
    for (const Equation& equation : symbol.definition->equations) {
      std::vector<Term> parts = {*equation.body};
      for (size_t i = 0; i < parts.size() && i < kMostNodes; ++i) {
        Term part = Follow(parts[i]);
        if (part == blackhole) return true;
        if (part.Is(Kind::kClosure)) part = Expose(heap, part);
        if (part.Is(Kind::kPartial))
          parts.insert(parts.end(), Arguments(part).begin(), Arguments(part).end());
      }
    }
  }
  return false;
}

Statistics Engine::Report() const {
  Statistics report = statistics;
  report.reductions = Steps() - report.native_calls;
  report.words = heap.WordsAllocated() - words_before_;
  if (reducing_) report.seconds += std::chrono::duration<double>(Clock::now() - entered_).count();
  report.seconds = std::max(0.0, report.seconds - report.fusing_seconds);
  report.collections = heap.statistics().collections - heap_before_.collections;
  report.peak_heap_bytes = std::max<uint64_t>(heap.statistics().peak_bytes, heap.BytesInUse());
  report.queue_length = scheduler.queued();
  const auto concurrency = static_cast<double>(report.queue_length + 1);
  if (Steps() != 0) {
    report.average_concurrency =
        (concurrency_sum_ + static_cast<double>(quantum_ - fuel) * concurrency) /
        static_cast<double>(Steps());
  }
  return report;
}

bool Engine::TraceWords(Tracer& tracer, std::span<Term> words) {
  bool settled = true;
  for (Term& word : words) {
    if (!word.IsNode() || !(tracer.major() || heap.IsYoung(word.node()))) continue;
    if (!code.Holds(word)) {
      settled &= tracer.Visit(word);
    } else if (Term unit = tracer.major() ? fuser.OwnerOf(word) : Term()) {
      tracer.Visit(unit);
    }
  }
  return settled;
}

void Engine::TraceStack(Tracer& tracer) {
  TraceWords(tracer, stack.words());
  tracer.NoteSkimmed(stack.words().size());
  if (running_ == nullptr) return;
  Term process = running_->term();
  tracer.Visit(process);
}

Term Engine::OwnerOf(const Node& node) {
  return node.kind() == Kind::kBlackhole ? scheduler[node.id()].term() : fuser.OwnerOf(node);
}

Term Engine::Expand(Term term) {
  if (!term.Is(Kind::kBlackhole)) return fuser.Expand(*term.node());
  Process& process = scheduler[term.node()->id()];
  if (&process == running_) return {};
  std::vector<Term> words;
  process.saved.AppendTo(words);
  return ReadBack(*this, words, term).whole;
}

}  // namespace lnf
