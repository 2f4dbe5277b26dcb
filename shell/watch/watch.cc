#include "shell/watch/watch.h"

#include <algorithm>

#include "runtime/build.h"
#include "runtime/text.h"
#include "shell/strings.h"
#include "shell/watch/profile.h"
#include "shell/watch/replay.h"
#include "stdlib/whole_file.h"

namespace lnf {
namespace {

constexpr size_t kTraceBytes = 200, kMonitorBytes = 2000, kReplayBytes = 1200;

}  // namespace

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

// The machine knows only the part that it was asked for, which is put back in its place.
Scene Watch::Look(size_t max_bytes) {
  const Machine::Picture picture = top_.machine.Snapshot();
  Scene scene{Follow(*top_.whole), top_.Printing()};
  scene.options.max_bytes = max_bytes;
  scene.options.marked = picture.redex;
  scene.options.mark_begin = Scene::kRedexBegin;
  scene.options.mark_end = Scene::kRedexEnd;
  scene.options.replaced = Follow(*top_.focus);
  scene.options.replacement = picture.whole;
  // If the redex does not show, because it lies too far in or in another process, less is shown.
  for (const Term term : {scene.term, picture.whole, picture.redex}) {
    if (term != scene.term) scene.options.replaced = Term();
    scene.term = term;
    scene.text = PrintUnreduced(top_.heap, term, scene.options);
    if (scene.text.find(Scene::kRedexBegin) != std::string::npos) break;
    scene.is_part = true;
    // What has been printed need not be kept for ever.
    if (scene.text.size() >= max_bytes && replay_ == nullptr) top_.whole.Set(*top_.focus);
  }
  return scene;
}

void Watch::OnStep(Term head, Terms arguments, SymbolId owner) {
  if (profile_ != nullptr) profile_->EndStep();
  const uint64_t period = top_.options.monitor_period;
  if (period != 0 && steps_ % period == 0) Monitor();
  if (replay_ != nullptr && steps_ < Replay::kMaxSteps) replay_->AddStep(Look(kReplayBytes), head);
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
  std::string text = Look(kMonitorBytes).text;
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
  return WriteWholeFile(top_.options.replay_path, replay_->Page(last, steps_, outcome));
}

}  // namespace lnf
