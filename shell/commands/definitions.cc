// Commands that load, change and save definitions.
#include <algorithm>
#include <memory>
#include <utility>

#include "runtime/system/whole_file.h"
#include "runtime/text.h"
#include "shell/commands/commands.h"
#include "shell/reduction.h"
#include "shell/session.h"
#include "shell/source_text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

absl::Status Load(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(std::string path, call.Path());
  if (!path.starts_with('/')) path.insert(0, call.origin.folder);
  if (!call.top.MayRead(path)) {
    return absl::InvalidArgumentError(
        Concat("cannot read \"", path, "\": file access is turned off"));
  }
  return RunFile(call.top, path);
}

// The first statement of the user's definition, if that came from a file.
std::shared_ptr<const Statement> StatementInFile(TopLevel& top, std::string_view name) {
  const std::optional<NameInfo> info = top.environment.Describe(name);
  if (!info || !info->is_users || info->statements.empty()) return nullptr;
  const std::string& source = info->statements[0]->program->name();
  return std::ranges::count(top.read_files, source) > 0 ? info->statements[0] : nullptr;
}

// Definitions that the files no longer hold are removed, but only if all of them could be read.
absl::Status Reload(const Invocation& call) {
  TopLevel& top = call.top;
  if (top.loaded_files.empty()) return absl::InvalidArgumentError("no file has been loaded");
  std::vector<std::pair<std::string, std::shared_ptr<const Statement>>> before;
  for (std::string& name : top.environment.UserNames()) {
    if (auto statement = StatementInFile(top, name)) before.emplace_back(name, statement);
  }
  const std::vector<std::string> files = top.loaded_files;
  const absl::Cleanup keep_order = [&] { top.loaded_files = files; };
  absl::Status status;
  for (const std::string& path : files) {
    const absl::Status loaded = RunFile(top, path);
    if (EndsRun(loaded) || top.has_quit) return loaded;
    status.Update(loaded);
  }
  ++top.changes;
  for (const auto& [name, statement] : before) {
    if (StatementInFile(top, name) == statement) top.environment.Remove(name);
  }
  return status;
}

absl::Status Edit(const Invocation& call) {
  TopLevel& top = call.top;
  std::string path = top.loaded_files.empty() ? "" : top.loaded_files.back();
  uint32_t line = 0;
  if (!call.argument.empty()) {
    const std::string name = CanonicalName(call.argument);
    if (const auto statement = StatementInFile(top, name)) {
      path = statement->program->name();
      line = statement->line;
    } else if (top.environment.Describe(name)) {
      return absl::InvalidArgumentError(name + " is not defined in a file of yours; see :save");
    } else {
      LNF_ASSIGN_OR_RETURN(path, call.Path());
    }
  }
  if (path.empty()) return call.Misuse("no file has been loaded");
  LNF_RETURN_IF_ERROR(top.CheckMayWrite(path));
  LNF_RETURN_IF_ERROR(top.output.console().Edit(path, line));
  return std::ranges::count(top.read_files, path) > 0 ? Reload(call) : RunFile(top, path);
}

absl::Status Save(const Invocation& call) {
  TopLevel& top = call.top;
  Environment& environment = top.environment;
  LNF_ASSIGN_OR_RETURN(const std::string path, call.Path());
  LNF_RETURN_IF_ERROR(top.CheckMayWrite(path));
  LNF_ASSIGN_OR_RETURN(const auto file, WholeFile::Create(path));
  for (const std::string& name : environment.OpenLibraries()) file->Append(":use " + name + "\n");
  for (const std::string& name : environment.MemoisedNames()) file->Append(":memo " + name + "\n");
  for (const std::string& name : environment.TabledNames()) file->Append(":table " + name + "\n");
  // Values come last, since they may mention the definitions.
  std::vector<std::string> values;
  for (const std::string& name : environment.UserNames()) {
    const NameInfo info = *environment.Describe(name);
    if (info.kind != NameInfo::kValue) {
      file->Append("\n" + DefinitionText(info) + "\n");
    } else if (name != kIt) {
      values.push_back(name);
    }
  }
  for (const std::string& name : values) {
    file->Append("\n" + name + " := ");
    Reduction reduction(top);
    const absl::Status printed =
        reduction.Print(environment.Describe(name)->value, top.Printing(),
                        [&](std::string_view text) { file->Append(text); });
    // A graph may hold a stuck value, which is written as it stands.
    if (!absl::IsFailedPrecondition(printed)) LNF_RETURN_IF_ERROR(printed);
    file->Append("\n");
  }
  top.figures.reset();
  return file->Commit();
}

absl::Status Remove(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  for (const std::string& name : names) {
    const std::optional<NameInfo> info = call.top.environment.Describe(name);
    if (!info || !info->is_users) return absl::InvalidArgumentError("you have not defined " + name);
  }
  ++call.top.changes;
  for (const std::string& name : names) call.top.environment.Remove(name);
  return absl::OkStatus();
}

absl::Status Use(const Invocation& call) {
  Environment& environment = call.top.environment;
  if (call.argument.empty()) {
    std::vector<std::string> names = environment.Libraries();
    for (std::string& name : names) {
      if (std::ranges::count(environment.OpenLibraries(), name) > 0) name += " (open)";
    }
    return call.Say(Join(names, ", "));
  }
  ++call.top.changes;
  for (const std::string& library : Words(call.argument)) {
    const absl::Status status = environment.Use(LowerCase(library));
    if (!status.ok()) return absl::InvalidArgumentError(status.message());
  }
  return absl::OkStatus();
}

template <std::string (Environment::*Mark)(std::string_view)>
absl::Status MarkNames(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  ++call.top.changes;
  for (const std::string& name : names) {
    const std::string warning = (call.top.environment.*Mark)(name);
    if (!warning.empty()) call.top.machine.host().warn(warning);
  }
  return absl::OkStatus();
}

constexpr Command kCommands[] = {
    {"load", "FILE", "run a file", Command::kPaths, Load},
    {"reload", "", "run the loaded files again", Command::kChoices, Reload},
    {"edit", "[FILE|NAME]", "open a file in your editor, then load it", Command::kPaths, Edit},
    {"save", "FILE", "write your definitions as a file that loads back", Command::kPaths, Save},
    {"remove", "NAME...", "forget definitions", Command::kNames, Remove},
    {"use", "[LIBRARY...]", "open libraries, or list them", Command::kLibraries, Use},
    {"memo", "NAME...", "make functions remember their results", Command::kNames,
     MarkNames<&Environment::Memoise>},
    {"table", "NAME...", "make predicates remember their answers", Command::kNames,
     MarkNames<&Environment::Table>},
};

}  // namespace

CommandGroup DefinitionCommands() { return {"Definitions", kCommands}; }

}  // namespace lnf
