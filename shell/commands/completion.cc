#include "shell/commands/completion.h"

#include <dirent.h>
#include <sys/stat.h>

#include <algorithm>

#include "runtime/system/paths.h"
#include "runtime/text.h"
#include "shell/commands/commands.h"
#include "shell/commands/keywords.h"
#include "shell/strings.h"
#include "utf8proc.h"

namespace lnf {
namespace {

using Completions = Session::Completions;

constexpr std::u32string_view kDelimiters = U"()[]{},;|&\":'•∘⊕@←→∃∈";

Completions Among(std::vector<std::string> words, std::string_view line, size_t start) {
  const std::string prefix = LowerCase(line.substr(start));
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(prefix); });
  std::ranges::sort(words);
  return {start, std::move(words)};
}

std::vector<std::string> CommandNames() {
  std::vector<std::string> names;
  for (const CommandGroup& group : CommandGroups()) {
    for (const Command& command : group.commands) names.emplace_back(command.name);
  }
  return names;
}

Completions Paths(const TopLevel& top, std::string_view line, size_t start) {
  const std::string_view path = line.substr(start);
  const std::string_view folder = path.substr(0, path.rfind('/') + 1);
  const std::string_view prefix = path.substr(folder.size());
  const std::string place = folder.empty() ? "./" : ExpandHome(folder);
  Completions found{start + folder.size()};
  DIR* listing = top.options.file_access ? opendir(place.c_str()) : nullptr;
  if (listing == nullptr) return found;
  const absl::Cleanup closer = [listing] { closedir(listing); };
  while (const dirent* entry = readdir(listing)) {
    const std::string_view name = entry->d_name;
    if (!name.starts_with(prefix) || (prefix.empty() && name.starts_with('.'))) continue;
    struct stat about{};
    const bool is_folder = stat(Concat(place, name).c_str(), &about) == 0 && S_ISDIR(about.st_mode);
    found.words.push_back(Concat(name, is_folder ? "/" : ""));
  }
  std::ranges::sort(found.words);
  return found;
}

std::string UnicodeLowerCase(std::string_view text) {
  std::string lower;
  for (size_t i = 0; i < text.size();) {
    AppendCodePoint(utf8proc_tolower(NextCodePoint(text, &i)), &lower);
  }
  return lower;
}

// Names are completed in upper case only if that is how they were begun.
Completions KnownNames(TopLevel& top, std::string_view line) {
  size_t start = 0;
  bool quoted = false;
  for (size_t i = 0; i < line.size();) {
    const char32_t c = NextCodePoint(line, &i);
    if (quoted && c == '\\' && i < line.size()) ++i;
    if (c == '"') quoted = !quoted;
    if (c == '"' || (!quoted && (IsSpace(c) || kDelimiters.find(c) != kDelimiters.npos))) start = i;
  }
  if (quoted) return Paths(top, line, start);
  const std::string_view typed = line.substr(start);
  const std::string prefix = CanonicalName(typed);
  const bool upper = prefix == typed && UnicodeLowerCase(typed) != typed;
  std::vector<std::string> names = top.environment.KnownNames();
  names.insert(names.end(), {"FALSE", "TRUE"});
  for (const Keyword& keyword : kKeywords) names.emplace_back(keyword.name);
  Completions found{start};
  for (const std::string& name : names) {
    if (name.starts_with(prefix)) found.words.push_back(upper ? name : UnicodeLowerCase(name));
  }
  std::ranges::sort(found.words);
  found.words.erase(std::ranges::unique(found.words).begin(), found.words.end());
  return found;
}

}  // namespace

Completions Complete(TopLevel& top, std::string_view line) {
  if (!line.starts_with(':')) return KnownNames(top, line);
  const size_t space = line.find(' ');
  if (space == line.npos) return Among(CommandNames(), line, 1);
  const absl::StatusOr<const Command*> command = FindCommand(line.substr(1, space - 1));
  if (!command.ok()) return {};
  const size_t word = line.rfind(' ') + 1;
  switch ((*command)->completes) {
    case Command::kChoices:
      return Among(Words((*command)->choices), line, word);
    case Command::kLibraries:
      return Among(top.environment.Libraries(), line, word);
    case Command::kCommands:
      return Among(CommandNames(), line, word);
    case Command::kPaths:
      return Paths(top, line, std::min(line.find_first_not_of(" \"", space), line.size()));
    case Command::kNames:
      return KnownNames(top, line);
  }
}

}  // namespace lnf
