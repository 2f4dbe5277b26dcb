// The machine as its clients see it: it reduces terms, one statement at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <typeinfo>
#include <vector>

#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

class Engine;

// For each statement; 0 is no limit. The memory limit is the heap's.
struct Limits {
  uint64_t steps = 0;
  double seconds = 0;
};

struct MachineOptions {
  bool fused = true;          // ignored where native code is not available, and while watched
  uint32_t fuse_after = 200;  // calls of a graph before it is fused
  uint64_t time_slice = 10000;
};

// Since the statement began.
struct Statistics {
  uint64_t reductions = 0;    // rules fired one at a time
  uint64_t native_calls = 0;  // calls and loop turns in native code; steps are these two together
  uint64_t combinations = 0;  // applications built by rules fired one at a time; see machine.md
  uint64_t words = 0;         // allocated, by either engine
  uint64_t fused_graphs = 0;
  uint64_t native_bytes = 0;
  uint64_t native_exits = 0;  // times that native code left work to the plain engine
  double seconds = 0;         // in Reduce, less the next
  double fusing_seconds = 0;
  uint64_t collections = 0;
  uint64_t peak_heap_bytes = 0;
  uint64_t max_concurrency = 1;
  double average_concurrency = 1;
  uint64_t queue_length = 0;
  uint64_t forwarded = 0, followed = 0;  // indirections made and passed; counted while watched
};

// Sees each rule before it fires. It may allocate, but not reduce.
class Watcher {
 public:
  virtual ~Watcher() = default;
  // `head` is a functor or a definition. `owner` is the definition whose right side the redex came
  // from, or 0 for the statement itself. Machine::Snapshot() shows the redex in its context.
  virtual void OnStep(Term head, Terms arguments, SymbolId owner) = 0;
  // For functors that take steps of their own, such as resolution: a name was called. Its
  // arguments may be costly to build, so they are given only if they are wanted.
  virtual bool WantsArguments(Term /*head*/) const { return false; }
  virtual void OnEvent(Term /*head*/, Terms /*arguments*/) {}
};

// What functors may ask of the world outside.
struct Host {
  std::vector<std::string> arguments;
  std::function<bool(std::string_view path)> may_read = [](std::string_view) { return true; };
  std::function<void(std::string_view message)> warn = [](std::string_view) {};
};

class Machine {
 public:
  enum class Stop : uint8_t { kNone, kSteps, kTime, kMemory, kInterrupt };

  // The heap outlives the machine, and is not collected after the machine is gone.
  explicit Machine(Heap& heap);
  ~Machine();

  // Whether this processor and system can run native code.
  static bool HasNativeCode();

  // Resets the statistics, the limits and any pending interrupt.
  void BeginStatement(const Limits& limits);
  // The lazy normal form of `term`, or null if the machine had to stop(). It may collect. What was
  // half reduced at a stop goes on when next needed. Not to be called from a functor or a watcher.
  // The machine keeps no hold on `term`, so that a caller who keeps none runs in constant space.
  Term Reduce(Term term);
  // Sets the statement's processes aside.
  void EndStatement();

  Stop stop() const;
  // After Stop::kMemory: what ran out.
  const char* memory_cause() const;
  // Makes the statement stop soon. Safe in a signal handler and from another thread.
  void Interrupt();
  // Checks the clock and the interrupt, for long work outside Reduce or inside one firing. If true,
  // stop() says why, and a functor should return Again().
  bool ShouldStop();
  // Called every few thousand steps. It may read statistics().
  void set_heartbeat(std::function<void()> heartbeat);

  MachineOptions& options();
  Statistics statistics() const;
  // Steps since the statement began: the clock of the schedule.
  uint64_t steps() const;
  // For a functor with a queue of its own: `others` could have run during its last `steps`.
  void CountConcurrency(uint64_t steps, uint64_t others);

  // Null turns watching off. Change it between statements only.
  void set_watcher(Watcher* watcher);
  Watcher* watcher() const;
  // In Watcher::OnStep: the running process's whole expression, as a new graph that shares with the
  // real one, and the node in it that is about to fire.
  struct Picture {
    Term whole, redex;
  };
  Picture Snapshot();

  // What a linked definition with arguments becomes when it is fused, as text.
  std::string DescribeFused(SymbolId definition);

  Heap& heap();
  Host& host();
  // The session's one object of a class, made on first use: where a family of functors keeps state.
  template <typename T>
  T& State() {
    return Made<T>(StateSlot(typeid(T), false));
  }
  // The same, but it is destroyed when the statement ends.
  template <typename T>
  T& StatementState() {
    return Made<T>(StateSlot(typeid(T), true));
  }

 private:
  friend class Redex;

  std::shared_ptr<void>& StateSlot(const std::type_info& type, bool of_statement);
  template <typename T>
  static T& Made(std::shared_ptr<void>& slot) {
    if (slot == nullptr) slot = std::make_shared<T>();
    return *static_cast<T*>(slot.get());
  }

  std::unique_ptr<Engine> engine_;
};

}  // namespace lnf
