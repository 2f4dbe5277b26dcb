// Processes and the queue in which they take turns.
//
// A process is alive while one of its blackholes is reachable; the queue does not keep it. One that
// PAR started takes its turns while memory is plentiful. Any other runs only while a process waits
// for it, and is parked otherwise: that is how a side of UNION rests, and how an interrupted
// statement goes on later.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <queue>
#include <vector>

#include "reducer/stack.h"
#include "runtime/memory/heap.h"

namespace lnf {

class Process;

// A weak claim on a process's next turn. It lapses when the process changes state.
struct Ticket {
  uint32_t process = 0;
  uint64_t serial = 0;
};

// Shared with the processes, which may outlive the scheduler.
struct ProcessTable {
  std::vector<Process*> by_id;
  std::vector<uint32_t> free_ids;
  uint64_t first_serial = 1;  // of this statement
  size_t queued = 0;
  // Visits stack words; true if all are settled.
  std::function<bool(Tracer&, std::span<Term>)> trace_words;
};

class Process final : public Foreign {
 public:
  explicit Process(std::shared_ptr<ProcessTable> table);
  ~Process() override;

  void Trace(Tracer& tracer) override;
  size_t Bytes() const override;

  uint32_t id() const { return id_; }
  uint64_t blackhole() const { return Node::Header(Kind::kBlackhole, 1, id_); }

  SavedStack saved;

 private:
  friend class Scheduler;

  enum class State : uint8_t { kParked, kQueued, kRunning, kWaiting };
  struct Wait {
    Term node;
    std::vector<Ticket> waiters;
  };

  State state() const { return serial_ < table_->first_serial ? State::kParked : state_; }

  std::shared_ptr<ProcessTable> table_;
  uint32_t id_;
  State state_ = State::kParked;
  bool is_speculative_ = false;  // it was never a statement's own
  bool is_blocked_ = false;      // it cannot go on without the blackhole on top of its stack
  bool is_slow_ = false;         // it has run out of fuel before
  uint64_t serial_ = 0;
  uint64_t eager_serial_ = 0;  // when it was started by PAR, or as the statement's own
  std::vector<Wait> waits_;    // its blackholes that others wait for
};

class Scheduler {
 public:
  Scheduler(Heap& heap, std::function<bool(Tracer&, std::span<Term>)> trace_words);

  Process& operator[](uint32_t id) const { return *table_->by_id[id]; }
  // By id; some are null.
  std::span<Process* const> processes() const { return table_->by_id; }
  size_t queued() const { return table_->queued; }

  // A parked process with an empty stack.
  Process& Create();
  // The process that reduces a call or thunk from now on, or that reduces a blackhole already.
  Process& Claim(Term node);
  // Lets the process take turns for the rest of the statement.
  void MakeEager(Process& process);
  void Run(Process& process);
  void Enqueue(Process& process);

  // Puts the running process to sleep until one of the blackholes is reduced, or, unless it is 0,
  // until step `deadline`. `certain` says that it cannot go on without the first.
  void Wait(Process& running, Terms blackholes, uint64_t deadline, bool certain);
  // Whether the blackhole's process is, or certainly waits for, the running one.
  bool WaitsFor(Term blackhole, const Process& running) const;
  // The blackhole's process or, while that is blocked, the one that it waits for.
  Process& Behind(Term blackhole) const;
  // Queues the process if it exists, and sleeps without being blocked.
  void Rouse(uint32_t id);
  // Wakes those who wait for what the process has reduced by now, or whose deadline has come.
  void Wake(Process& process, uint64_t now);
  uint64_t NextDeadline() const { return timers_.empty() ? UINT64_MAX : timers_.top().deadline; }

  // The process that inherits the rest of the slice: the one just waited for, or just woken.
  Process* TakeHeir();
  // The next in the queue; null if all wait for each other.
  Process* Dequeue();
  // Parks every process.
  void Reset();

  // Lets a process be set aside during a collection, and found again if it is still alive.
  Ticket SetAside(Process& process);
  Process* Redeem(Ticket ticket) const;

 private:
  struct Timer {
    uint64_t deadline;
    Ticket ticket;
    bool operator<(const Timer& other) const {
      return deadline != other.deadline ? deadline > other.deadline
                                        : ticket.serial > other.ticket.serial;
    }
  };

  Ticket SetState(Process& process, Process::State state);
  void Ready(Process& process);
  bool IsAwaited(Process& process) const;
  bool IsEager(const Process& process) const;

  Heap& heap_;
  std::shared_ptr<ProcessTable> table_;
  uint64_t next_serial_ = 1;
  std::deque<Ticket> queue_;
  std::priority_queue<Timer> timers_;
  Ticket heir_;
  Ticket running_;
  Ticket finished_;  // to be used again
};

}  // namespace lnf
