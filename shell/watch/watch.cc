#include "shell/watch/watch.h"

#include <algorithm>

#include "runtime/build.h"
#include "runtime/text.h"
#include "shell/strings.h"
#include "shell/watch/profile.h"

namespace lnf {
namespace {

constexpr size_t kTraceBytes = 200, kMonitorBytes = 2000;

}  // namespace

class Replay {};

Watch::Watch(TopLevel& top, std::string_view text, Term graph) : top_(top) {
  const Options& options = top.options;
  for (const std::string& name : options.traced_names) traced_.push_back(CanonicalName(name));
  if (options.profile) profile_ = std::make_unique<Profile>(top.heap);
  active_ = !traced_.empty() || options.profile || options.monitor_period != 0;
}

Watch::~Watch() = default;

void Watch::OnStep(Term head, Terms arguments, SymbolId owner) {
  if (profile_ != nullptr) profile_->EndStep();
  const uint64_t period = top_.options.monitor_period;
  if (period != 0 && steps_ % period == 0) Monitor();
  ++steps_;
  last_head_ = head.symbol();
  OnEvent(head, arguments);
  if (profile_ != nullptr) profile_->BeginStep(head.symbol(), owner);
}

void Watch::OnEvent(Term head, Terms arguments) {
  if (!head.IsSymbol() ||
      std::ranges::count(traced_, top_.heap.symbols()[head.symbol()].name) == 0) {
    return;
  }
  PrintOptions options = top_.Printing(Depth::kTidy);
  options.max_bytes = kTraceBytes;
  const Term call = arguments.empty() ? head : Call(top_.heap, head, arguments);
  if (!arguments.empty()) call.node()->header |= Node::kWritten;
  top_.output.Report(Console::Topic::kWatch, Concat(PadLeft(std::to_string(steps_), 7), "  ",
                                                    PrintUnreduced(top_.heap, call, options)));
}

void Watch::Monitor() {
  const Statistics figures = top_.machine.statistics();
  PrintOptions options = top_.Printing();
  options.max_bytes = kMonitorBytes;
  top_.output.Report(
      Console::Topic::kWatch,
      Concat("Step: ", std::to_string(steps_),
             "  Applications: ", std::to_string(figures.combinations),
             "  Functor: ", steps_ == 0 ? "none" : top_.heap.symbols()[last_head_].name,
             "  Forwarded: ", std::to_string(figures.forwarded), "  Followed: ",
             std::to_string(figures.followed), "  Queue: ", std::to_string(figures.queue_length),
             "\n  ", PrintUnreduced(top_.heap, top_.machine.Snapshot().whole, options)));
  if (!pausing_ || top_.interrupted()) return;
  const Console::Resume resume = top_.output.console().Pause();
  pausing_ = resume == Console::Resume::kStep;
  if (resume == Console::Resume::kStop) top_.Interrupt();
}

absl::Status Watch::Finish(const absl::Status& outcome) {
  if (profile_ != nullptr) {
    profile_->EndStep();
    top_.output.Report(Console::Topic::kStatistics, profile_->Table(top_.environment));
  }
  return absl::OkStatus();
}

}  // namespace lnf
