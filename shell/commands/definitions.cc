// Commands that load, change and save definitions.
#include <algorithm>
#include <memory>
#include <utility>

#include "runtime/system/whole_file.h"
#include "runtime/text.h"
#include "shell/commands/commands.h"
#include "shell/commands/modules.h"
#include "shell/facts/facts.h"
#include "shell/lambda/saving.h"
#include "shell/reduction.h"
#include "shell/session.h"
#include "shell/source_text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

absl::Status Load(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const std::string spelled, call.Path());
  LNF_ASSIGN_OR_RETURN(const std::string path, PathToRun(call.top, spelled, call.origin));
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
  if (top.options.check) return absl::OkStatus();
  Scopes& scopes = top.environment.scopes();
  // The modules that the files import run again with those files.
  std::vector<Scope*> modules;
  for (const Import& import : scopes.current().imports) {
    if (import.scope->is_module() && import.author.file == 0) modules.push_back(import.scope);
  }
  if (top.loaded_files.empty() && modules.empty()) {
    return absl::InvalidArgumentError("no file has been loaded");
  }
  const uint64_t last_reading = top.last_origin;
  std::vector<std::pair<std::string, std::shared_ptr<const Statement>>> before;
  for (std::string& name : top.environment.UserNames()) {
    if (auto statement = StatementInFile(top, name)) before.emplace_back(name, statement);
  }
  const std::vector<std::string> files = top.loaded_files;
  const absl::Cleanup keep_order = [&] { top.loaded_files = files; };
  absl::Status status;
  scopes.OutdateModules();
  for (size_t i = 0; i < modules.size() + files.size(); ++i) {
    const absl::Status loaded = i < modules.size() ? RunModule(top, *modules[i], modules[i]->path)
                                                   : RunFile(top, files[i - modules.size()]);
    if (EndsRun(loaded) || top.has_quit) return loaded;
    status.Update(loaded);
  }
  ++top.changes;
  for (const auto& [name, statement] : before) {
    if (StatementInFile(top, name) == statement) top.environment.Remove(name);
  }
  top.environment.RemoveImports([&](const Import& import) {
    return import.author.file != 0 && import.author.reading <= last_reading;
  });
  return status;
}

