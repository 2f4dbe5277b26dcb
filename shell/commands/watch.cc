// Commands that show what a reduction does.
#include "shell/watch/watch.h"

#include <algorithm>
#include <utility>

#include "runtime/text.h"
#include "shell/commands/commands.h"
#include "shell/lambda/reading.h"
#include "shell/lambda/run.h"
#include "shell/strings.h"
#include "shell/watch/diagram.h"

namespace lnf {
namespace {

constexpr size_t kMaxSvgNodes = 2'000, kMaxDotNodes = 100'000;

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
  TopLevel& top = call.top;
  LNF_ASSIGN_OR_RETURN(const auto script, ReadExpression(top, expression, top.notation));
  const Statement& statement = script->statements()[0];
  std::swap(option, value);
  const absl::Cleanup restore = [&] { std::swap(option, value); };
  if (std::optional<absl::Status> status = RunIfLambda(top, statement, call.origin)) return *status;
  return RunExpression(top, CompileStatement(top, statement), expression, call.origin);
}

absl::Status Profile(const Invocation& call) {
  return RunWith(call, call.argument, call.top.options.profile, true);
}

// The file is the last word, or the last string.
absl::StatusOr<std::string> SplitOffPath(const Invocation& call, std::string_view& expression) {
  const std::string_view text = call.argument;
  const size_t start = text.size() > 1 && text.ends_with('"') ? text.rfind('"', text.size() - 2)
                                                              : text.find_last_of(" \t");
  if (start == text.npos) return call.Misuse();
  expression = Trim(text.substr(0, start));
  if (expression.empty()) return call.Misuse();
  LNF_ASSIGN_OR_RETURN(
      const std::string path,
      (Invocation{call.top, call.command, Trim(text.substr(start)), call.origin}).Path());
  LNF_RETURN_IF_ERROR(call.top.CheckMayWrite(path));
  return path;
}

absl::Status Replay(const Invocation& call) {
  std::string_view expression;
  LNF_ASSIGN_OR_RETURN(const std::string path, SplitOffPath(call, expression));
  if (!path.ends_with(".html")) return call.Misuse("the file's name ends in .html");
  return RunWith(call, expression, call.top.options.replay_path, path);
}

absl::Status DrawGraph(const Invocation& call) {
  std::string_view expression;
  LNF_ASSIGN_OR_RETURN(const std::string path, SplitOffPath(call, expression));
  const bool svg = path.ends_with(".svg");
  if (!svg && !path.ends_with(".dot")) return call.Misuse("the file's name ends in .svg or .dot");
  LNF_ASSIGN_OR_RETURN(const Term graph, CompileInNotation(call.top, expression));
  const size_t max_nodes = svg ? kMaxSvgNodes : kMaxDotNodes;
  const Diagram diagram = DiagramOf(call.top.heap, graph, call.top.Printing(), max_nodes);
  if (diagram.cut_short) {
    call.top.output.Report(Console::Topic::kWarning,
                           Concat(call.top.place, "warning: only the first ", WithCommas(max_nodes),
                                  " nodes are drawn"));
  }
  return SaveDrawing(call.top, path, svg ? SvgFile(diagram) : DotFile(diagram));
}

constexpr Command kCommands[] = {
    {"stats", "[on|off]", "figures for the last reduction, or for each", Command::kChoices, Stats,
     "on off"},
    {"monitor", "[N|off]", "show the whole expression every N steps", Command::kChoices, Monitor,
     "off"},
    {"trace", "[NAME...|off]", "show each call of these names", Command::kNames, Trace},
    {"untrace", "NAME...", "stop tracing some of them", Command::kNames, Untrace},
    {"profile", "EXPR", "steps and allocation by definition", Command::kNames, Profile},
    {"graph", "EXPR FILE", "draw the combinator graph, as .svg or .dot", Command::kNames,
     DrawGraph},
    {"replay", "EXPR FILE", "write an .html page that steps through a reduction", Command::kNames,
     Replay},
};

}  // namespace

CommandGroup WatchCommands() { return {"Watching", kCommands}; }

}  // namespace lnf
