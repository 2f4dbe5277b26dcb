#include "reducer/machine.h"

#include <utility>

#include "reducer/engine.h"
#include "reducer/functor.h"
#include "reducer/native/code_memory.h"

namespace lnf {

Machine::Machine(Heap& heap) : engine_(std::make_unique<Engine>(*this, heap)) {}
Machine::~Machine() = default;

bool Machine::HasNativeCode() { return native::IsAvailable(); }

void Machine::BeginStatement(const Limits& limits) { engine_->BeginStatement(limits); }
Term Machine::Reduce(Term term) { return engine_->Reduce(term); }
void Machine::EndStatement() { engine_->EndStatement(); }

Machine::Stop Machine::stop() const { return engine_->stop; }
const char* Machine::memory_cause() const { return engine_->memory_cause; }
void Machine::Interrupt() { engine_->interrupted = true; }
bool Machine::ShouldStop() { return engine_->ShouldStop(); }
void Machine::set_heartbeat(std::function<void()> heartbeat) {
  engine_->heartbeat = std::move(heartbeat);
}

MachineOptions& Machine::options() { return engine_->options; }
Statistics Machine::statistics() const { return engine_->Report(); }
uint64_t Machine::steps() const { return engine_->Steps(); }
void Machine::CountConcurrency(uint64_t steps, uint64_t others) {
  engine_->CountConcurrency(steps, others);
}

void Machine::set_watcher(Watcher* watcher) { engine_->watcher = watcher; }
Watcher* Machine::watcher() const { return engine_->watcher; }

Machine::Picture Machine::Snapshot() {
  std::vector<Term> words(engine_->stack.words().begin(), engine_->stack.words().end());
  engine_->running().saved.AppendTo(words);
  return ReadBack(*engine_, words, {});
}

std::string Machine::DescribeFused(SymbolId definition) {
  return engine_->fuser.Describe(definition);
}

Heap& Machine::heap() { return engine_->heap; }
Host& Machine::host() { return engine_->host; }

std::shared_ptr<void>& Machine::StateSlot(const std::type_info& type, bool of_statement) {
  auto& states = of_statement ? engine_->statement_states : engine_->states;
  for (auto& [index, state] : states) {
    if (index == type) return state;
  }
  return states.emplace_back(type, nullptr).second;
}

Term Redex::Sibling(std::string_view name) {
  const Term own = heap_.symbols().FindFunctor(functor_.library, name);
  return own ? own : heap_.symbols().FindFunctor({}, name);
}

Term Redex::Error(std::string_view message) {
  const Term text = String(message);
  return lnf::Stuck(heap_, Atom(known::kError), {&text, 1}, message);
}

Term Redex::Poll(Term term) { return machine_.engine_->Resolve(term); }

Term Redex::Try(Term term, int64_t steps) { return machine_.engine_->Try(term, steps); }

Term Redex::TryAhead(Term term, int64_t steps) { return machine_.engine_->TryAhead(term, steps); }

uint32_t Redex::process() const { return machine_.engine_->running().id(); }

uint32_t Redex::ProcessBehind(Term blackhole) {
  return machine_.engine_->scheduler.Behind(blackhole).id();
}

void Redex::Wake(uint32_t process) { machine_.engine_->scheduler.Rouse(process); }

void Redex::Spark(Term term) {
  Engine& engine = *machine_.engine_;
  term = Poll(term);
  if (term.IsReduced()) return;
  engine.scheduler.MakeEager(engine.scheduler.Claim(term));
  engine.statistics.max_concurrency =
      std::max<uint64_t>(engine.statistics.max_concurrency, engine.scheduler.queued() + 1);
}

Term Redex::Await(Terms terms, uint64_t steps) {
  Engine& engine = *machine_.engine_;
  engine.awaited.clear();
  for (const Term term : terms) {
    if (engine.awaited.emplace_back(Poll(term)).IsReduced()) return Again();
  }
  for (const Term term : engine.awaited) engine.scheduler.Claim(term);
  engine.patience = steps;
  return Ask(Request::kAwait, 0);
}

}  // namespace lnf
