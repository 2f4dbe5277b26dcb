#include "tests/two_engines.h"

namespace lnf {
namespace {

constexpr uint64_t kPlainSteps = 20000;
constexpr size_t kMemory = 32 << 20;

struct Outcome {
  absl::StatusCode code;
  std::string result;
  std::string messages;

  bool operator==(const Outcome&) const = default;
  bool AtLimit() const {
    return code == absl::StatusCode::kResourceExhausted || code == absl::StatusCode::kAborted;
  }
};

Outcome Run(Session& session, Transcript& transcript, const std::string& source, uint64_t steps) {
  session.options().max_steps = steps;
  const absl::StatusCode code = session.Run(source).code();
  return {code, transcript.TakeResults(), transcript.TakeMessages()};
}

}  // namespace

TwoEngines::TwoEngines(bool collect_always)
    : plain_({.console = &transcript_, .max_memory = kMemory, .fused = false}),
      fused_({.console = &transcript_, .max_memory = kMemory, .collect_always = collect_always}) {}

std::string TwoEngines::Compare(Dice& dice) {
  // Late fusing compiles with what the exits have seen; early fusing compiles every path.
  fused_.options().fuse_after = dice.Roll(4) == 0 ? dice.Roll(4) : 0;
  const uint64_t early_stop = dice.Roll(3) == 0 ? 1 + dice.Roll(100) : 0;
  // The constant keeps what a stopped run had reduced.
  const std::string program = RandomProgram(dice) + "(define kept (result 3))\n";
  const std::string question = "[kept,result ?x]";
  const Outcome defined = Run(plain_, transcript_, program, 0);
  if (defined.code != absl::StatusCode::kOk) return program + defined.messages;
  Run(fused_, transcript_, program, 0);

  if (early_stop != 0 && Run(fused_, transcript_, question, early_stop).AtLimit()) {
    ++tally_.interrupted;
  }
  const Outcome plain = Run(plain_, transcript_, question, kPlainSteps);
  const Outcome fused = Run(fused_, transcript_, question, kPlainSteps * (plain.AtLimit() ? 1 : 10));
  ++(plain.AtLimit()                                 ? tally_.endless
     : plain.code != absl::StatusCode::kOk           ? tally_.stuck
     : plain.result.find("?X") != std::string::npos ? tally_.symbolic
                                                     : tally_.values);
  if (plain.AtLimit() || plain == fused) return "";
  return program + question + "\nplain: " + plain.result + plain.messages +
         "fused: " + fused.result + fused.messages;
}

}  // namespace lnf
