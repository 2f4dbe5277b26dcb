// The statements that start with a colon.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "shell/statements.h"
#include "shell/strings.h"
#include "shell/top_level.h"

namespace lnf {

// "a, b and c"
std::string Enumeration(std::span<const std::string_view> words);

// One use of a command.
struct Invocation {
  // "usage: ..."
  absl::Status Misuse(std::string_view cause = {}) const;
  // The argument as a path, which may be in double quotes and may start with ~/.
  absl::StatusOr<std::string> Path() const;
  // The argument as one or more names, in their canonical spelling.
  absl::StatusOr<std::vector<std::string>> Names() const;
  // The argument as a whole number; `off` is zero.
  absl::StatusOr<uint64_t> Count() const;
  // The argument, `on` or `off`.
  absl::StatusOr<bool> Switch() const;
  // The argument, one of the WordsFor a choice.
  template <typename T>
  absl::StatusOr<T> Choice() const {
    if (const std::optional<T> choice = ChoiceNamed<T>(LowerCase(argument))) return *choice;
    return Misuse("the choices are " + Enumeration(WordsFor(T{})));
  }
  absl::Status Say(std::string_view text) const;

  TopLevel& top;
  const struct Command& command;
  std::string_view argument;
  const Origin& origin;
};

struct Command {
  // What Tab completes in the argument.
  enum Completes : uint8_t { kChoices, kNames, kPaths, kLibraries, kCommands };

  std::string_view name;
  std::string_view usage;  // of the argument
  std::string_view help;
  Completes completes = kChoices;
  absl::Status (*run)(const Invocation& call);
  std::string_view choices{};  // words, with spaces between
};

struct CommandGroup {
  std::string_view title;
  std::span<const Command> commands;
};

CommandGroup DefinitionCommands();
CommandGroup LookupCommands();
CommandGroup WatchCommands();
CommandGroup LambdaCommands();
CommandGroup SettingCommands();
std::vector<CommandGroup> CommandGroups();

// By its name, or a prefix that is no other's.
absl::StatusOr<const Command*> FindCommand(std::string_view name);

absl::Status RunCommand(TopLevel& top, std::string_view name, std::string_view argument,
                        const Origin& origin);

}  // namespace lnf
