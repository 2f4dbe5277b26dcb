#include "shell/diagnosis/call_sites.h"

#include <algorithm>
#include <string>

#include "runtime/system/deep_stack.h"
#include "shell/check/builtins.h"
#include "shell/diagnosis/trail.h"
#include "shell/environment/linker.h"
#include "shell/environment/mentions.h"

namespace lnf {
namespace {

// Marking a call puts its arguments this many levels deep.
constexpr int kLevelsPerLevel = 3;

// No symbol has a space.
constexpr std::string_view kAt = " AT", kLater = " LATER", kTuple = " TUPLE";

class MarkedNames : public Names {
 public:
  MarkedNames(Heap& heap, Names& names) : heap_(heap), names_(names) {}

  Term Resolve(std::string_view name) override {
    if (name == kAt) return Trail::At(heap_);
    if (name == kLater) return Trail::Later(heap_);
    return name == kTuple ? Atom(known::kTuple) : names_.Resolve(name);
  }
  Term ResolveIn(std::string_view library, std::string_view name) override {
    return names_.ResolveIn(library, name);
  }
  Term Namesake(Heap& heap, Term definition) override { return names_.Namesake(heap, definition); }

 private:
  Heap& heap_;
  Names& names_;
};

// Copies one equation or expression, with its calls marked.
class CallMarker {
 public:
  CallMarker(Scopes& scopes, std::vector<CallSite>& sites, const CallSite& place)
      : scopes_(scopes), symbols_(scopes.heap().symbols()), sites_(sites), place_(place) {
    ForEachNode(*place.item, [&](const Syntax& node) {
      if (node.kind() != Syntax::kBinding || node[0].is_leaf()) return;
      ForEachNode(node[0], [&](const Syntax& leaf) {
        if (leaf.kind() == Syntax::kVariable) bindings_[leaf.variable()] = &node;
      });
    });
  }

  // A statement of the one item. It lasts as long as this object.
  std::shared_ptr<const Statement> Copy() {
    const auto copy = std::make_shared<Statement>(*place_.statement);
    Syntax item = *place_.item;
    WithStackFor(copy->nesting * kLevelsPerLevel, [&] { item = Mark(*place_.item); });
    copy->items = nodes_.Keep({&item, 1});
    copy->nesting = (copy->nesting + 1) * kLevelsPerLevel;
    return copy;
  }

 private:
  // A function that `is_passed` to a built-in is called from there, and so takes its mark along.
  Syntax Mark(const Syntax& node, bool is_passed = false) {
    switch (node.kind()) {
      case Syntax::kSymbol:
        return MarkCall(node, node, {}, is_passed);
      case Syntax::kApply:
        return MarkCall(node, node[0], node.children().subspan(1), is_passed);
      case Syntax::kVariable: {
        // Its pattern is matched when it is first needed.
        const auto found = bindings_.find(node.variable());
        return found == bindings_.end() ? node : Wrap(*found->second, node);
      }
      case Syntax::kLambda: {
        const Syntax copy = MarkParts(node);
        if (std::ranges::all_of(node[0].patterns(), IsVariable)) return copy;
        return Wrap(node, copy, {}, node[0].patterns().size());
      }
      case Syntax::kCase:
      case Syntax::kComprehension:
      case Syntax::kZfSet:
      case Syntax::kSet:
      case Syntax::kOpenRange:
      case Syntax::kClosedRange:
        return Wrap(node, MarkParts(node));
      // What is in these is not only reduced, but also taken apart.
      case Syntax::kAbsoluteList:
      case Syntax::kAbsoluteSet:
      case Syntax::kQprog:
        return Wrap(node, node);
      case Syntax::kQuote:
        return node;
      default:
        return node.is_leaf() ? node : MarkParts(node);
    }
  }

  static bool IsVariable(const Syntax& pattern) {
    return pattern.kind() == Syntax::kVariable || pattern.kind() == Syntax::kWildcard;
  }

  Syntax MarkParts(const Syntax& node) {
    std::vector<Syntax> parts(node.children().begin(), node.children().end());
    const bool has_patterns = node.kind() == Syntax::kEquation || !PatternsOf(node).empty();
    for (size_t i = has_patterns ? parts.size() - 1 : 0; i < parts.size(); ++i) {
      parts[i] = Mark(node[i], node.kind() == Syntax::kCompose);
    }
    return nodes_.Node(node.kind(), node.offset(), parts);
  }

