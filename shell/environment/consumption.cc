#include "shell/environment/consumption.h"

#include <algorithm>
#include <cstdint>

#include "compiler/lowering/components.h"

namespace lnf {
namespace {

// The entries by their places in the list, with who mentions whom.
class MentionGraph {
 public:
  MentionGraph(Scopes& scopes, const Syntax& expression, const std::vector<Entry*>& entries)
      : mentions(entries.size() + 1), calls(entries.size()), scopes_(scopes), entries_(entries) {
    for (uint32_t i = 0; i < entries.size(); ++i) numbers_[entries[i]] = i;
    Read(scopes.current(), expression, entries.size());
    for (uint32_t i = 0; i < entries.size(); ++i) {
      for (const Item& item : entries[i]->items) {
        const Syntax& code = *item.syntax;
        Read(*entries[i]->scope, code.kind() == Syntax::kEquation ? code.back() : code, i);
      }
    }
  }

  // The last is the expression's.
  std::vector<std::vector<uint32_t>> mentions;
  // How often each may be called: 0, 1, or more.
  std::vector<uint32_t> calls;
  // Lists that are better kept, so that the memory limit ends a walk that would not end.
  std::vector<uint32_t> runaways;
  // A quotation or a free variable can show a name where its value would do otherwise.
  bool shows_names = false;

 private:
  // Whether its parts are reduced at most once each time that it is.
  static bool RunsPartsOnce(Syntax::Kind kind) {
    constexpr Syntax::Kind kKinds[] = {
        Syntax::kApply,       Syntax::kList,       Syntax::kDottedList, Syntax::kOpenRange,
        Syntax::kClosedRange, Syntax::kSet,        Syntax::kCase,       Syntax::kRow,
        Syntax::kWhere,       Syntax::kSequential, Syntax::kParallel,   Syntax::kBinding};
    return std::ranges::count(kKinds, kind) > 0;
  }

  // A built-in that is given an endless range and nothing else needs little of it, or never ends.
  void NoteRunaway(const Scope& scope, const Syntax& call) {
    if (call[0].kind() != Syntax::kSymbol || call[1].kind() != Syntax::kSymbol) return;
    const Entry* list = scopes_.Resolve(scope, call[1].text()).entry;
    if (numbers_.contains(list) && list->is_constant() &&
        list->items[0].syntax->back().kind() == Syntax::kOpenRange &&
        !scopes_.Resolve(scope, call[0].text()).is_programs()) {
      runaways.push_back(numbers_[list]);
    }
  }

  void Read(const Scope& scope, const Syntax& code, uint32_t owner) {
    struct Part {
      const Syntax* node;
      size_t arguments;
      bool runs_once;
    };
    // What is compiled already calls a function by its symbol.
    const bool is_fresh = owner == entries_.size() || !entries_[owner]->linked;
    for (std::vector<Part> pending = {{&code, 0, is_fresh}}; !pending.empty();) {
      const auto [node, arguments, runs_once] = pending.back();
      pending.pop_back();
      shows_names |= node->kind() == Syntax::kQuote || node->kind() == Syntax::kFreeVariable;
      for (const Syntax& child : node->children()) {
        const bool is_head = node->kind() == Syntax::kApply && &child == &(*node)[0];
        pending.push_back(
            {&child, is_head ? node->size() - 1 : 0, runs_once && RunsPartsOnce(node->kind())});
      }
      if (node->kind() == Syntax::kApply && node->size() == 2) NoteRunaway(scope, *node);
      if (node->kind() != Syntax::kSymbol) continue;
      const auto found = numbers_.find(scopes_.Resolve(scope, node->text()).entry);
      if (found == numbers_.end()) continue;
      mentions[owner].push_back(found->second);
      calls[found->second] += runs_once && arguments >= found->first->arity ? 1 : 2;
    }
  }

  Scopes& scopes_;
  const std::vector<Entry*>& entries_;
  HashMap<const Entry*, uint32_t> numbers_;
};

// Whether its right side, as a graph, can stand in for it.
bool CanBeHandedOver(const Entry& entry, uint32_t calls) {
  if (entry.kind != Entry::kFunction || entry.items.empty()) return false;
  const Syntax& equation = *entry.items[0].syntax;
  // A number or a string keeps nothing alive, and the engines make use of knowing it.
  if (entry.arity == 0)
    return !equation.back().is_leaf() || equation.back().kind() == Syntax::kSymbol;
  return calls == 1 && !entry.linked && !entry.memoised &&
         std::ranges::all_of(equation.patterns(), [](const Syntax& pattern) {
           return pattern.kind() == Syntax::kVariable && pattern.uses() != Syntax::kNever;
         });
}

// A value that depends on itself is reported by its name, which it therefore keeps. A list cell is
// a value from the start.
void KeepCycles(const std::vector<Entry*>& entries, const MentionGraph& graph,
                std::vector<bool>& consumed) {
  std::vector<std::vector<uint32_t>> needs(entries.size());
  for (size_t i = 0; i < entries.size(); ++i) {
    if (!consumed[i]) continue;
    const Syntax::Kind kind = entries[i]->items[0].syntax->back().kind();
    if (kind != Syntax::kList && kind != Syntax::kDottedList) needs[i] = graph.mentions[i];
  }
  for (const std::vector<uint32_t>& cycle : StrongComponents(needs)) {
    if (cycle.size() == 1 && std::ranges::count(needs[cycle[0]], cycle[0]) == 0) continue;
    for (const uint32_t member : cycle) consumed[member] = false;
  }
}

}  // namespace

std::vector<Entry*> ConsumedEntries(Scopes& scopes, const Syntax& expression,
                                    const std::vector<Entry*>& last_used) {
  if (std::ranges::none_of(last_used, &Entry::is_constant)) return {};
  const MentionGraph graph(scopes, expression, last_used);
  if (graph.shows_names) return {};
  std::vector<bool> consumed(last_used.size());
  for (size_t i = 0; i < last_used.size(); ++i) {
    consumed[i] = CanBeHandedOver(*last_used[i], graph.calls[i]);
  }
  for (const uint32_t list : graph.runaways) consumed[list] = false;
  KeepCycles(last_used, graph, consumed);

  // A definition that stays needs all that it mentions.
  std::vector<uint32_t> staying;
  for (uint32_t i = 0; i < last_used.size(); ++i) {
    if (!consumed[i]) staying.push_back(i);
  }
  while (!staying.empty()) {
    const uint32_t next = staying.back();
    staying.pop_back();
    for (const uint32_t other : graph.mentions[next]) {
      if (consumed[other]) staying.push_back(other);
      consumed[other] = false;
    }
  }

  // A function goes only for the sake of a constant. Its one caller comes before it.
  std::vector<Entry*> entries;
  for (size_t i = last_used.size(); i-- > 0;) {
    if (last_used[i]->arity > 0 &&
        std::ranges::none_of(graph.mentions[i],
                             [&](uint32_t other) -> bool { return consumed[other]; })) {
      consumed[i] = false;
    }
    if (consumed[i]) entries.push_back(last_used[i]);
  }
  return entries;
}

}  // namespace lnf
