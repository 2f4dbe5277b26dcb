#include "shell/check/warnings.h"

#include <algorithm>
#include <set>
#include <string>
#include <tuple>
#include <utility>

#include "shell/environment/mentions.h"
#include "shell/origin.h"

namespace lnf {
namespace {

// Placing each takes a pass over its file, and no one reads more.
constexpr size_t kMostTold = 200;

struct Told {
  std::set<std::string> texts;
};

bool IsThorough(const TopLevel& top) { return top.options.check || top.options.hints; }

void CheckNewItems(Checker& checker, Entry& entry) {
  checker.Check(entry, std::exchange(entry.checked, entry.items.size()));
}

void TellInOrder(TopLevel& top, std::vector<Finding>& findings) {
  // What is typed at the prompt gets hints instead, which look at its results.
  std::erase_if(findings, [](const Finding& finding) {
    return !finding.is_certain && finding.statement->program->name() == kPromptName;
  });
  std::ranges::sort(findings, {}, [](const Finding& finding) {
    return std::tie(finding.statement->program->name(), finding.offset);
  });
  Tell(top, findings);
}

}  // namespace

void WarnBefore(TopLevel& top, const Statement& statement) {
  Scopes& scopes = top.environment.scopes();
  if (!IsThorough(top) && scopes.current().opened.empty() && scopes.current().imports.empty())
    return;
  Checker checker(top, statement.program, IsThorough(top));
  const Syntax& expression = statement.items.back();
  checker.Check(scopes.current(), statement, expression);
  const auto is_new = [](const Entry& entry) { return entry.checked < entry.items.size(); };
  for (Entry* entry : ReachedEntries(scopes, expression, is_new)) CheckNewItems(checker, *entry);
  TellInOrder(top, checker.findings());
}

void WarnOfTheRest(TopLevel& top, const Script& script) {
  if (!IsThorough(top)) return;
  Checker checker(top, &script, /*is_thorough=*/true);
  top.environment.scopes().ForEachOfProgram([&](Entry& entry) { CheckNewItems(checker, entry); });
  TellInOrder(top, checker.findings());
}

void Tell(TopLevel& top, std::span<const Finding> findings) {
  std::set<std::string>& told = top.machine.State<Told>().texts;
  for (const Finding& finding : findings.first(std::min(findings.size(), kMostTold))) {
    if (!finding.name.empty()) {
      const SymbolId constructor = top.heap.symbols().Intern(finding.name);
      top.hinted.insert({{constructor, false}, {constructor, true}});
    }
    if (const auto [text, is_new] = told.insert(finding.Text()); is_new) top.Warn(*text);
  }
  if (findings.size() > kMostTold) {
    top.Warn("warning: and " + std::to_string(findings.size() - kMostTold) + " more");
  }
}

}  // namespace lnf
