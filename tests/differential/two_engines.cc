#include "tests/differential/two_engines.h"

#include <cstdlib>

#include "tests/differential/branches.h"

namespace lnf {
namespace {

// Squaring a number again and again takes few steps, so it is memory that has to stop it early.
constexpr size_t kBaseMemory = 24 << 20, kMemoryPerStep = 16;
constexpr size_t kMemoryToDefine = size_t{1} << 30;
constexpr uint64_t kInstanceSteps = 20000;

bool Has(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

}  // namespace

struct TwoEngines::Outcome {
  bool Equals(const Outcome& other) const {
    return code == other.code && result == other.result && messages == other.messages;
  }
  bool EqualsButForBranches(const Outcome& other) const {
    const std::string mine = WithoutBranches(result), theirs = WithoutBranches(other.result);
    if (!IsCutShort() && !other.IsCutShort()) {
      return code == other.code && messages == other.messages && mine == theirs;
    }
    const size_t shown = std::min(mine.find("…"), theirs.find("…"));
    return !other.AtLimit() && mine.compare(0, shown, theirs, 0, shown) == 0;
  }
  bool AtLimit() const { return code == absl::StatusCode::kResourceExhausted; }
  bool IsCutShort() const { return Has(result, "…"); }
  bool IsCyclic() const {
    return Has(result, "whererec") || Has(result, "Y I") || Has(result, "(Y ") ||
           Has(messages, "depends on itself");
  }

  absl::StatusCode code;
  std::string result, messages;
  uint64_t reductions = 0;  // outside native code
};

Session& TwoEngines::Fused(Trial::Memory memory) {
  std::unique_ptr<Session>& session = fused_[static_cast<size_t>(memory)];
  if (session == nullptr) {
    session =
        std::make_unique<Session>(Options{.console = &transcript_,
                                          .statistics = Options::Report::kJson,
                                          .collect_always = memory == Trial::Memory::kCollectAlways,
                                          .tiny_memory = memory == Trial::Memory::kTiny});
  }
  return *session;
}

TwoEngines::Outcome TwoEngines::Run(Session& session, std::string_view source, uint64_t steps) {
  session.options().max_steps = steps;
  Outcome outcome{session.Enter(source).code(), transcript_.TakeResults(),
                  transcript_.TakeMessages()};
  std::string& messages = outcome.messages;
  constexpr std::string_view kReductions = "\"reductions\":";
  if (const size_t at = messages.rfind(kReductions); at != messages.npos) {
    outcome.reductions = std::strtoull(&messages[at + kReductions.size()], nullptr, 10);
    messages.erase(messages.rfind('{', at));
  }
  // A message shows the stuck call as it stands, which only the plain engine defines.
  if (const size_t reason = messages.find(" is stuck: "); reason != messages.npos) {
    messages.erase(0, reason);
  }
  return outcome;
}

// Branches that look different must mean the same: both results are read back, with numbers in
// place of the free variable.
bool TwoEngines::InstancesAgree(const Outcome& plain, const Outcome& fused) {
  if (plain.IsCutShort() || fused.IsCutShort() || !Has(plain.result, "?X")) return true;
  const auto instances = [&](const Outcome& outcome) {
    const std::string text = outcome.result.substr(0, outcome.result.size() - 1);
    return Run(plain_, "map (λ ?x (" + text + ")) [0,1,3,-2]", kInstanceSteps);
  };
  const Outcome first = instances(plain), second = instances(fused);
  if (first.code == absl::StatusCode::kInvalidArgument) return false;
  return first.AtLimit() || second.AtLimit() || first.IsCyclic() ||
         first.EqualsButForBranches(second);
}

Verdict::Excuse TwoEngines::FindExcuse(const Outcome& plain, const Outcome& fused) {
  // A branch shows what has been reduced of it by an earlier run, by a process or in advance,
  // whether a knot is tied yet, and whether the plumbing that stood in the source was fused.
  if (plain.EqualsButForBranches(fused) && InstancesAgree(plain, fused)) {
    return Verdict::Excuse::kBranch;
  }
  // Where a cycle is cut depends on where it was entered.
  if (plain.IsCyclic() && fused.IsCyclic() && plain.messages == fused.messages) {
    return Verdict::Excuse::kCycle;
  }
  return Verdict::Excuse::kNone;
}

Verdict TwoEngines::Compare(const Trial& trial) {
  Session& native = Fused(trial.memory);
  native.options().fuse_after = trial.fuse_after;
  const size_t memory = kBaseMemory + kMemoryPerStep * trial.plain_steps;
  // Until the last program is replaced, its values may take more than this one is allowed.
  const auto define = [&](Session& session, size_t max_memory) {
    session.options().max_memory = kMemoryToDefine;
    Outcome outcome = Run(session, trial.program, 0);
    session.options().max_memory = max_memory;
    return outcome;
  };
  Verdict verdict;
  const Outcome defined = define(plain_, memory);
  if (defined.code != absl::StatusCode::kOk) {
    verdict.failed = true;
    verdict.answers = defined.messages;
    return verdict;
  }
  const Outcome plain = Run(plain_, Trial::kQuestion, trial.plain_steps);
  verdict.result = plain.AtLimit()                       ? Verdict::Result::kEndless
                   : plain.code != absl::StatusCode::kOk ? Verdict::Result::kStuck
                   : Has(plain.result, "?X")             ? Verdict::Result::kSymbolic
                                                         : Verdict::Result::kValue;
  define(native, plain.AtLimit() ? memory : 4 * memory);
  verdict.resumed =
      trial.early_stop != 0 && Run(native, Trial::kQuestion, trial.early_stop).AtLimit();
  const Outcome fused = Run(native, Trial::kQuestion,
                            plain.AtLimit() ? trial.plain_steps / 10 : trial.plain_steps * 10);
  if (plain.AtLimit()) return verdict;
  verdict.native = 2 * fused.reductions <= plain.reductions;
  if (plain.Equals(fused)) return verdict;
  verdict.excuse = FindExcuse(plain, fused);
  verdict.failed = verdict.excuse == Verdict::Excuse::kNone;
  verdict.answers =
      "plain: " + plain.result + plain.messages + "fused: " + fused.result + fused.messages;
  return verdict;
}

}  // namespace lnf
