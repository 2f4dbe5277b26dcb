// Commands that change a setting, or show it when they have no argument.
#include "shell/commands/commands.h"
#include "shell/strings.h"

namespace lnf {
namespace {

absl::Status SetMode(const Invocation& call) {
  if (call.argument.empty()) return call.Say(ModeName(call.top.options.mode));
  const std::optional<Mode> mode = ModeNamed(LowerCase(call.argument));
  if (!mode) return call.Misuse("the modes are " + Enumeration(WordsFor(Mode{})));
  call.top.options.mode = *mode;
  return absl::OkStatus();
}

absl::Status SetLimit(const Invocation& call) {
  size_t& limit = call.top.options.item_limit;
  if (call.argument.empty()) return call.Say(limit == 0 ? "off" : std::to_string(limit));
  LNF_ASSIGN_OR_RETURN(limit, call.Count());
  return absl::OkStatus();
}

absl::Status SetEngine(const Invocation& call) {
  bool& fused = call.top.options.fused;
  const std::string word = LowerCase(call.argument);
  if (word.empty()) return call.Say(fused && Machine::HasNativeCode() ? "fused" : "plain");
  if (word != "plain" && word != "fused") return call.Misuse();
  fused = word == "fused";
  return absl::OkStatus();
}

absl::Status SetSlice(const Invocation& call) {
  uint64_t& slice = call.top.machine.options().time_slice;
  if (call.argument.empty()) return call.Say(std::to_string(slice));
  LNF_ASSIGN_OR_RETURN(const uint64_t steps, call.Count());
  if (steps == 0) return call.Misuse("a process needs at least one step");
  call.top.options.time_slice = slice = steps;
  return absl::OkStatus();
}

absl::Status SetCollecting(const Invocation& call) {
  if (call.argument.empty()) return call.Say(call.top.collecting ? "on" : "off");
  LNF_ASSIGN_OR_RETURN(call.top.collecting, call.Switch());
  call.top.heap.set_collecting(call.top.collecting);
  return absl::OkStatus();
}

absl::Status Record(const Invocation& call) {
  if (LowerCase(call.argument) == "off") return call.top.output.RecordTo("");
  LNF_ASSIGN_OR_RETURN(const std::string path, call.Path());
  LNF_RETURN_IF_ERROR(call.top.CheckMayWrite(path));
  return call.top.Waiting([&top = call.top, &path](const StopCheck& should_stop) {
    return top.output.RecordTo(path, should_stop, [&top] { return top.interrupted(); });
  });
}

absl::Status Quit(const Invocation& call) {
  call.top.has_quit = true;
  return absl::OkStatus();
}

constexpr Command kCommands[] = {
    {"mode", "[MODE]", "print results as nf, lnf, members, lambda or compiled", Command::kChoices,
     SetMode, "nf lnf members lambda compiled"},
    {"limit", "[N|off]", "cut results at the prompt short after N items", Command::kChoices,
     SetLimit, "off"},
    {"engine", "[plain|fused]", "one rule at a time, or native code", Command::kChoices, SetEngine,
     "plain fused"},
    {"slice", "[N]", "the steps that a process gets at each turn", Command::kChoices, SetSlice},
    {"gc", "[on|off]", "collect garbage, or let the heap grow", Command::kChoices, SetCollecting,
     "on off"},
    {"record", "FILE|off", "append what is typed and printed to a file", Command::kPaths, Record},
    {"quit", "", "leave; so does Ctrl-D", Command::kChoices, Quit},
};

}  // namespace

CommandGroup SettingCommands() { return {"Settings", kCommands}; }

}  // namespace lnf
