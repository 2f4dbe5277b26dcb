#include "tests/two_engines.h"

namespace lnf {
namespace {

constexpr uint64_t kPlainSteps = 20000;
constexpr size_t kMemory = 32 << 20;

bool Has(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

struct Outcome {
  absl::StatusCode code;
  std::string result;
  std::string messages;

  bool operator==(const Outcome&) const = default;
  bool AtLimit() const { return code == absl::StatusCode::kResourceExhausted; }
  bool IsCutShort() const { return Has(result, "…"); }
};

Outcome Run(Session& session, Transcript& transcript, const std::string& source, uint64_t steps) {
  session.options().max_steps = steps;
  const absl::StatusCode code = session.Enter(source).code();
  // A message shows the stuck call as it stands, which only the plain engine defines.
  std::string messages = transcript.TakeMessages();
  if (const size_t reason = messages.find(" is stuck: "); reason != messages.npos) {
    messages.erase(0, reason);
  }
  return {code, transcript.TakeResults(), messages};
}

bool IsBranch(std::string_view head, size_t argument) {
  if (head == "A-S-E") return argument == 3 || argument == 4;
  if (head == "whererec") return true;
  if (head == "A-S") return argument == 3;
  if (head == "IF") return argument == 2 || argument == 3;
  return argument == 2 && (head == "AND" || head == "OR" || head == "SEQ");
}

// Takes a result up to its closing bracket off `text`, and gives it without what is left unreduced.
std::string WithoutBranches(std::string_view& text) {
  std::string kept, head;
  size_t position = 0;
  while (!text.empty() && text[0] != ')' && text[0] != ']') {
    const size_t length = text.starts_with("•") ? 3 : 1;
    const std::string sign(text.substr(0, length));
    if (sign == " " || sign == "," || sign == "•") {
      text.remove_prefix(length);
      position = sign == " " ? position + 1 : 0;
      if (sign != " ") kept += sign;
      continue;
    }
    std::string part;
    if (sign == "(" || sign == "[") {
      text.remove_prefix(1);
      part = WithoutBranches(text);
      if (sign == "[") part = "[" + part + "]";
      text.remove_prefix(std::min<size_t>(1, text.size()));
    } else {
      part = text.substr(0, std::min(text.find_first_of(" ,)]"), text.find("•")));
      text.remove_prefix(part.size());
    }
    if (position == 0 || part == "whererec") head = part;
    if (!IsBranch(head, position)) {
      kept += part;
    } else if (Has(part, "…")) {
      kept += "…";
    }
  }
  return kept;
}

bool AgreeButForBranches(const Outcome& a, const Outcome& b) {
  std::string_view texts[] = {a.result, b.result};
  const std::string first = WithoutBranches(texts[0]), second = WithoutBranches(texts[1]);
  if (!a.IsCutShort() && !b.IsCutShort()) {
    return a.code == b.code && a.messages == b.messages && first == second;
  }
  const size_t shown = std::min(first.find("…"), second.find("…"));
  return first.compare(0, shown, second, 0, shown) == 0;
}

}  // namespace

TwoEngines::TwoEngines(bool collect_always)
    : plain_({.console = &transcript_, .max_memory = kMemory, .fused = false}),
      fused_({.console = &transcript_, .max_memory = kMemory, .collect_always = collect_always}) {}

std::string TwoEngines::Compare(Dice& dice) {
  // Late fusing compiles with what the exits have seen; early fusing compiles every path.
  fused_.options().fuse_after = dice.Roll(4) == 0 ? dice.Roll(4) : 0;
  const uint64_t early_stop = dice.Roll(3) == 0 ? 1 + dice.Roll(100) : 0;
  const std::string program = RandomProgram(dice);
  const std::string question = "[kept,result ?x]";
  const Outcome defined = Run(plain_, transcript_, program, 0);
  if (defined.code != absl::StatusCode::kOk) return program + defined.messages;
  Run(fused_, transcript_, program, 0);

  if (early_stop != 0 && Run(fused_, transcript_, question, early_stop).AtLimit()) {
    ++tally_.interrupted;
  }
  const Outcome plain = Run(plain_, transcript_, question, kPlainSteps);
  const Outcome fused =
      Run(fused_, transcript_, question, kPlainSteps * (plain.AtLimit() ? 1 : 10));
  ++(plain.AtLimit()                       ? tally_.endless
     : plain.code != absl::StatusCode::kOk ? tally_.stuck
     : Has(plain.result, "?X")             ? tally_.symbolic
                                           : tally_.values);
  if (plain.AtLimit() || plain == fused) return "";
  // A branch shows what an earlier run or a process has reduced of it, whether a knot is tied yet,
  // and whether the plumbing that stood in the source was fused.
  const bool branches_vary = early_stop != 0 || Has(program, "(par ") || Has(program, "(y ") ||
                             Has(program, "whererec") || Has(program, "(?s ?s") ||
                             Has(program, "[5000,..]");
  // Where a cycle is cut depends on where it was entered.
  const auto is_cyclic = [](const Outcome& outcome) {
    return Has(outcome.result, "whererec") || Has(outcome.result, "Y I") ||
           Has(outcome.messages, "depends on itself");
  };
  if ((branches_vary && AgreeButForBranches(plain, fused)) ||
      (is_cyclic(plain) && is_cyclic(fused) && plain.messages == fused.messages)) {
    ++tally_.shown_differently;
    return "";
  }
  return program + question + "\nplain: " + plain.result + plain.messages +
         "fused: " + fused.result + fused.messages;
}

}  // namespace lnf
