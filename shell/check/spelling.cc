#include "shell/check/spelling.h"

#include <algorithm>

#include "runtime/text.h"
#include "shell/environment/mentions.h"
#include "shell/hints.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kLongestName = 100;

std::vector<std::string> Remainders(std::string_view name) {
  std::vector<std::string> remainders = {std::string(name)};
  for (size_t end = 0; end < name.size() && name.size() <= kLongestName;) {
    const size_t start = end;
    NextCodePoint(name, &end);
    remainders.push_back(Concat(name.substr(0, start), name.substr(end)));
  }
  return remainders;
}

}  // namespace

void NearNames::Add(std::string_view name) {
  for (std::string& remainder : Remainders(name)) {
    by_remainder_[std::move(remainder)].emplace_back(name);
  }
}

std::vector<std::string> NearNames::Find(Scopes& scopes, const Scope& scope,
                                         std::string_view name) {
  const auto take_in = [&](const Scope& other) {
    const auto [seen, is_new] = entries_seen_.try_emplace(&other, 0);
    if (other.is_program()) {
      for (; seen->second < other.entries.size(); ++seen->second) {
        Add(scopes.heap().symbols()[other.entries[seen->second]->name].name);
      }
    } else if (is_new) {
      for (const std::string& each : scopes.PublicNames(other)) Add(each);
    }
  };
  if (by_remainder_.empty()) Add("TRUE"), Add("FALSE");
  take_in(scopes.builtins());
  take_in(scope);
  for (const Scope* library : scope.opened) take_in(*library);
  for (const Import& import : scope.imports) take_in(*import.scope);

  std::vector<std::string> near;
  for (const std::string& remainder : Remainders(name)) {
    const auto found = by_remainder_.find(remainder);
    if (found == by_remainder_.end()) continue;
    for (const std::string& other : found->second) {
      const bool is_known = other == "TRUE" || other == "FALSE" || scopes.Resolve(scope, other);
      if (is_known && IsOneSlip(name, other)) near.push_back(other);
    }
  }
  std::ranges::sort(near);
  near.erase(std::ranges::unique(near).begin(), near.end());
  return near;
}

ConstructorCensus::ConstructorCensus(Scopes& scopes, const Script* script) {
  scopes.ForEachOfProgram([&](const Entry& entry) {
    for (const Item& item : entry.items) {
      if (item.statement->program != script) Count(*item.syntax);
    }
  });
  if (script == nullptr) return;
  for (const Statement& statement : script->statements()) {
    for (const Syntax& item : statement.items) Count(item);
  }
}

void ConstructorCensus::Count(const Syntax& item) {
  ForEachName(item, [&](const Syntax& name) { ++mentions_[name.text()]; });
  ForEachNode(item, [&](const Syntax& node) {
    if (node.kind() == Syntax::kQprog) {
      ForEachName(node, [&](const Syntax& name) { in_qprogs_.insert(name.text()); });
    }
    for (const Syntax& pattern : PatternsOf(node)) {
      ForEachName(pattern, [&](const Syntax& name) { matched_.insert(name.text()); });
    }
  });
}

size_t ConstructorCensus::Mentions(const std::string& name) const {
  const auto found = mentions_.find(name);
  return found == mentions_.end() ? 0 : found->second;
}

}  // namespace lnf
