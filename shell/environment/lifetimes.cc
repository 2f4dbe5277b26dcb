#include "shell/environment/lifetimes.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "shell/environment/consumption.h"
#include "shell/environment/linker.h"
#include "shell/environment/mentions.h"

namespace lnf {
namespace {

// It finds functions by names that a program computes.
constexpr std::string_view kLibraryOfWords = "brand-x";

// Whether its text shows all the names that it will need.
bool IsForeseeable(const Statement& statement) {
  constexpr std::string_view kCommands[] = {"engine", "export", "gc",    "limit", "memo", "mode",
                                            "quit",   "slice",  "stats", "table", "use"};
  if (statement.items.empty()) return false;
  if (statement.kind != Statement::kCommand) return true;
  return std::ranges::count(kCommands, statement.items[0].text()) > 0 &&
         absl::AsciiStrToLower(statement.items[1].text()).find(kLibraryOfWords) ==
             std::string::npos;
}

// Whether it may give a name a value or a table to keep.
bool MayKeep(const Statement& statement) {
  if (statement.kind == Statement::kExpression) return false;
  if (statement.kind == Statement::kAssignment || statement.kind == Statement::kCommand)
    return true;
  return std::ranges::any_of(statement.items, [](const Syntax& item) {
    return item.kind() == Syntax::kEquation && item.patterns().empty();
  });
}

}  // namespace

Lifetimes::Lifetimes(Environment& environment, const std::pmr::deque<Statement>& statements)
    : environment_(environment), scopes_(environment.scopes()), statements_(statements) {
  for (size_t i = 0; i < statements.size(); ++i) {
    if (!IsForeseeable(statements[i])) first_foreseeable_ = i + 1;
  }
  scopes_.ForEachOfProgram([&](Entry& entry) {
    if (entry.linked || entry.held) untracked_.push_back(&entry);
  });
  environment.linker().TrackReferences();
}

bool Lifetimes::Plan(size_t index) {
  if (index < first_foreseeable_) return false;
  if (is_planned_) return is_possible_;
  // If memory runs out below, nothing is ever dropped.
  is_planned_ = true;
  is_possible_ = false;
  bool keeps = std::ranges::any_of(statements_, MayKeep);
  scopes_.ForEachOfProgram(
      [&](const Entry& entry) { keeps |= entry.kind == Entry::kValue || entry.caches(); });
  if (!keeps) return false;
  Symbols& symbols = scopes_.heap().symbols();
  for (size_t i = index; i < statements_.size(); ++i) {
    const Statement& statement = statements_[i];
    if (statement.kind == Statement::kExpression || statement.kind == Statement::kCommand) continue;
    const Syntax& first = statement.items[0];
    const std::string& name = first.is_leaf() ? first.text() : first.defined_name();
    definitions_to_come_[symbols.Intern(name)].push_back(&statement);
  }
  // No one knows what the values that are named by now mention, or what another syntax does.
  bool has_other_syntax = false;
  std::vector<Entry*> lasting = std::move(untracked_);
  scopes_.ForEachOfProgram([&](Entry& entry) {
    has_other_syntax |= entry.compile != nullptr;
    if (entry.held && entry.arity > 0) lasting.push_back(&entry);
  });
  if (has_other_syntax || scopes_.HasRead(kLibraryOfWords)) return false;
  for (const Entry* entry : lasting) Mark(*entry->scope, symbols[entry->name].name, kForEver);
  for (size_t i = statements_.size(); i-- > index;) {
    const Statement& statement = statements_[i];
    if (statement.kind != Statement::kExpression && statement.kind != Statement::kAssignment)
      continue;
    if (statement.kind == Statement::kAssignment) {
      ends_.emplace(i, KeyOf(scopes_.current(), symbols.Intern(statement.items[0].text())));
    }
    ForEachName(statement.items.back(),
                [&](const Syntax& name) { Mark(scopes_.current(), name.text(), i); });
  }
  scopes_.ForEachOfProgram([&](const Entry& entry) {
    if (!last_uses_.contains(KeyOf(entry))) ends_.emplace(0, KeyOf(entry));
  });
  for (const auto [key, last_use] : last_uses_) ends_.emplace(last_use, key);
  return is_possible_ = true;
}

// A value that `:=` names has used its constants and values, but may still call the functions that
// they lead to. So the former are passed through without being used.
void Lifetimes::Mark(Scope& scope, std::string_view name, size_t last_use) {
  struct Mention {
    Scope* scope;
    std::string_view name;
    bool is_used;
  };
  Symbols& symbols = scopes_.heap().symbols();
  for (std::vector<Mention> pending = {{&scope, name, true}}; !pending.empty();) {
    Mention next = pending.back();
    pending.pop_back();
    const SymbolId id = symbols.Intern(next.name);
    const NameKey key = KeyOf(*next.scope, id);
    if (last_uses_.contains(key)) continue;
    const Meaning meaning = scopes_.Resolve(*next.scope, next.name);
    const auto found = definitions_to_come_.find(id);
    const bool will_change =
        next.scope == &scopes_.current() && found != definitions_to_come_.end();
    if (!meaning.is_programs() && !will_change) continue;
    std::span<const Statement* const> to_come;
    if (will_change) to_come = found->second;

    next.is_used |= meaning.is_programs() && meaning.entry->arity > 0;
    for (const Statement* statement : to_come) {
      next.is_used |= statement->kind != Statement::kAssignment && statement->items[0].arity() > 0;
    }
    if (next.is_used) {
      last_uses_[key] = last_use;
    } else if (!passed_through_.insert(key).second) {
      continue;
    }
    const auto follow = [&](const Syntax& code, bool uses) {
      ForEachName(
          code, [&](const Syntax& other) { pending.push_back({next.scope, other.text(), uses}); });
    };
    for (const Statement* statement : to_come) {
      if (statement->kind == Statement::kAssignment) {
        follow(statement->items.back(), false);
      } else {
        for (const Syntax& item : statement->items) follow(item, next.is_used);
      }
    }
    if (!meaning.is_programs()) continue;
    if (Entry& entry = *meaning.entry; entry.scope != next.scope) {
      pending.push_back({entry.scope, symbols[entry.name].name, next.is_used});
    } else {
      for (const Item& item : entry.items) follow(*item.syntax, next.is_used);
    }
  }
}

bool Lifetimes::IsLastUse(const Entry& entry, size_t index) const {
  const auto found = last_uses_.find(KeyOf(entry));
  return found == last_uses_.end() || found->second <= index;
}

Term Lifetimes::Compile(size_t index) {
  const Statement& statement = statements_[index];
  if (!Plan(index)) return environment_.Compile(statement);
  const Syntax& expression = statement.items.back();
  const std::vector<Entry*> consumed = ConsumedEntries(
      scopes_, expression, ReachedEntries(scopes_, expression, [&](const Entry& entry) {
        return IsLastUse(entry, index);
      }));
  for (Entry* entry : consumed) entry->leaving = entry->arity > 0;
  const Term graph = environment_.Compile(statement);
  if (!consumed.empty()) environment_.linker().Drop(consumed);
  return graph;
}

void Lifetimes::DropAfter(size_t index) {
  if (!Plan(index + 1)) return;
  std::vector<Entry*> dead;
  HashSet<const Entry*> seen;
  for (; !ends_.empty() && ends_.begin()->first <= index; ends_.erase(ends_.begin())) {
    Entry* entry = scopes_.Find(ends_.begin()->second);
    if (entry == nullptr || entry->kind == Entry::kUndefined || !IsLastUse(*entry, index)) continue;
    const bool keeps = entry->kind == Entry::kValue || (entry->linked && entry->caches());
    if (keeps && seen.insert(entry).second) dead.push_back(entry);
  }
  if (!dead.empty()) environment_.linker().Drop(dead);
}

}  // namespace lnf
