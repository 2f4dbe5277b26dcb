#include "shell/check/capacity.h"

#include <algorithm>
#include <vector>

#include "shell/check/builtins.h"
#include "shell/environment/mentions.h"
#include "stdlib/core/action.h"

namespace lnf {
namespace {

// A capacity, or one of these. Of several branches, the greatest counts.
constexpr int kNoResult = -1, kUnknown = INT32_MAX;

int Plus(int capacity, int count) {
  return capacity == kNoResult || capacity == kUnknown ? capacity : std::max(0, capacity + count);
}

class Estimator {
 public:
  explicit Estimator(Scopes& scopes) : scopes_(scopes), symbols_(scopes.heap().symbols()) {}

  struct Context {
    const Scope& scope;
    const Syntax& item;
  };

  int Of(const Context& context, const Syntax& node) {
    // This also bounds the recursion.
    if (--budget_ < 0) return kUnknown;
    switch (node.kind()) {
      case Syntax::kSymbol:
        return OfName(context.scope, node.text());
      case Syntax::kVariable:
        return IsNumeric(context, node) ? 0 : kUnknown;
      case Syntax::kApply:
        return OfCall(context, node);
      case Syntax::kCompose:
        return Of(context, node[0]) == 1 ? 1 : kUnknown;
      case Syntax::kLambda:
        return Plus(OfBodies(context, node.children()), static_cast<int>(node[0].size()) - 1);
      case Syntax::kCase:
        return OfBodies(context, node.children().subspan(1));
      case Syntax::kWhere:
        return Of(context, node[0]);
      case Syntax::kFreeVariable:
      case Syntax::kQuote:
      case Syntax::kQprog:
        return kUnknown;
      default:
        return 0;
    }
  }

 private:
  std::string_view BuiltinAt(const Context& context, const Syntax& node) {
    if (node.kind() != Syntax::kSymbol) return "";
    return BuiltinName(symbols_, scopes_.Resolve(context.scope, node.text()));
  }

  bool IsNumeric(const Context& context, const Syntax& variable) {
    const auto [found, is_new] = numeric_.try_emplace(&context.item);
    if (is_new) {
      ForEachNode(context.item, [&, &numbers = found->second](const Syntax& call) {
        if (call.kind() != Syntax::kApply) return;
        const std::string_view name = BuiltinAt(context, call[0]);
        if (!NeedsNumbers(name)) return;
        const size_t arity = ArityOf(symbols_, scopes_.Resolve(context.scope, call[0].text()));
        for (const Syntax& operand : call.children().subspan(1, std::min(arity, call.size() - 1))) {
          if (operand.kind() == Syntax::kVariable) numbers.insert(operand.variable());
        }
      });
    }
    return found->second.contains(variable.variable());
  }

  int OfBodies(const Context& context, std::span<const Syntax> rows) {
    int capacity = kNoResult;
    for (const Syntax& row : rows) capacity = std::max(capacity, Of(context, row.back()));
    return capacity;
  }

  int OfCall(const Context& context, const Syntax& call) {
    const std::string_view name = BuiltinAt(context, call[0]);
    const int count = static_cast<int>(call.size()) - 1;
    if (name == "IF" && count >= 3) {
      return Plus(std::max(Of(context, call[2]), Of(context, call[3])), 3 - count);
    }
    if (name == "SEQ" && count >= 2) return Plus(Of(context, call[2]), 2 - count);
    if ((name == "AND" || name == "OR") && count >= 2) return 0;
    // A fold's result is like the value that it starts from.
    if ((name == "LREDUCE" || name == "LREDUCE!" || name == "RREDUCE") && count >= 2) {
      return Of(context, call[2]) == 0 ? Plus(3, -count) : kUnknown;
    }
    return Plus(Of(context, call[0]), -count);
  }

  int OfName(const Scope& scope, std::string_view name) {
    const Meaning meaning = scopes_.Resolve(scope, name);
    // In a library, LNF.NAME may be a constructor.
    if (meaning.atom && symbols_[meaning.atom.symbol()].functor == nullptr) return kUnknown;
    if (!meaning) return name == "TRUE" || name == "FALSE" ? 0 : kUnknown;
    const int arity = static_cast<int>(ArityOf(symbols_, meaning));
    if (meaning.entry == nullptr) {
      const Functor& functor = *symbols_[meaning.atom.symbol()].functor;
      if (functor.fire == MakeAction) {
        return arity +
               static_cast<int>(static_cast<const Action*>(functor.data)->optional_arguments);
      }
      const std::string_view builtin = BuiltinName(symbols_, meaning);
      if (builtin == "ERROR") return kNoResult;
      return GivesData(builtin) || functor.library == "text" ? arity : kUnknown;
    }
    const Entry& entry = *meaning.entry;
    if (entry.items.empty()) return kUnknown;
    if (entry.kind == Entry::kPredicate) return arity;
    if (std::ranges::count(open_, &entry) > 0) return kNoResult;
    open_.push_back(&entry);
    int capacity = kNoResult;
    for (size_t i = 0; i < entry.items.size() && capacity != kUnknown; ++i) {
      const Syntax& equation = *entry.items[i].syntax;
      capacity = std::max(capacity, Of({*entry.scope, equation}, equation.back()));
    }
    open_.pop_back();
    return Plus(capacity, arity);
  }

  Scopes& scopes_;
  const Symbols& symbols_;
  std::vector<const Entry*> open_;
  HashMap<const Syntax*, HashSet<uint32_t>> numeric_;  // the variables of each item
  int budget_ = 200;
};

}  // namespace

std::optional<uint32_t> CapacityOf(Scopes& scopes, const Scope& scope, const Syntax& item,
                                   const Syntax& expression) {
  const int capacity = Estimator(scopes).Of({scope, item}, expression);
  if (capacity == kNoResult || capacity == kUnknown) return std::nullopt;
  return capacity;
}

}  // namespace lnf
