#include "reducer/scheduler.h"

#include <utility>

#include "runtime/memory/build.h"

namespace lnf {
namespace {

// A longer ring of waiting processes is found when the queue runs dry.
constexpr int kLongestRing = 64;
// Work that may never be needed stops at this fraction of the memory, to leave room for what is.
constexpr size_t kSpeculativeShare = 4;

}  // namespace

Process::Process(std::shared_ptr<ProcessTable> table) : table_(std::move(table)) {
  if (table_->free_ids.empty()) {
    if (table_->by_id.size() > Node::kMaxId) {
      throw OutOfMemory("there are more than 8,388,607 processes");
    }
    table_->by_id.push_back(nullptr);
    table_->free_ids.reserve(table_->by_id.capacity());
    table_->free_ids.push_back(static_cast<uint32_t>(table_->by_id.size() - 1));
  }
  id_ = table_->free_ids.back();
  table_->free_ids.pop_back();
  table_->by_id[id_] = this;
}

Process::~Process() {
  if (state() == State::kQueued) --table_->queued;
  table_->by_id[id_] = nullptr;
  table_->free_ids.push_back(id_);
}

void Process::Trace(Tracer& tracer) {
  saved.Trace(tracer.major(),
              [&](std::span<Term> words) { return table_->trace_words(tracer, words); });
  for (Wait& wait : waits_) tracer.Visit(wait.node);
}

size_t Process::Bytes() const {
  return sizeof(Process) + saved.Bytes() + waits_.capacity() * sizeof(Wait);
}

Scheduler::Scheduler(Heap& heap, std::function<bool(Tracer&, std::span<Term>)> trace_words)
    : heap_(heap), table_(std::make_shared<ProcessTable>()) {
  table_->by_id.push_back(nullptr);  // so that no process has the id 0
  table_->trace_words = std::move(trace_words);
}

Process& Scheduler::Create() { return *heap_.Make<Process>(table_); }

Process& Scheduler::Claim(Term node) {
  Node& original = *node.node();
  if (original.kind() == Kind::kBlackhole) return (*this)[original.id()];
  Node* copy = MakeNode(heap_, original.kind(), original.id(), original.span());
  copy->header |= original.header & Node::kWritten;
  Process* const spare = Redeem(std::exchange(finished_, {}));
  Process& process = spare != nullptr ? *spare : Create();
  process.is_speculative_ = true;
  process.is_slow_ = false;
  process.eager_serial_ = 0;
  process.Touch();
  process.saved.Push({Term::Unreduced(copy), Marker(Frame::kUpdate), node});
  original.header = process.blackhole();
  return process;
}

Ticket Scheduler::SetState(Process& process, Process::State state) {
  if (process.state() == Process::State::kQueued) --table_->queued;
  if (state == Process::State::kQueued) ++table_->queued;
  process.state_ = state;
  process.serial_ = next_serial_++;
  process.is_blocked_ = false;
  return {process.id_, process.serial_};
}

void Scheduler::Run(Process& process) {
  // A process that gives way in no other state has finished. Nothing refers to it any more.
  Process* const last = Redeem(running_);
  if (last != nullptr && last != &process && last->is_speculative_ && last->saved.empty()) {
    finished_ = SetState(*last, Process::State::kParked);
  }
  running_ = SetState(process, Process::State::kRunning);
}

Ticket Scheduler::SetAside(Process& process) { return SetState(process, Process::State::kRunning); }

Process* Scheduler::Redeem(Ticket ticket) const {
  Process* process = table_->by_id[ticket.process];
  const bool valid = process != nullptr && process->serial_ == ticket.serial &&
                     ticket.serial >= table_->first_serial;
  return valid ? process : nullptr;
}

void Scheduler::Enqueue(Process& process) {
  process.is_slow_ |= process.state() == Process::State::kRunning;
  queue_.emplace_back();
  queue_.back() = SetState(process, Process::State::kQueued);
}

void Scheduler::MakeEager(Process& process) {
  process.eager_serial_ = next_serial_++;
  if (process.state() == Process::State::kParked) Enqueue(process);
}

// The first process to become ready inherits the slice; the others join the queue.
void Scheduler::Ready(Process& process) {
  if (Redeem(heir_) == nullptr) {
    heir_ = SetState(process, Process::State::kQueued);
  } else if (process.state() != Process::State::kQueued) {
    Enqueue(process);
  }
}

void Scheduler::Wait(Process& running, Terms blackholes, uint64_t deadline, bool certain) {
  const Ticket ticket = SetState(running, Process::State::kWaiting);
  running.is_blocked_ = certain;
  if (deadline != 0) timers_.push({deadline, ticket});
  for (const Term node : blackholes) {
    Process& owner = (*this)[node.node()->id()];
    if (!IsAwaited(owner) || owner.waits_.back().node != node) owner.waits_.push_back({node, {}});
    owner.waits_.back().waiters.push_back(ticket);
    owner.Touch();
    // One that has used up a slice and is sure of its next turn does not get this slice too, or a
    // side of a merge that never answers would take one for each item of the other.
    const bool can_wait = blackholes.size() > 1 && owner.is_slow_ && IsEager(owner) &&
                          owner.state() == Process::State::kQueued;
    if (owner.state() != Process::State::kWaiting && !can_wait) Ready(owner);
  }
}

Process& Scheduler::Behind(Term blackhole) const {
  Process* owner = &(*this)[blackhole.node()->id()];
  for (int hops = 1; hops < kLongestRing; ++hops) {
    if (owner->state() != Process::State::kWaiting || !owner->is_blocked_) break;
    // Its wait may be over, since those who wait are woken only between turns.
    const Term awaited = Follow(owner->saved.top());
    if (!awaited.Is(Kind::kBlackhole)) break;
    owner = &(*this)[awaited.node()->id()];
  }
  return *owner;
}

bool Scheduler::WaitsFor(Term blackhole, const Process& running) const {
  return blackhole.Is(Kind::kBlackhole) && &Behind(blackhole) == &running;
}

void Scheduler::Rouse(uint32_t id) {
  Process* process = id < table_->by_id.size() ? table_->by_id[id] : nullptr;
  if (process != nullptr && process->state() == Process::State::kWaiting && !process->is_blocked_) {
    Enqueue(*process);
  }
}

void Scheduler::Wake(Process& process, uint64_t now) {
  std::erase_if(process.waits_, [this](Process::Wait& wait) {
    if (!Follow(wait.node).IsReduced()) return false;
    for (const Ticket ticket : wait.waiters) {
      if (Process* waiter = Redeem(ticket)) Ready(*waiter);
    }
    return true;
  });
  while (!timers_.empty()) {
    Process* sleeper = Redeem(timers_.top().ticket);
    if (sleeper != nullptr && timers_.top().deadline > now) break;
    if (sleeper != nullptr) Ready(*sleeper);
    timers_.pop();
  }
}

// It also forgets the latest waiters that have left.
bool Scheduler::IsAwaited(Process& process) const {
  while (!process.waits_.empty()) {
    std::vector<Ticket>& waiters = process.waits_.back().waiters;
    while (!waiters.empty() && Redeem(waiters.back()) == nullptr) waiters.pop_back();
    if (!waiters.empty()) return true;
    process.waits_.pop_back();
  }
  return false;
}

bool Scheduler::IsEager(const Process& process) const {
  return process.eager_serial_ >= table_->first_serial &&
         (!process.is_speculative_ || heap_.BytesInUse() < heap_.limit() / kSpeculativeShare);
}

Process* Scheduler::TakeHeir() { return Redeem(std::exchange(heir_, {})); }

Process* Scheduler::Dequeue() {
  for (; !queue_.empty(); queue_.pop_front()) {
    Process* process = Redeem(queue_.front());
    if (process == nullptr) continue;
    if (IsAwaited(*process) || IsEager(*process)) return process;
    SetState(*process, Process::State::kParked);
  }
  // With nothing to run, no step will pass: the earliest deadline is as good as come.
  for (; !timers_.empty(); timers_.pop()) {
    if (Process* sleeper = Redeem(timers_.top().ticket)) return sleeper;
  }
  return nullptr;
}

void Scheduler::Reset() {
  queue_.clear();
  timers_ = {};
  table_->first_serial = next_serial_;
  table_->queued = 0;
}

}  // namespace lnf
