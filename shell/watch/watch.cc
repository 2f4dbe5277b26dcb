#include "shell/watch/watch.h"

#include <algorithm>
#include <chrono>

#include "runtime/memory/build.h"
#include "runtime/system/whole_file.h"
#include "runtime/text.h"
#include "shell/strings.h"
#include "shell/watch/profile.h"
#include "shell/watch/replay.h"

namespace lnf {
namespace {

constexpr size_t kTraceBytes = 200, kMonitorBytes = 2000, kReplayBytes = 1200;
constexpr std::chrono::milliseconds kPatience{200};

}  // namespace

absl::Status SaveDrawing(TopLevel& top, const std::string& path, std::string_view text) {
  // A replay is written after an interrupt too, so only a wait is cut short.
  return top.Waiting([&](const StopCheck& should_stop) {
    const auto start = std::chrono::steady_clock::now();
    return WriteWholeFile(path, text, [&] {
      return std::chrono::steady_clock::now() - start > kPatience && should_stop();
    });
  });
}

Watch::Watch(TopLevel& top, std::string_view text, Term graph) : top_(top) {
  const Options& options = top.options;
  for (const std::string& name : options.traced_names) traced_.push_back(CanonicalName(name));
  if (options.profile) profile_ = std::make_unique<Profile>(top.heap);
  if (!options.replay_path.empty()) replay_ = std::make_unique<Replay>(top, text);
  const bool looks = replay_ != nullptr || options.monitor_period != 0;
  active_ = looks || !traced_.empty() || options.profile;
  if (!looks) return;
  top.whole = top.heap.Keep(graph);
  top.focus = top.heap.Keep(graph);
}

Watch::~Watch() {
  top_.whole = Root();
  top_.focus = Root();
}

// The machine knows only the part that it was asked for, which is put back in its place. The first
// scene is the whole. If the redex does not show there, because it lies too far in, in another
// process or inside a functor's own work, the second is a part in which it does.
std::vector<Scene> Watch::Look(size_t max_bytes) {
  const Machine::Picture picture = top_.machine.Snapshot();
  PrintOptions options = top_.Printing();
  options.max_bytes = max_bytes;
  options.marked = picture.redex;
  options.mark_begin = Scene::kRedexBegin;
  options.mark_end = Scene::kRedexEnd;
  Scene whole{Follow(*top_.whole), options};
  // Only what a waiting process holds can be exposed, and then another one is running.
  const Term focus = Follow(*top_.focus);
  if (!focus.Is(Kind::kBlackhole) || Expose(top_.heap, focus).Is(Kind::kBlackhole)) {
    whole.options.replaced = focus;
    whole.options.replacement = picture.whole;
  }
  whole.text = PrintUnreduced(top_.heap, whole.term, whole.options);
  if (whole.shows_redex()) return {whole};
  // What has been printed need not be kept for ever.
  if (whole.text.size() >= max_bytes && replay_ == nullptr) top_.whole.Set(focus);
  Scene part{picture.whole, options, PrintUnreduced(top_.heap, picture.whole, options)};
  if (!part.shows_redex()) {
    part = {picture.redex, options, PrintUnreduced(top_.heap, picture.redex, options)};
  }
  return {whole, part};
}

void Watch::OnStep(Term head, Terms arguments, SymbolId owner) {
  if (profile_ != nullptr) profile_->EndStep();
  const uint64_t period = top_.options.monitor_period;
  if (period != 0 && steps_ % period == 0) Monitor();
  if (replay_ != nullptr && steps_ < Replay::kMaxSteps) replay_->AddStep(Look(kReplayBytes), head);
  ++steps_;
  last_head_ = head.symbol();
  Trace(head, arguments);
  if (profile_ != nullptr) profile_->BeginStep(head.symbol(), owner);
  // The machine's own next check is thousands of reports away.
  if (top_.interrupted()) top_.machine.ShouldStop();
}

void Watch::OnEvent(Term head, Terms arguments) {
  if (!head.IsSymbol()) return;
  if (profile_ != nullptr && top_.heap.symbols()[head.symbol()].role == Role::kPredicate) {
    profile_->EndStep();
    profile_->BeginStep(head.symbol(), head.symbol());
  }
  Trace(head, arguments);
}

bool Watch::WantsArguments(Term head) const {
  return std::ranges::count(traced_, top_.heap.symbols()[head.symbol()].name) != 0;
}

void Watch::Trace(Term head, Terms arguments) {
  if (top_.interrupted() || !WantsArguments(head)) return;
  PrintOptions options = top_.Printing(Depth::kTidy);
  options.max_bytes = kTraceBytes;
  const Term call = arguments.empty() ? head : Call(top_.heap, head, arguments);
  if (!arguments.empty()) call.node()->header |= Node::kWritten;
  top_.output.Report(Console::Topic::kWatch, Concat(PadLeft(std::to_string(steps_), 7), "  ",
                                                    PrintUnreduced(top_.heap, call, options)));
}

void Watch::Monitor() {
  const Statistics figures = top_.machine.statistics();
  const std::vector<Scene> scenes = Look(kMonitorBytes);
  std::string text = scenes[0].text;
  if (scenes.size() > 1) text += Concat("\n  ", Scene::kPartLabel, scenes[1].text);
  std::erase_if(text,
                [](char c) { return c == Scene::kRedexBegin[0] || c == Scene::kRedexEnd[0]; });
  top_.output.Report(Console::Topic::kWatch,
                     Concat("Step: ", std::to_string(steps_),
                            "  Applications: ", std::to_string(figures.combinations), "  Functor: ",
                            steps_ == 0 ? "none" : top_.heap.symbols()[last_head_].name,
                            "  Forwarded: ", std::to_string(figures.forwarded),
                            "  Followed: ", std::to_string(figures.followed),
                            "  Queue: ", std::to_string(figures.queue_length), "\n  ", text));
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
  if (replay_ == nullptr) return absl::OkStatus();
  Scene last{*top_.whole, top_.Printing()};
  last.options.max_bytes = kReplayBytes;
  last.text = PrintUnreduced(top_.heap, last.term, last.options);
  return SaveDrawing(top_, top_.options.replay_path, replay_->Page(last, steps_, outcome));
}

}  // namespace lnf
