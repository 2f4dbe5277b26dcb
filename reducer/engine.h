// The state behind Machine, and what happens between steps: limits, collection, turns.
//
// Between steps a process is a stack with, on top, the term to go on with. A value there is
// returned to the frame below, so that one shape serves for every way of being suspended.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <typeindex>
#include <utility>
#include <vector>

#include "reducer/frame.h"
#include "reducer/functor.h"
#include "reducer/fuser.h"
#include "reducer/machine.h"
#include "reducer/match.h"
#include "reducer/native_runner.h"
#include "reducer/scheduler.h"
#include "reducer/stack.h"
#include "runtime/memory/heap.h"

namespace lnf {

class Engine final : public Mutator {
 public:
  // Why the plain loop came back.
  enum class Pause : uint8_t {
    kCheckpoint,  // out of fuel, nursery or stack
    kBlocked,     // on top is a blackhole of another process
    kAsleep,      // a functor awaits `awaited`
    kYield,
    kBottom,  // on top is a value, and below it nothing
  };

  Engine(Machine& facade, Heap& shared_heap);
  ~Engine() override;

  void BeginStatement(const Limits& limits);
  Term Reduce(Term term);
  Term Try(Term term, int64_t steps);
  Term TryAhead(Term term, int64_t steps);
  // Whether the functor must not fire now, since its result may never be needed.
  bool Forbids(SymbolId id, const Functor& functor) const {
    return is_ahead_ && !IsHarmless(id, functor);
  }
  void EndStatement();
  bool ShouldStop();
  uint64_t Steps() const { return steps_ + static_cast<uint64_t>(quantum_ - fuel); }
  void CountConcurrency(uint64_t steps, uint64_t others);
  Statistics Report() const;

  // Looks through indirections and named constants.
  Term Resolve(Term term);
  // What a value that needs itself reduces to. `name` is its definition, or 0.
  Term Circular(SymbolId name);
  // Whether the blackhole is a call without variables in some function's right side. The graph
  // shares such a call, but to its author a function that comes round to it again is a loop.
  bool IsCallInBody(Term blackhole);
  bool Fuses() const { return options.fused && watcher == nullptr; }
  void WantMajorCollection() { major_wanted_ = true; }
  Process& running() const { return *running_; }

  void TraceStack(Tracer& tracer) override;
  Term OwnerOf(const Node& node) override;
  Term Expand(Term term) override;
  void VerifyStacks(bool major) override;

  Machine& machine;
  Heap& heap;
  CodeRange code;
  Stack stack;
  Scheduler scheduler;
  Matcher matcher;
  Fuser fuser;
  NativeRunner runner;
  int64_t fuel = 0;                   // steps until the next checkpoint
  std::optional<Pause> pause_wanted;  // by native code
  bool starved = false;               // a rule was due, and there was none
  size_t room_wanted = 0;             // on the stack, by the step that paused
  std::vector<Term> awaited;
  uint64_t patience = 0;  // steps to wait for them, or 0

  MachineOptions options;
  Statistics statistics;
  Host host;
  Watcher* watcher = nullptr;
  SymbolId owner = 0;  // while watched: the definition whose right side is being reduced
  std::function<void()> heartbeat;
  std::atomic<bool> interrupted = false;
  Machine::Stop stop = Machine::Stop::kNone;
  const char* memory_cause = "";
  std::deque<std::pair<std::type_index, std::shared_ptr<void>>> states, statement_states;

 private:
  // It neither waits for anything nor has an effect.
  static bool IsHarmless(SymbolId id, const Functor& functor);
  using Clock = std::chrono::steady_clock;

  Term Drive();
  bool Checkpoint();
  bool Recover(const std::bad_alloc& failure);
  void Collect(bool major);
  void Account();
  void RenewSlice();
  void Refuel();
  void Suspend();
  void Resume(Process& process);
  void Switch();
  void Abandon();
  bool TraceWords(Tracer& tracer, std::span<Term> words);

  Root main_;  // the process that Reduce's caller waits for, or null
  bool is_ahead_ = false;
  Root trial_;  // an idle process for Try, or null
  Process* running_ = nullptr;
  Limits limits_;
  uint64_t steps_ = 0;  // before this quantum
  int64_t quantum_ = 0;
  int64_t slice_left_ = 0;
  uint64_t next_poll_ = 0;
  uint64_t collected_at_ = 0;
  uint64_t contended_steps_ = 0;  // taken while other processes were queued
  uint64_t recovered_at_ = 0;
  double concurrency_sum_ = 0;
  Clock::time_point began_;
  HeapStatistics heap_before_;
  uint64_t words_before_ = 0;
  bool major_wanted_ = false;
  bool reducing_ = false;
  Clock::time_point entered_;
};

// Fires rules one at a time, until it has to pause. Where it throws, the stack is between steps.
Engine::Pause RunPlain(Engine& engine);

// Makes the moves that it can of those that RunPlain would make next, unwatched. It stops where
// the fuser may want to take over.
void RunInnerLoop(Engine& engine);

// The expression that a suspended stack stands for, as far down as the frame that updates `until`,
// or whole if that is null. The whole is null if native frames are in the way.
Machine::Picture ReadBack(Engine& engine, Terms words, Term until);

}  // namespace lnf
