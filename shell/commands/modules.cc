#include "shell/commands/modules.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "runtime/system/paths.h"
#include "runtime/text.h"
#include "shell/hints.h"
#include "shell/session.h"
#include "shell/source_text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

// The canonical spelling, if the word is a symbol that can begin a longer one.
absl::StatusOr<std::string> Prefix(const Invocation& call, const std::string& word) {
  if (!word.starts_with('%') && AsSymbol(word + ".name")) return CanonicalName(word);
  return call.Misuse(Concat("`", word, "` cannot be a prefix"));
}

// Reads `as p` or `(a b)`.
absl::StatusOr<Import> ReadForm(const Invocation& call, std::string_view text) {
  Import import{.author = call.origin.author()};
  if (text.starts_with('(') && text.ends_with(')')) {
    for (const std::string& name : Words(text.substr(1, text.size() - 2))) {
      import.names.push_back(CanonicalName(name));
    }
    if (import.names.empty()) return call.Misuse();
    return import;
  }
  const std::vector<std::string> words = Words(text);
  if (words.size() != 2 || LowerCase(words[0]) != "as") return call.Misuse();
  LNF_ASSIGN_OR_RETURN(import.prefix, Prefix(call, words[1]));
  return import;
}

// What its names print with, unless they are imported: for "lib/Unit prices.lnf", UNIT-PRICES.
std::string QualifierOf(const std::string& path) {
  std::string stem = path.substr(FolderOf(path).size());
  stem.resize(std::min(stem.size(), stem.find('.', 1)));
  std::ranges::replace(stem, ' ', '-');
  return CanonicalName(DecodeText(stem));
}

absl::Status CheckOffered(Scopes& scopes, const Scope& module, const std::string& name) {
  if (scopes.Public(module, name)) return absl::OkStatus();
  return absl::InvalidArgumentError(WhyNotOffered(scopes, module, name));
}

void Add(const Invocation& call, Import import) {
  ++call.top.changes;
  for (const std::string& warning : call.top.environment.AddImport(std::move(import))) {
    call.top.machine.host().warn(warning);
  }
}

}  // namespace

absl::Status ImportCommand(const Invocation& call) {
  TopLevel& top = call.top;
  const size_t end = call.argument.starts_with('"') ? call.argument.find('"', 1) + 1
                                                    : call.argument.find_first_of(" \t");
  if (end == 0 || end >= call.argument.size()) return call.Misuse();
  LNF_ASSIGN_OR_RETURN(Import import, ReadForm(call, Trim(call.argument.substr(end))));
  const Invocation file{top, call.command, call.argument.substr(0, end), call.origin};
  LNF_ASSIGN_OR_RETURN(const std::string spelled, file.Path());
  LNF_ASSIGN_OR_RETURN(const std::string path, PathToRun(top, spelled, call.origin));

  Scopes& scopes = top.environment.scopes();
  Scope& module = scopes.Module(RealPath(path), path);
  if (module.entries.empty()) {
    module.qualifier = import.prefix.empty() ? QualifierOf(path) : import.prefix;
    module.unqualified = import.names;
  }
  const std::string place = top.place;
  const absl::Status status = RunModule(top, module, path);
  if (EndsRun(status) || top.has_quit) return status;
  top.place = place;
  for (const std::string& name : import.names)
    LNF_RETURN_IF_ERROR(CheckOffered(scopes, module, name));
  import.scope = &module;
  Add(call, std::move(import));
  return status;
}

absl::Status ExportCommand(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  // The file may also be run by itself, as for its tests.
  Scope& scope = call.top.environment.scopes().current();
  if (!scope.is_module()) return absl::OkStatus();
  if (!scope.exports) scope.exports.emplace();
  scope.exports->insert(scope.exports->end(), names.begin(), names.end());
  return absl::OkStatus();
}

absl::Status UseCommand(const Invocation& call) {
  Environment& environment = call.top.environment;
  if (call.argument.empty()) {
    std::vector<std::string> names = environment.Libraries();
    for (std::string& name : names) {
      if (std::ranges::count(environment.OpenLibraries(), name) > 0) name += " (open)";
    }
    return call.Say(Join(names, ", "));
  }
  ++call.top.changes;
  const std::vector<std::string> words = Words(call.argument);
  for (size_t i = 0; i < words.size(); ++i) {
    const absl::StatusOr<Scope*> library = environment.scopes().Library(LowerCase(words[i]));
    if (!library.ok()) return absl::InvalidArgumentError(library.status().message());
    if (i + 1 == words.size() || LowerCase(words[i + 1]) != "as") {
      environment.Open(**library);
      continue;
    }
    if ((i += 2) == words.size()) return call.Misuse();
    LNF_ASSIGN_OR_RETURN(std::string prefix, Prefix(call, words[i]));
    Add(call, {.scope = *library, .prefix = std::move(prefix), .author = call.origin.author()});
  }
  return absl::OkStatus();
}

std::string ImportsText(const Environment& environment, const std::string& path) {
  std::string text;
  for (const std::string& name : environment.OpenLibraries()) text += ":use " + name + "\n";
  std::string folder = RealPath(FolderOf(path) + ".");
  if (!folder.ends_with('/')) folder += '/';
  for (const Import& import : environment.scopes().current().imports) {
    if (import.scope->is_module()) {
      const std::string file = RealPath(import.scope->path);
      text += Concat(":import \"", file.substr(file.starts_with(folder) ? folder.size() : 0), "\"");
    } else {
      text += ":use " + import.scope->library;
    }
    text += import.prefix.empty() ? Concat(" (", LowerCase(Join(import.names, " ")), ")\n")
                                  : Concat(" as ", LowerCase(import.prefix), "\n");
  }
  return text;
}

}  // namespace lnf
