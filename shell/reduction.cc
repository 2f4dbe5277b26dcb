#include "shell/reduction.h"

#include <algorithm>
#include <utility>

#include "absl/strings/cord.h"
#include "reducer/functor.h"
#include "runtime/memory/build.h"
#include "shell/lambda_form.h"
#include "shell/session.h"
#include "shell/strings.h"
#include "stdlib/core/show.h"
#include "stdlib/graph/missing_arguments.h"

namespace lnf {
namespace {

constexpr std::chrono::milliseconds kFlushPeriod{20}, kProgressPeriod{200}, kProgressDelay{2000};
constexpr uint64_t kLookupsPerCheck = 256;
constexpr size_t kPieceBytes = 1 << 16;

constexpr char kStuckKind[] = "lnf/stuck";

absl::Status DescribeStuck(Heap& heap, Term stuck) {
  const Term culprit = Culprit(stuck);
  const Terms arguments = Arguments(culprit);
  if (Head(culprit) == Atom(known::kError) && !arguments.empty() &&
      Follow(arguments[0]).IsString()) {
    return absl::FailedPreconditionError(Concat("error: ", Reason(stuck)));
  }
  for (const Term argument : arguments) {
    const std::string error = graph::MissingArgumentsError(heap, Follow(argument));
    if (!error.empty()) return absl::FailedPreconditionError("error: " + error);
  }
  return absl::FailedPreconditionError(
      Concat(ShowTerm(heap, culprit), " is stuck: ", Reason(stuck)));
}

}  // namespace

absl::Status StuckStatus(Heap& heap, Term stuck) {
  absl::Status status = DescribeStuck(heap, stuck);
  const Term head = Head(Culprit(stuck));
  std::string kind = Concat(ShowTerm(heap, head), "\n", Reason(stuck));
  const Functor* functor = head.IsSymbol() ? heap.symbols()[head.symbol()].functor : nullptr;
  const Terms arguments = Arguments(Culprit(stuck));
  for (size_t i = 0; functor != nullptr && i < std::min<size_t>(functor->arity(), arguments.size());
       ++i) {
    const Term argument = Follow(arguments[i]);
    if (functor->needs[i] == kReduced && argument.IsString()) kind += ShowTerm(heap, argument);
  }
  status.SetPayload(kStuckKind, absl::Cord(kind));
  return status;
}

std::string StuckKindOf(const absl::Status& status) {
  return std::string(status.GetPayload(kStuckKind).value_or(absl::Cord()));
}

Reduction::Reduction(TopLevel& top, Mode mode, Watcher* watcher) : top_(top) {
  // The lazy normal form shows what is left unreduced, which only the plain engine defines.
  top.machine.options().fused =
      top.MayFuse() && mode != Mode::kLazyNormalForm && watcher == nullptr;
  top.machine.set_watcher(watcher);
  top.machine.set_heartbeat([this] { Beat(); });
  top.machine.BeginStatement(
      {.steps = top.options.max_steps, .seconds = top.options.timeout_seconds});
  if (top.interrupted()) top.machine.Interrupt();
}

Reduction::~Reduction() {
  top_.figures = {.machine = top_.machine.statistics(),
                  .result_size = result_size_,
                  .fused = top_.machine.options().fused && HasFusedEngine()};
  top_.seconds_reduced += top_.figures->machine.seconds;
  // Setting a half-done reduction aside takes memory. Should even the reserve not do, the next
  // statement tries again.
  for (int attempt = 0; attempt < 2; ++attempt) {
    try {
      top_.machine.EndStatement();
      break;
    } catch (const std::bad_alloc&) {
      top_.ReleaseReserve();
    }
  }
  top_.machine.set_heartbeat([] {});
  top_.machine.set_watcher(nullptr);
}

void Reduction::Beat() {
  if (pulse_) pulse_();
  const Clock::time_point now = Clock::now();
  if (now - last_flush_ < kFlushPeriod) return;
  last_flush_ = now;
  top_.output.Flush();
  if (!top_.output.status().ok()) top_.machine.Interrupt();
  if (now - start_ < kProgressDelay || now - last_progress_ < kProgressPeriod) return;
  last_progress_ = now;
  const double seconds = std::chrono::duration<double>(now - start_).count();
  const auto steps = static_cast<double>(top_.machine.steps());
  top_.output.console().ShowProgress(Concat(Fixed(seconds, 0), " s, ", Rounded(steps), " steps, ",
                                            Rounded(steps / seconds), " steps/s, heap ",
                                            ByteSize(top_.heap.BytesInUse())));
}

absl::Status Reduction::StopStatus(Machine::Stop stop) const {
  LNF_RETURN_IF_ERROR(top_.output.status());
  switch (stop) {
    case Machine::Stop::kSteps:
      return absl::ResourceExhaustedError(Concat("the step limit was reached (--max-steps is ",
                                                 std::to_string(top_.options.max_steps), ")"));
    case Machine::Stop::kTime:
      return top_.TimeStatus();
    case Machine::Stop::kMemory:
      return top_.MemoryStatus(top_.machine.memory_cause());
    default:
      return absl::CancelledError("interrupted");
  }
}

absl::StatusOr<Term> Reduction::Reduce(Term term) {
  if (top_.focus) top_.focus.Set(term);
  const Term value = top_.machine.Reduce(term);
  if (!value) return StopStatus(top_.machine.stop());
  return value;
}

absl::StatusOr<Term> Reduction::ReduceUnlessStuck(Term term) {
  LNF_ASSIGN_OR_RETURN(const Term value, Reduce(term));
  if (value.Is(Kind::kStuck)) return NoteStuck(value);
  return value;
}

absl::Status Reduction::NoteStuck(Term stuck) {
  stuck_ = top_.heap.Keep(stuck);
  return StuckStatus(top_.heap, stuck);
}

absl::Status Reduction::Traverse(Term term) {
  stops_when_stuck_ = true;
  return Print(term, top_.Printing(Depth::kNormal), [](std::string_view) {});
}

absl::StatusOr<Term> Reduction::Effect(std::span<Root> arguments,
                                       absl::FunctionRef<absl::StatusOr<Term>()> perform) {
  Journal& journal = top_.journal;
  absl::StatusOr<Term> outcome = journal.is_replaying() ? journal.Next() : perform();
  if (!journal.is_replaying()) {
    journal.Note(top_.heap, outcome);
    return outcome;
  }
  const absl::Status& status = outcome.status();
  if (StuckKindOf(status).empty() && !absl::IsResourceExhausted(status) &&
      !absl::IsCancelled(status)) {
    return outcome;
  }
  for (Root& argument : arguments) {
    const Term term = *argument;
    argument.Set(kNil);
    LNF_ASSIGN_OR_RETURN(const Term value, ReduceUnlessStuck(term));
    if (!value.Is(Kind::kForeign)) LNF_RETURN_IF_ERROR(Traverse(value));
  }
  return absl::CancelledError("the action did not fail again");
}

absl::Status Reduction::CheckLimits() {
  // Printing a cyclic list reduces nothing, and yet a step limit has to end it.
  if (++idle_steps_ > top_.options.max_steps && top_.options.max_steps != 0) {
    return StopStatus(Machine::Stop::kSteps);
  }
  Beat();
  if (top_.machine.ShouldStop()) return StopStatus(top_.machine.stop());
  top_.CollectIfDue();
  // What the printer holds counts even while nothing is allocated in the heap.
  top_.heap.Require(0);
  return top_.output.status();
}

// One long string or number can take a terminal minutes to show.
absl::Status Reduction::Pour(std::string_view text, const Sink& sink) {
  while (text.size() > kPieceBytes) {
    size_t size = kPieceBytes;
    while ((text[size] & 0xc0) == 0x80) --size;
    sink(text.substr(0, size));
    text.remove_prefix(size);
    if (top_.machine.ShouldStop()) return StopStatus(top_.machine.stop());
  }
  sink(text);
  return absl::OkStatus();
}

absl::Status Reduction::Drive(Printer& printer, const Sink& sink) {
  for (uint64_t idle = 0;;) {
    const Printer::State state = printer.Advance();
    if (printer.text_size() > 0) LNF_RETURN_IF_ERROR(Pour(printer.TakeText(), sink));
    if (state == Printer::State::kDone || (stops_when_stuck_ && printer.stuck()))
      return absl::OkStatus();
    if (state == Printer::State::kPaused) {
      LNF_RETURN_IF_ERROR(CheckLimits());
    } else {
      LNF_RETURN_IF_ERROR(top_.output.status());
      const uint64_t steps = top_.machine.steps();
      LNF_ASSIGN_OR_RETURN(const Term value, Reduce(printer.needed()));
      printer.Supply(value);
      // The machine checks nothing when it only looks up a constant's value.
      if (steps == top_.machine.steps() && ++idle % kLookupsPerCheck == 0) {
        LNF_RETURN_IF_ERROR(CheckLimits());
      }
    }
  }
}

absl::Status Reduction::Print(Term term, PrintOptions options, const Sink& sink) {
  Heap& heap = top_.heap;
  if (top_.whole) top_.whole.Set(term);
  options.note_constructors = top_.options.hints;
  Printer& printer = *heap.Make<Printer>(heap, term, std::move(options));
  const Root alive = heap.Keep(printer.term());
  const absl::Status status = top_.Guarded([&] { return Drive(printer, sink); });
  printer.Abandon();
  sink(printer.TakeText());
  result_size_ += printer.size();
  notes_ = printer.notes();
  LNF_RETURN_IF_ERROR(status);
  if (printer.stuck()) return NoteStuck(printer.stuck());
  if (!printer.improper_end()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      Concat("PRINT-LINES: ", ShowTerm(heap, printer.improper_end()), " is not a list"));
}

absl::Status Reduction::Print(Term term, Mode mode, size_t max_items, const Sink& sink) {
  PrintOptions options = top_.Printing(Depth::kNormal);
  options.max_items = max_items;
  absl::Status stuck;
  if (mode == Mode::kLazyNormalForm) options.depth = Depth::kHead;
  if (mode == Mode::kCompiled) options.depth = Depth::kAsIs;
  if (mode == Mode::kMembers) options.layout = Layout::kMembers;
  if (mode == Mode::kLambda) {
    LNF_ASSIGN_OR_RETURN(LambdaForm form, FindLambdaForm(*this, term));
    term = form.term;
    stuck = form.stuck;
    options.depth = Depth::kTidy;
    options.bound_names = std::move(form.bound_names);
  }
  LNF_RETURN_IF_ERROR(Print(term, std::move(options), sink));
  return stuck;
}

absl::StatusOr<std::string> Reduction::Show(Term term, Mode mode) {
  std::string shown;
  LNF_RETURN_IF_ERROR(Print(term, mode, SIZE_MAX, [&](std::string_view text) {
    if (shown.size() + text.size() > shown.capacity()) {
      top_.heap.Require(2 * (shown.size() + text.size()));
    }
    shown += text;
  }));
  return shown;
}

}  // namespace lnf
