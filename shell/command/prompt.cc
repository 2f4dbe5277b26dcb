#include "shell/command/prompt.h"

#include <unistd.h>

#include <algorithm>
#include <sstream>
#include <string>

#include "shell/command/line_editor.h"
#include "shell/command/signals.h"

namespace lnf {
namespace {

bool IsBlank(std::string_view line) { return line.find_first_not_of(" \t\r") == line.npos; }
bool IsIndented(std::string_view line) { return line.starts_with(' ') || line.starts_with('\t'); }

// A documentation comment belongs to the definition that follows it.
bool AwaitsDefinition(std::string_view entry) {
  return entry.substr(entry.rfind('\n') + 1).starts_with(";;;");
}

// A first line continues nothing, so its indentation is taken off every line that has it.
std::string Outdented(const std::string& entry) {
  const size_t text = std::min(entry.find_first_not_of(" \t\n"), entry.size());
  const size_t start = entry.rfind('\n', text) + 1;
  const std::string margin = entry.substr(start, text - start);
  std::istringstream lines(entry);
  std::string result;
  for (std::string line; std::getline(lines, line);) {
    result += line.substr(line.starts_with(margin) ? margin.size() : 0) + '\n';
  }
  return result.substr(0, result.size() - 1);
}

// Reads lines until they make whole statements.
LineEditor::Outcome ReadEntry(LineEditor& editor, Session& session, std::string& entry) {
  const std::string prompt = session.PromptText();
  const auto width = std::ranges::count_if(prompt, [](char c) { return (c & 0xc0) != 0x80; });
  const Notation notation = session.options().syntax.value_or(Notation::kLnf);
  LineEditor::Outcome outcome = editor.Read(prompt, entry);
  entry = Outdented(entry);
  while (outcome == LineEditor::Outcome::kLine) {
    const bool incomplete = Session::IsIncomplete(entry, notation);
    if (!incomplete && !AwaitsDefinition(entry) && !editor.NextLineIsIndented()) break;
    std::string line;
    outcome = editor.Read(std::string(width - 2, ' ') + "| ", line);
    // At the end of input the reader says what is missing.
    if (outcome == LineEditor::Outcome::kEnd) return LineEditor::Outcome::kLine;
    entry += (incomplete && !IsIndented(line) && !IsBlank(line) ? "\n  " : "\n") + line;
  }
  return outcome;
}

}  // namespace

absl::Status RunPrompt(Session& session, Terminal& terminal) {
  LineEditor editor(session);
  if (editor.is_terminal()) {
    terminal.Report(Console::Topic::kWatch,
                    "lnf " + std::string(Version()) + ". Type :help for help.");
  }
  while (!session.has_quit()) {
    std::string entry;
    Signals::TakeInterrupt();
    const LineEditor::Outcome outcome = ReadEntry(editor, session, entry);
    if (outcome == LineEditor::Outcome::kEnd) break;
    if (outcome == LineEditor::Outcome::kCancelled || IsBlank(entry)) continue;
    editor.Remember(entry);
    const absl::Status status = session.Enter(entry);
    terminal.Settle();
    if (absl::IsAborted(status) || absl::IsDataLoss(status)) return status;
  }
  return absl::OkStatus();
}

}  // namespace lnf
