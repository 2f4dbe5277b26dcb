#include "shell/commands/commands.h"

#include <algorithm>
#include <charconv>

#include "runtime/system/paths.h"
#include "runtime/text.h"
#include "shell/hints.h"
#include "shell/strings.h"

namespace lnf {
namespace {

std::string_view WithoutComment(std::string_view argument) {
  bool quoted = false;
  for (size_t i = 0; i < argument.size(); ++i) {
    if (quoted && argument[i] == '\\') {
      ++i;
    } else if (argument[i] == '"') {
      quoted = !quoted;
    } else if (!quoted && argument.substr(i).starts_with(";;")) {
      return argument.substr(0, i);
    }
  }
  return argument;
}

// Whether --check has to carry it out.
bool BearsOnNames(const Command& command) {
  const std::span<const Command> group = DefinitionCommands().commands;
  return command.name == "syntax" || std::ranges::count(group, command.name, &Command::name) > 0;
}

}  // namespace

std::string Enumeration(std::span<const std::string_view> words) {
  return Concat(Join({words.begin(), words.end() - 1}, ", "), " and ", words.back());
}

absl::Status Invocation::Misuse(std::string_view cause) const {
  return absl::InvalidArgumentError(std::string(Trim(
      Concat(cause, cause.empty() ? "" : "; ", "usage: :", command.name, " ", command.usage))));
}

absl::StatusOr<std::string> Invocation::Path() const {
  std::string_view path = argument;
  if (path.size() >= 2 && path.starts_with('"') && path.ends_with('"')) {
    path = path.substr(1, path.size() - 2);
  }
  if (path.empty()) return Misuse();
  return ExpandHome(path);
}

absl::StatusOr<std::vector<std::string>> Invocation::Names() const {
  std::vector<std::string> names = Words(argument);
  if (names.empty()) return Misuse();
  for (std::string& name : names) name = CanonicalName(name);
  return names;
}

absl::StatusOr<uint64_t> Invocation::Count() const {
  uint64_t count = 0;
  const char* end = argument.data() + argument.size();
  const auto [stop, error] = std::from_chars(argument.data(), end, count);
  if ((error == std::errc() && stop == end) || LowerCase(argument) == "off") return count;
  return Misuse();
}

absl::StatusOr<bool> Invocation::Switch() const {
  const std::string word = LowerCase(argument);
  if (word != "on" && word != "off") return Misuse();
  return word == "on";
}

absl::Status Invocation::Say(std::string_view text) const {
  top.output.WriteLine(text);
  return absl::OkStatus();
}

std::vector<CommandGroup> CommandGroups() {
  return {DefinitionCommands(), LookupCommands(), WatchCommands(), LambdaCommands(),
          SettingCommands()};
}

absl::StatusOr<const Command*> FindCommand(std::string_view name) {
  const std::string wanted = LowerCase(name);
  const Command* found = nullptr;
  std::vector<std::string> matches, near;
  for (const CommandGroup& group : CommandGroups()) {
    for (const Command& command : group.commands) {
      if (command.name == wanted) return &command;
      if (IsOneSlip(command.name, wanted)) near.push_back(Concat(":", command.name));
      if (wanted.empty() || !command.name.starts_with(wanted)) continue;
      found = &command;
      matches.push_back(Concat(":", command.name));
    }
  }
  if (matches.size() == 1) return found;
  // The first letters of these were unique in version 1.0.
  for (const std::string_view full : {"apropos", "fused", "trace"}) {
    if (wanted == full.substr(0, 1)) return FindCommand(full);
  }
  if (!matches.empty()) {
    return absl::InvalidArgumentError(Concat(":", wanted, " could be ", Join(matches, " or ")));
  }
  return absl::InvalidArgumentError(
      Concat("there is no command :", wanted, "; ",
             near.empty() ? ":help lists them" : Concat("did you mean ", Join(near, " or "), "?")));
}

absl::Status RunCommand(TopLevel& top, std::string_view name, std::string_view argument,
                        const Origin& origin) {
  LNF_ASSIGN_OR_RETURN(const Command* command, FindCommand(name == "?" ? "help" : name));
  const Invocation call{top, *command, Trim(WithoutComment(argument)), origin};
  if (command->usage.empty() && !call.argument.empty()) return call.Misuse();
  if (top.options.check && !BearsOnNames(*command)) return absl::OkStatus();
  return command->run(call);
}

}  // namespace lnf
