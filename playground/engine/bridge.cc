// A Session as C functions, for page/worker.js.
#include <ctime>
#include <memory>
#include <string>
#include <string_view>

#include "shell/session.h"

// In imports.js.
extern "C" {
// Whether the page takes more.
bool PageWrite(const char* text, int bytes);
void PageReport(int topic, const char* text, int bytes);
void PageProgress(const char* text, int bytes);
void PageTick();
}

namespace lnf {
namespace {

int BytesOf(std::string_view text) { return static_cast<int>(text.size()); }

class PageConsole : public Console {
 public:
  absl::Status Write(std::string_view text) override {
    return PageWrite(text.data(), BytesOf(text)) ? absl::OkStatus() : absl::AbortedError("");
  }
  void Report(Topic topic, std::string_view text) override {
    PageReport(static_cast<int>(topic), text.data(), BytesOf(text));
  }
  void ShowProgress(std::string_view line) override { PageProgress(line.data(), BytesOf(line)); }
};

}  // namespace

struct Playground {
  PageConsole console;
  Session session{{.console = &console, .hints = true, .fused = false}};
  std::string prompt;
};

extern "C" {

Playground* PlaygroundOpen() { return std::make_unique<Playground>().release(); }
void PlaygroundClose(Playground* playground) { delete playground; }

void PlaygroundSetSyntax(Playground* playground, const char* name) {
  playground->session.options().syntax = ChoiceNamed<Notation>(name);
}
void PlaygroundSetMemory(Playground* playground, int megabytes) {
  playground->session.options().max_memory = static_cast<size_t>(megabytes) << 20;
}
// Empty for no replay.
void PlaygroundSetReplay(Playground* playground, const char* path) {
  playground->session.options().replay_path = path;
}

// The console has been told of any failure.
void PlaygroundRun(Playground* playground, const char* source) {
  playground->session.Run(source, "program").IgnoreError();
}
void PlaygroundEnter(Playground* playground, const char* entry) {
  playground->session.Enter(entry).IgnoreError();
}
void PlaygroundInterrupt(Playground* playground) { playground->session.Interrupt(); }

bool PlaygroundIsIncomplete(Playground* playground, const char* entry) {
  return Session::IsIncomplete(entry,
                               playground->session.options().syntax.value_or(Notation::kLnf));
}
const char* PlaygroundPrompt(Playground* playground) {
  playground->prompt = playground->session.PromptText();
  return playground->prompt.c_str();
}

// A worker gets no signal, and no message while it computes. But all long work looks at the clock,
// so the linker sends each look through here, and the page gets its chance to interrupt.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the linker's names
int __real_clock_gettime(clockid_t clock, timespec* time);
int __wrap_clock_gettime(clockid_t clock, timespec* time) {
  PageTick();
  return __real_clock_gettime(clock, time);
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

}  // extern "C"
}  // namespace lnf
