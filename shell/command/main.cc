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

ExitStatus RunInputs(Session& session, const std::vector<CommandLine::Input>& inputs) {
  ExitStatus worst = kSuccess;
  for (size_t i = 0; i < inputs.size() && !session.has_quit();) {
    absl::Status status;
    if (inputs[i].is_file) {
      status = session.RunFile(inputs[i++].text);
    } else {
      // Adjacent statements are one source, so that equations add to each other.
      std::string source;
      for (; i < inputs.size() && !inputs[i].is_file; ++i) source += inputs[i].text + "\n";
      status = session.Run(source, "-e");
    }
    if (Signals::TakeInterrupt()) return kInterrupted;
    if (absl::IsAborted(status)) break;
    if (EndsRun(status)) return ExitStatusOf(status);
    worst = std::max(worst, ExitStatusOf(status));
  }
  return worst;
}

ExitStatus Main(const std::vector<std::string_view>& words) {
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
    line->interactive = isatty(STDIN_FILENO) != 0;
    if (!line->interactive) line->inputs.push_back({true, "-"});
  }
  line->options.console = &terminal;
  line->options.hints = isatty(STDERR_FILENO) != 0;
  Session session(line->options);
  const Signals signals(session, /*impatient=*/!line->interactive);
  ExitStatus status = RunInputs(session, line->inputs);
  terminal.Settle();
  if (line->interactive && !session.has_quit()) status = ExitStatusOf(RunPrompt(session, terminal));
  return status;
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