absl::Status Edit(const Invocation& call) {
  TopLevel& top = call.top;
  if (top.options.check) return absl::OkStatus();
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

absl::Status SaveTo(TopLevel& top, const std::string& path, const StopCheck& should_stop) {
  Environment& environment = top.environment;
  LNF_ASSIGN_OR_RETURN(const auto file, WholeFile::Create(path, should_stop));
  file->Append(StartInLnf(top, path) + ImportsText(environment, path));
  for (const std::string& name : environment.MemoisedNames()) file->Append(":memo " + name + "\n");
  for (const std::string& name : environment.TabledNames()) file->Append(":table " + name + "\n");
  // Values come last, since they may mention the definitions.
  std::vector<std::string> values;
  for (const std::string& name : environment.UserNames()) {
    const NameInfo info = *environment.Describe(name);
    if (info.kind != NameInfo::kValue) {
      file->Append("\n" + SavedText(info) + "\n");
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

absl::Status Save(const Invocation& call) {
  TopLevel& top = call.top;
  LNF_ASSIGN_OR_RETURN(const std::string path, call.Path());
  if (top.options.check) return absl::OkStatus();
  LNF_RETURN_IF_ERROR(top.CheckMayWrite(path));
  top.output.Flush();
  return top.Waiting([&](const StopCheck& stop) { return SaveTo(top, path, stop); });
}

absl::Status Remove(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  const Scopes& scopes = call.top.environment.scopes();
  for (const std::string& name : names) {
    if (!scopes.Own(scopes.current(), name))
      return absl::InvalidArgumentError("you have not defined " + name);
  }
  ++call.top.changes;
  for (const std::string& name : names) call.top.environment.Remove(name);
  return absl::OkStatus();
}

absl::Status Facts(const Invocation& call) {
  if (!call.top.options.check) return DefineFacts(call.top, call.argument, call.origin);
  // The file may be one that the program writes.
  LNF_ASSIGN_OR_RETURN(const auto words, call.Names());
  call.top.environment.Declare(words[0], Entry::kPredicate);
  return absl::OkStatus();
}

// A mark on an imported name would wait for a definition that hides it.
absl::Status CheckNotImported(const Invocation& call, const std::string& name) {
  Scopes& scopes = call.top.environment.scopes();
  if (scopes.Own(scopes.current(), name) || !scopes.Imported(scopes.current(), name)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      Concat(name, " is imported; :", call.command.name, " belongs in the file that defines it"));
}

void Warn(TopLevel& top, const std::string& warning) {
  if (!warning.empty()) top.machine.host().warn(warning);
}

absl::Status Memo(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  for (const std::string& name : names) LNF_RETURN_IF_ERROR(CheckNotImported(call, name));
  ++call.top.changes;
  for (const std::string& name : names) Warn(call.top, call.top.environment.Memoise(name));
  return absl::OkStatus();
}

// `text` is one name, or one pattern such as (cost ? ? min).
absl::StatusOr<std::pair<std::string, TableMark>> ReadTableMark(std::string_view text) {
  const bool is_pattern = text.starts_with('(') && text.ends_with(')');
  const std::vector<std::string> words = Words(is_pattern ? text.substr(1, text.size() - 2) : text);
  const std::string last = words.empty() ? "" : LowerCase(words.back());
  const bool fits = is_pattern ? words.size() >= 2 && (last == "min" || last == "max") &&
                                     std::ranges::count(words, "?") == std::ssize(words) - 2
                               : words.size() == 1;
  const std::optional<std::string> name = fits ? AsSymbol(words[0]) : std::nullopt;
  if (!name) {
    return absl::InvalidArgumentError(
        Concat("cannot table `", text,
               "`; write a name, or a pattern such as (cost ? ? min) or (best ? max)"));
  }
  if (!is_pattern) return std::pair(*name, TableMark{Tabling::kAll});
  return std::pair(*name, TableMark{last == "min" ? Tabling::kMin : Tabling::kMax,
                                    static_cast<uint32_t>(words.size() - 1)});
}

absl::Status Table(const Invocation& call) {
  constexpr std::string_view kSeparators = " \t,";
  const Scopes& scopes = call.top.environment.scopes();
  const std::string_view text = call.argument;
  std::vector<std::pair<std::string, TableMark>> marks;
  for (size_t end = 0, start; (start = text.find_first_not_of(kSeparators, end)) != text.npos;) {
    end = text[start] == '(' ? std::min(text.find(')', start), text.size() - 1) + 1
                             : text.find_first_of(kSeparators, start);
    LNF_ASSIGN_OR_RETURN(marks.emplace_back(), ReadTableMark(text.substr(start, end - start)));
    const auto& [name, mark] = marks.back();
    LNF_RETURN_IF_ERROR(CheckNotImported(call, name));
    if (const Entry* entry = scopes.Own(scopes.current(), name).entry;
        entry && entry->Misfits(mark)) {
      return absl::InvalidArgumentError(Concat(mark.Text(name),
                                               " does not fit: the number of arguments of ", name,
                                               " is ", std::to_string(entry->arity)));
    }
  }
  if (marks.empty()) return call.Misuse();
  ++call.top.changes;
  for (const auto& [name, mark] : marks) Warn(call.top, call.top.environment.Table(name, mark));
  return absl::OkStatus();
}

constexpr Command kCommands[] = {
    {"load", "FILE", "run a file", Command::kPaths, Load},
    {"reload", "", "run the loaded and imported files again", Command::kChoices, Reload},
    {"edit", "[FILE|NAME]", "open a file in your editor, then load it", Command::kPaths, Edit},
    {"save", "FILE", "write your definitions as a file that loads back", Command::kPaths, Save},
    {"remove", "NAME...", "forget definitions", Command::kNames, Remove},
    {"import", "FILE as P|(NAME...)", "use the names of a file that has its own scope",
     Command::kPaths, ImportCommand},
    {"export", "NAME...", "let importers of this file use only these names", Command::kNames,
     ExportCommand},
    {"use", "[LIBRARY [as P]...]", "open libraries, or list them", Command::kLibraries, UseCommand},
    {"facts", "NAME \"FILE\" [OPTIONS]", "make each row of a table a fact of a predicate",
     Command::kPaths, Facts},
    {"memo", "NAME...", "make functions remember their results", Command::kNames, Memo},
    {"table", "NAME|PATTERN...", "make predicates remember their answers", Command::kNames, Table},
};

}  // namespace

CommandGroup DefinitionCommands() { return {"Definitions", kCommands}; }

}  // namespace lnf
