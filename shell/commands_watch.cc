// Commands that show what a reduction does.
#include <algorithm>
#include <utility>

#include "runtime/text.h"
#include "shell/commands.h"
#include "shell/strings.h"

namespace lnf {
namespace {

absl::Status Stats(const Invocation& call) {
  if (call.argument.empty()) {
    return call.Say(call.top.last_figures ? call.top.last_figures->Text()
                                          : "Nothing has been reduced yet.");
  }
  LNF_ASSIGN_OR_RETURN(const bool on, call.Switch());
  call.top.options.statistics = on ? Options::Report::kText : Options::Report::kNone;
  return absl::OkStatus();
}

absl::Status Monitor(const Invocation& call) {
  uint64_t& period = call.top.options.monitor_period;
  if (call.argument.empty()) return call.Say(period == 0 ? "off" : std::to_string(period));
  LNF_ASSIGN_OR_RETURN(period, call.Count());
  return absl::OkStatus();
}

absl::Status Trace(const Invocation& call) {
  std::vector<std::string>& traced = call.top.options.traced_names;
  if (call.argument.empty()) return call.Say(traced.empty() ? "off" : Join(traced, " "));
  if (LowerCase(call.argument) == "off") {
    traced.clear();
    return absl::OkStatus();
  }
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  for (const std::string& name : names) {
    if (std::ranges::count(traced, name) == 0) traced.push_back(name);
    if (call.origin.is_prompt() && !call.top.environment.Describe(name)) {
      call.top.output.Report(Console::Topic::kWarning,
                             "warning: " + name + " has no definition yet");
    }
  }
  return absl::OkStatus();
}

absl::Status Untrace(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  for (const std::string& name : names) {
    const auto same = [&](const std::string& traced) { return CanonicalName(traced) == name; };
    if (std::erase_if(call.top.options.traced_names, same) == 0) {
      return absl::InvalidArgumentError(name + " is not being traced");
    }
  }
  return absl::OkStatus();
}

// Runs an expression with one option changed.
template <typename T>
absl::Status RunWith(const Invocation& call, std::string_view expression, T& option, T value) {
  if (expression.empty()) return call.Misuse();
  LNF_ASSIGN_OR_RETURN(const Term graph, CompileText(call.top, expression));
  std::swap(option, value);
  const absl::Cleanup restore = [&] { std::swap(option, value); };
  return RunExpression(call.top, graph, expression, call.origin);
}

absl::Status Profile(const Invocation& call) {
  return RunWith(call, call.argument, call.top.options.profile, true);
}

constexpr Command kCommands[] = {
    {"stats", "[on|off]", "figures for the last reduction, or for each", Command::kChoices, Stats,
     "on off"},
    {"monitor", "[N|off]", "show the whole expression every N steps", Command::kChoices, Monitor,
     "off"},
    {"trace", "[NAME...|off]", "show each call of these names", Command::kNames, Trace},
    {"untrace", "NAME...", "stop tracing some of them", Command::kNames, Untrace},
    {"profile", "EXPR", "steps and allocation by definition", Command::kNames, Profile},
};

}  // namespace

CommandGroup WatchCommands() { return {"Watching", kCommands}; }

}  // namespace lnf
