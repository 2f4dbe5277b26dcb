#include "shell/command/terminal.h"

#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace lnf {
namespace {

constexpr std::string_view kDim = "\033[2m", kPlain = "\033[0m", kClearLine = "\r\033[K";

void Control(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

std::string_view Variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string_view ColourOf(Console::Topic topic) {
  switch (topic) {
    case Console::Topic::kError:
      return "\033[31m";
    case Console::Topic::kWarning:
      return "\033[33m";
    case Console::Topic::kHint:
      return "\033[36m";
    case Console::Topic::kStatistics:
    case Console::Topic::kWatch:
      return "";
  }
}

// Shows the question and waits for one of the answers. Negative at Ctrl-C or the end of input.
int AskForKey(std::string_view question, std::string_view answers) {
  termios before{};
  tcgetattr(STDIN_FILENO, &before);
  termios raw = before;
  raw.c_lflag &= ~(ICANON | ECHO | ISIG);
  raw.c_cc[VMIN] = 1;
  raw.c_cc[VTIME] = 0;
  tcsetattr(STDIN_FILENO, TCSANOW, &raw);
  Control(question);
  int answer = -1;
  for (unsigned char key = 0; answer < 0 && read(STDIN_FILENO, &key, 1) == 1;) {
    if (key == before.c_cc[VINTR] || key == before.c_cc[VEOF]) break;
    if (answers.find(static_cast<char>(key)) != answers.npos) answer = key;
  }
  tcsetattr(STDIN_FILENO, TCSANOW, &before);
  return answer;
}

}  // namespace

bool IsCapableTerminal(int descriptor) {
  return isatty(descriptor) != 0 && !Variable("TERM").empty() && Variable("TERM") != "dumb";
}

bool UsesColour(int descriptor) {
  return IsCapableTerminal(descriptor) && Variable("NO_COLOR").empty();
}

Terminal::Terminal()
    : live_(IsCapableTerminal(STDERR_FILENO)),
      colour_(UsesColour(STDERR_FILENO)),
      shares_screen_(isatty(STDOUT_FILENO) != 0 && isatty(STDERR_FILENO) != 0) {}

absl::Status Terminal::Write(std::string_view text) {
  if (shares_screen_) Settle();
  in_line_ = shares_screen_ && !text.ends_with('\n');
  return Console::Write(text);
}

void Terminal::Report(Topic topic, std::string_view text) {
  Settle();
  if (std::exchange(in_line_, false)) Control("\n");
  const std::string_view colour = colour_ ? ColourOf(topic) : "";
  if (colour.empty()) return Console::Report(topic, text);
  // The source line under a syntax error stays plain.
  const size_t end = std::min(text.find('\n'), text.size());
  Console::Report(topic,
                  std::string(colour).append(text, 0, end).append(kPlain).append(text.substr(end)));
}

// The line goes below a result that is half printed. The cursor's place is saved only after a move
// down and up again has made sure that the screen need not scroll.
void Terminal::ShowProgress(std::string_view line) {
  if (!live_ || tcgetpgrp(STDERR_FILENO) != getpgrp()) return;
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    line = line.substr(0, size.ws_col - 1);
  }
  std::string text(in_line_ && !showing_progress_ ? "\033D\033M\0337\033D" : "");
  text.append(kClearLine).append(colour_ ? kDim : "").append(line).append(colour_ ? kPlain : "");
  Control(text);
  showing_progress_ = true;
}

void Terminal::Settle() {
  if (!std::exchange(showing_progress_, false)) return;
  Control(std::string(kClearLine) + (in_line_ ? "\0338" : ""));
}

Console::Resume Terminal::Pause() {
  if (isatty(STDIN_FILENO) == 0 || isatty(STDERR_FILENO) == 0) return Resume::kContinue;
  constexpr std::string_view kKeys = "-- Space: next, c: continue, q: stop --";
  const int key = AskForKey(
      std::string(colour_ ? kDim : "").append(kKeys).append(colour_ ? kPlain : ""), " \n\rcq");
  Control(live_ ? kClearLine : "\n");
  if (key < 0 || key == 'q') return Resume::kStop;
  return key == 'c' ? Resume::kContinue : Resume::kStep;
}

absl::Status Terminal::Edit(std::string_view path, uint32_t line) {
  if (isatty(STDIN_FILENO) == 0) return Console::Edit(path, line);
  std::string editor(Variable("VISUAL"));
  if (editor.empty()) editor = Variable("EDITOR");
  if (editor.empty()) editor = "vi";
  // The variable may hold flags, so the shell splits it; the path is passed on untouched.
  const std::string script = editor + (line == 0 ? "" : " +" + std::to_string(line)) + " \"$1\"";
  const std::string file = std::string(path.starts_with('/') ? "" : "./").append(path);
  const char* words[] = {"sh", "-c", script.c_str(), "sh", file.c_str(), nullptr};
  pid_t child = 0;
  int status = -1;
  if (posix_spawn(&child, "/bin/sh", nullptr, nullptr, const_cast<char**>(words), environ) == 0) {
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  }
  if (status == 0) return absl::OkStatus();
  return absl::UnavailableError("the editor \"" + editor +
                                "\" failed; set EDITOR to choose another");
}

}  // namespace lnf