  Syntax MarkCall(const Syntax& node, const Syntax& head, std::span<const Syntax> arguments,
                  bool is_passed) {
    const bool is_named = head.kind() == Syntax::kSymbol;
    const Meaning callee = is_named ? scopes_.Resolve(*place_.scope, head.text()) : Meaning();
    const bool is_data =
        is_named &&
        (!callee || (callee.entry != nullptr && callee.entry->kind == Entry::kPredicate));
    const std::string_view builtin = BuiltinName(symbols_, callee);
    std::vector<Syntax> parts = {is_named ? head : Mark(head)};
    for (const Syntax& argument : arguments) {
      // LREDUCE is strict if it recognises its function.
      const bool is_recognised = builtin == "LREDUCE" && argument.is_leaf();
      const bool is_called = builtin.empty() ? callee && !callee.is_programs() && !is_data
                                             : parts.size() == 1 && TakesFunctionFirst(builtin);
      parts.push_back(Mark(argument, is_called && !is_recognised));
    }
    const size_t arity = callee ? ArityOf(symbols_, callee) : 0;
    const size_t missing = arity - std::min(arity, arguments.size());
    if (!is_data && (missing == 0 || is_passed)) {
      return Wrap(node, parts[0], std::span(parts).subspan(1), missing, callee);
    }
    if (arguments.empty()) return node;
    if (!is_data) Add(node, callee, arguments.size());
    return nodes_.Node(Syntax::kApply, node.offset(), parts);
  }

  // %AT site head (TUPLE arguments...), or %LATER missing site head (TUPLE arguments...)
  Syntax Wrap(const Syntax& node, const Syntax& head, std::span<const Syntax> arguments = {},
              size_t missing = 0, Meaning callee = {}) {
    const auto name = [&](std::string_view text) {
      return Syntax::Leaf(Syntax::kSymbol, node.offset(), nodes_.Keep(std::string(text)));
    };
    const auto number = [&](size_t n) {
      return Syntax::Integer(node.offset(), static_cast<int64_t>(n));
    };
    std::vector<Syntax> tuple = {name(kTuple)};
    tuple.insert(tuple.end(), arguments.begin(), arguments.end());
    std::vector<Syntax> parts = {name(missing == 0 ? kAt : kLater)};
    if (missing != 0) parts.push_back(number(missing));
    parts.push_back(number(Add(node, callee, arguments.size())));
    parts.push_back(head);
    parts.push_back(arguments.empty() ? tuple[0]
                                      : nodes_.Node(Syntax::kApply, node.offset(), tuple));
    return nodes_.Node(Syntax::kApply, node.offset(), parts);
  }

  size_t Add(const Syntax& node, Meaning callee, size_t given) {
    CallSite& site = sites_.emplace_back(place_);
    site.node = &node;
    site.callee = callee;
    site.given = given;
    return sites_.size() - 1;
  }

  Scopes& scopes_;
  const Symbols& symbols_;
  std::vector<CallSite>& sites_;
  const CallSite place_;
  Script nodes_{"", "", 1};
  HashMap<uint32_t, const Syntax*> bindings_;  // of the variables of `where` patterns
};

}  // namespace

CallSites::~CallSites() {
  Symbols& symbols = environment_.scopes().heap().symbols();
  for (auto& [id, original] : originals_) symbols[id].definition = std::move(original);
}

Term CallSites::Mark(const Statement& statement) {
  Scopes& scopes = environment_.scopes();
  Heap& heap = scopes.heap();
  Linker& linker = environment_.linker();
  const Syntax& expression = statement.items.back();
  const Term graph = linker.CompileIn(scopes.current(), [&](Names& names) {
    MarkedNames marked(heap, names);
    CallMarker marker(scopes, sites_,
                      {nullptr, &scopes.current(), &statement, &expression, nullptr});
    return CompileExpression(heap, marked, *marker.Copy());
  });
  entries_ = ReachedEntries(scopes, expression, [](const Entry&) { return true; });
  originals_.reserve(entries_.size());
  for (const Entry* entry : entries_) {
    if (entry->kind != Entry::kFunction || entry->items.empty()) continue;
    auto copy = std::make_unique<Definition>();
    copy->memo = entry->memoised && entry->arity > 0;
    const Term symbol = linker.CompileIn(*entry->scope, [&](Names& names) {
      MarkedNames marked(heap, names);
      for (const Item& item : entry->items) {
        CallMarker marker(scopes, sites_,
                          {entry, entry->scope, item.statement.get(), item.syntax, nullptr});
        const std::shared_ptr<const Statement> equation = marker.Copy();
        copy->equations.push_back(
            CompileEquation(heap, marked, {equation, equation->items.data()}));
      }
      return names.Resolve(heap.symbols()[entry->name].name);
    });
    // The plain engine alone sees the copy, so native code may go on resting on the original.
    originals_.emplace_back(
        symbol.symbol(),
        std::exchange(heap.symbols()[symbol.symbol()].definition, std::move(copy)));
  }
  return graph;
}

}  // namespace lnf
