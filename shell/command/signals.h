// Signals, for the one session of the command.
#pragma once

#include "shell/session.h"

namespace lnf {

// While it lives, Ctrl-C interrupts the session, and a closed pipe is an error of write().
class Signals {
 public:
  // If `impatient`, a second Ctrl-C before TakeInterrupt() ends the process.
  Signals(Session& session, bool impatient);
  Signals(const Signals&) = delete;
  Signals& operator=(const Signals&) = delete;
  ~Signals();

  // Whether there was a Ctrl-C since the last call.
  static bool TakeInterrupt();
  // The same for going on after Ctrl-Z.
  static bool TakeResumption();
};

}  // namespace lnf
