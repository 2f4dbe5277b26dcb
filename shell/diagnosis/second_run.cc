#include "shell/diagnosis/second_run.h"

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "runtime/memory/build.h"
#include "shell/actions.h"
#include "stdlib/core/action.h"

namespace lnf {
namespace {

// Under a step limit. Noting each call takes steps, and so does what native code did in one.
constexpr uint64_t kStepsPerStep = 20;

// A pipe gives its bytes only once.
bool CanBeReadAgain(std::string_view path) {
  std::error_code error;
  return path != "-" && !std::filesystem::is_other(path, error);
}

}  // namespace

SecondRun::SecondRun(TopLevel& top, double seconds)
    : top_(top), options_(top.options), figures_(top.figures) {
  Host& host = top.machine.host();
  // A refusal would make the call stuck for good. This way it can go on when it is next needed.
  may_read_ = std::exchange(host.may_read, [this](std::string_view path) {
    if (!CanBeReadAgain(path)) throw OutOfMemory("the input cannot be read again");
    return may_read_(path);
  });
  warn_ = std::exchange(host.warn, [](std::string_view) {});
  Options& options = top.options;
  options.fused = false;
  options.max_steps = std::min(options.max_steps, UINT64_MAX / kStepsPerStep) * kStepsPerStep;
  if (options.timeout_seconds > 0) {
    seconds =
        std::min(seconds, options.timeout_seconds - (figures_ ? figures_->machine.seconds : 0));
  }
  options.timeout_seconds = std::max(seconds, 0.01);
  top.journal.Rewind();
}

SecondRun::~SecondRun() {
  top_.journal.StopReplaying();
  top_.options = std::move(options_);
  top_.figures = figures_;
  top_.machine.host().may_read = std::move(may_read_);
  top_.machine.host().warn = std::move(warn_);
}

absl::Status SecondRun::Reduce(Reduction& reduction, const Statement& statement, Term graph) {
  TopLevel& top = reduction.top();
  if (statement.kind == Statement::kAssignment) {
    return reduction.ReduceUnlessStuck(Call(top.heap, Atom(known::kNormalise), {graph})).status();
  }
  LNF_ASSIGN_OR_RETURN(const Term value, reduction.ReduceUnlessStuck(graph));
  if (const Functor* action = ActionFunctor(top.heap, value)) {
    return CarryOut(reduction, *action, value, SIZE_MAX);
  }
  return top.options.mode == Mode::kLazyNormalForm ? absl::OkStatus() : reduction.Traverse(value);
}

}  // namespace lnf
