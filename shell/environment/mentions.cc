#include "shell/environment/mentions.h"

#include <ranges>

#include "absl/container/inlined_vector.h"

namespace lnf {

void ForEachNode(const Syntax& tree, absl::FunctionRef<void(const Syntax&)> visit) {
  for (absl::InlinedVector<const Syntax*, 32> pending = {&tree}; !pending.empty();) {
    const Syntax& node = *pending.back();
    pending.pop_back();
    visit(node);
    for (const Syntax& child : std::views::reverse(node.children())) pending.push_back(&child);
  }
}

void ForEachName(const Syntax& tree, absl::FunctionRef<void(const Syntax&)> visit) {
  const Syntax* const defined = tree.kind() == Syntax::kEquation ? &tree[0] : nullptr;
  ForEachNode(tree, [&](const Syntax& node) {
    if (node.kind() == Syntax::kSymbol && &node != defined) visit(node);
  });
}

std::span<const Syntax> PatternsOf(const Syntax& node) {
  switch (node.kind()) {
    case Syntax::kEquation:
    case Syntax::kRow:
      return node.patterns();
    case Syntax::kBinding:
    case Syntax::kGenerator:
    case Syntax::kStep:
    case Syntax::kClause:
      return node.children().first(1);
    default:
      return {};
  }
}

std::vector<Entry*> ReachedEntries(Scopes& scopes, const Syntax& tree,
                                   absl::FunctionRef<bool(const Entry&)> wanted) {
  std::vector<Entry*> reached;
  HashSet<const Entry*> seen;
  const auto look_into = [&](const Scope& scope, const Syntax& code) {
    ForEachName(code, [&](const Syntax& name) {
      const Meaning meaning = scopes.Resolve(scope, name.text());
      if (meaning.is_programs() && seen.insert(meaning.entry).second && wanted(*meaning.entry)) {
        reached.push_back(meaning.entry);
      }
    });
  };
  look_into(scopes.current(), tree);
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
  for (size_t next = 0; next < reached.size(); ++next) {
    const Entry& entry = *reached[next];
    for (const Item& item : entry.items) look_into(*entry.scope, *item.syntax);
  }
  return reached;
}

}  // namespace lnf
