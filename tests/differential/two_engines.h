// Runs a trial on both engines, and compares what they say.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>

#include "shell/session.h"
#include "tests/differential/trial.h"
#include "tests/transcript.h"

namespace lnf {

struct Verdict {
  // What the plain engine gave. An endless trial is past its limits, and so is not compared.
  enum class Result : uint8_t { kValue, kSymbolic, kStuck, kEndless };
  // A difference that docs/machine.md allows.
  enum class Excuse : uint8_t { kNone, kBranch, kCycle };

  Result result = Result::kValue;
  Excuse excuse = Excuse::kNone;
  bool failed = false;
  bool native = false;   // native code saved at least half of the plain engine's reductions
  bool resumed = false;  // the fused engine was stopped by a step limit, and then went on
  std::string answers;   // what each engine said, if they differ
};

// Its sessions last from one trial to the next.
class TwoEngines {
 public:
  Verdict Compare(const Trial& trial);

 private:
  struct Outcome;

  Session& Fused(Trial::Memory memory);
  Outcome Run(Session& session, std::string_view source, uint64_t steps);
  Verdict::Excuse FindExcuse(const Outcome& plain, const Outcome& fused);
  bool InstancesAgree(const Outcome& plain, const Outcome& fused);

  Transcript transcript_;
  Session plain_{{.console = &transcript_, .statistics = Options::Report::kJson, .fused = false}};
  std::array<std::unique_ptr<Session>, 3> fused_;
};

}  // namespace lnf
