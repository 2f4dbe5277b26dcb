// The lnf command, a client of the public Session class.
#include <unistd.h>

#include <cstdio>
#include <new>
#include <string>
#include <vector>

#include "shell/command/flags.h"
#include "shell/command/prompt.h"
#include "shell/command/signals.h"
#include "shell/command/terminal.h"
#include "shell/session.h"

namespace lnf {
namespace {

enum ExitStatus { kSuccess = 0, kFailure = 1, kMisuse = 2, kLimit = 3, kInterrupted = 130 };

ExitStatus ExitStatusOf(const absl::Status& status) {
  if (status.ok() || absl::IsAborted(status)) return kSuccess;
  if (absl::IsResourceExhausted(status)) return kLimit;
  return absl::IsCancelled(status) ? kInterrupted : kFailure;
}

ExitStatus Say(Terminal& terminal, const std::string& text) {
  return ExitStatusOf(terminal.Write(text));
}

absl::Status RunInput(Session& session, const CommandLine::Input& input) {
  return input.is_file ? session.RunFile(input.text) : session.Run(input.text, "-e");
}

ExitStatus RunInputs(Session& session, const CommandLine& line) {
  ExitStatus worst = kSuccess;
  for (const CommandLine::Input& input : line.inputs) {
    session.options().last_source = &input == &line.inputs.back() && !line.interactive;
    const absl::Status status = RunInput(session, input);
    if (Signals::TakeInterrupt()) return kInterrupted;
    if (absl::IsAborted(status)) break;
    if (EndsRun(status)) return ExitStatusOf(status);
    worst = std::max(worst, ExitStatusOf(status));
    if (session.has_quit()) break;
  }
  return worst;
}

// Here and in RunTests, each input has a session of its own.
ExitStatus RunChecks(const CommandLine& line) {
  ExitStatus worst = kSuccess;
  for (const CommandLine::Input& input : line.inputs) {
    Session session(line.options);
    const Signals signals(session, /*impatient=*/true);
    worst = std::max(worst, ExitStatusOf(RunInput(session, input)));
    if (Signals::TakeInterrupt()) return kInterrupted;
  }
  return worst;
}

ExitStatus RunTests(CommandLine line, Terminal& terminal) {
  size_t passed = 0, failed = 0;
  line.options.last_source = true;
  line.options.on_test = [&](bool verdict) { ++(verdict ? passed : failed); };
  for (const CommandLine::Input& input : line.inputs) {
    Session session(line.options);
    const Signals signals(session, /*impatient=*/true);
    const size_t failed_before = failed;
    const absl::Status status = RunInput(session, input);
    if (Signals::TakeInterrupt()) return kInterrupted;
    if (absl::IsAborted(status)) return failed == 0 ? kSuccess : kFailure;
    if (!status.ok() && failed == failed_before) ++failed;
  }
  const ExitStatus said =
      Say(terminal, std::to_string(passed) + " passed, " + std::to_string(failed) + " failed\n");
  return failed == 0 ? said : kFailure;
}

int Main(const std::vector<std::string_view>& words) {
  Terminal terminal;
  absl::StatusOr<CommandLine> line = ParseCommandLine(words);
  if (!line.ok()) {
    terminal.Report(Console::Topic::kError,
                    "lnf: " + std::string(line.status().message()) + "\nTry lnf --help.");
    return kMisuse;
  }
  if (line->help) return Say(terminal, HelpText());
  if (line->version) {
    return Say(terminal, "lnf " + std::string(Version()) + "\nengines: " +
                             (HasFusedEngine() ? "fused (the default), plain\n"
                                               : "plain (native code cannot run here)\n"));
  }
  if (line->inputs.empty() && !line->interactive) {
    line->interactive = isatty(STDIN_FILENO) != 0 && !line->test && !line->options.check;
    if (!line->interactive) line->inputs.push_back({true, "-"});
  }
  line->options.console = &terminal;
  line->options.hints = isatty(STDERR_FILENO) != 0;
  if (line->test) return RunTests(*line, terminal);
  if (line->options.check) return RunChecks(*line);
  Session session(line->options);
  const Signals signals(session, /*impatient=*/!line->interactive);
  ExitStatus status = RunInputs(session, *line);
  terminal.Settle();
  if (line->interactive && !session.has_quit()) status = ExitStatusOf(RunPrompt(session, terminal));
  return session.exit_status().value_or(status);
}

}  // namespace
}  // namespace lnf

int main(int argc, char** argv) {
  try {
    return lnf::Main({argv + 1, argv + argc});
  } catch (const std::bad_alloc&) {
    std::fputs("lnf: the system has too little memory\n", stderr);
    return lnf::kLimit;
  }
}
