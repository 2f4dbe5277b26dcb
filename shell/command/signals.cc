#include "shell/command/signals.h"

#include <atomic>
#include <csignal>

namespace lnf {
namespace {

// A handler has no argument to find these by.
std::atomic<Session*> interruptible = nullptr;
std::atomic<bool> interrupted = false, resumed = false;

void OnInterrupt(int /*signal*/) {
  interrupted = true;
  if (Session* session = interruptible) session->Interrupt();
}

// Without SA_RESTART, so that a wait for the keyboard ends.
void Handle(int signal, void (*handler)(int), int flags) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = flags;
  sigaction(signal, &action, nullptr);
}

}  // namespace

Signals::Signals(Session& session, bool impatient) {
  interruptible = &session;
  Handle(SIGINT, OnInterrupt, impatient ? SA_RESETHAND : 0);
  Handle(SIGCONT, [](int) { resumed = true; }, SA_RESTART);
  // Unlike SIG_IGN, a handler is not passed on to an editor or to Graphviz.
  for (const int signal : {SIGPIPE, SIGXFSZ}) Handle(signal, [](int) {}, SA_RESTART);
}

Signals::~Signals() { interruptible = nullptr; }

bool Signals::TakeInterrupt() { return interrupted.exchange(false); }
bool Signals::TakeResumption() { return resumed.exchange(false); }

}  // namespace lnf
