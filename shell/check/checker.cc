#include "shell/check/checker.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "reducer/functor.h"
#include "runtime/text.h"
#include "shell/check/builtins.h"
#include "shell/check/capacity.h"
#include "shell/environment/mentions.h"
#include "shell/hints.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kMaxSuggestions = 3;

bool IsNumeral(const Syntax& node) {
  return node.kind() == Syntax::kInteger || node.kind() == Syntax::kNumber;
}

}  // namespace

std::string Finding::Text() const {
  return statement->program->Diagnostic(offset, "warning: " + message);
}

void Checker::Check(const Entry& entry, size_t first) {
  for (const Item& item : std::span(entry.items).subspan(first)) {
    Check(*entry.scope, *item.statement, *item.syntax);
  }
}

void Checker::Check(const Scope& scope, const Statement& statement, const Syntax& item) {
  if (!is_thorough_ && scope.opened.empty() && scope.imports.empty()) return;
  scope_ = &scope;
  statement_ = &statement;
  item_ = &item;
  unused_variables_.reset();
  for (pending_ = {{&item, Use::kResult}}; !pending_.empty();) {
    const Part part = pending_.back();
    pending_.pop_back();
    Visit(part);
  }
}

void Checker::Push(std::span<const Syntax> nodes, Use use) {
  for (const Syntax& node : std::views::reverse(nodes)) pending_.push_back({&node, use});
}

void Checker::Visit(const Part& part) {
  const Syntax& node = *part.node;
  const std::span<const Syntax> parts = node.children();
  const std::span<const Syntax> patterns = PatternsOf(node);
  for (const Syntax& pattern : patterns) {
    ForEachName(pattern, [&](const Syntax& name) {
      if (!scopes_.Resolve(*scope_, name.text())) CheckPrefix(name);
    });
  }
  switch (node.kind()) {
    case Syntax::kSymbol:
      CheckName(node, {}, part.use);
      return;
    case Syntax::kApply:
      return VisitCall(node, part.use);
    case Syntax::kCompose:
      return Push(parts, Use::kFunction);
    case Syntax::kList:
    case Syntax::kDottedList:
      return Push(parts, Use::kData);
    case Syntax::kOpenRange:
    case Syntax::kClosedRange:
      return Push(parts, Use::kNumber);
    case Syntax::kQuote:
    case Syntax::kVariables:
      return;
    case Syntax::kClause:
      return Push(parts.subspan(2), Use::kGoal);
    case Syntax::kAbsoluteList:
    case Syntax::kAbsoluteSet:
      Push(parts.subspan(2), Use::kGoal);
      return Push(parts.first(1), Use::kData);
    case Syntax::kEquation:
    case Syntax::kRow:
    case Syntax::kBinding:
    case Syntax::kGenerator:
    case Syntax::kStep:
      return Push(parts.last(1), Use::kArgument);
    default:
      return Push(parts, Use::kArgument);
  }
}

void Checker::VisitCall(const Syntax& call, Use use) {
  const Syntax& head = call[0];
  const std::span<const Syntax> arguments = call.children().subspan(1);
  const bool is_named = head.kind() == Syntax::kSymbol;
  const bool is_wrong = (is_named && CheckName(head, arguments, use)) || CheckArgumentCount(call);
  const Meaning meaning = is_named ? scopes_.Resolve(*scope_, head.text()) : Meaning();
  const std::string_view builtin = BuiltinAt(head);
  const bool is_predicate = meaning.entry != nullptr && meaning.entry->kind == Entry::kPredicate;
  for (size_t i = arguments.size(); i-- > 0;) {
    Use inner = is_named && (!meaning || is_predicate) ? Use::kData : Use::kArgument;
    if (!is_wrong && NeedsNumbers(builtin)) inner = Use::kNumber;
    if (i == 0 && TakesFunctionFirst(builtin)) inner = Use::kFunction;
    if (builtin == "HOLDS" || (builtin == "NOT" && use == Use::kGoal)) inner = Use::kGoal;
    if (builtin == "=" || builtin == "MEMBER") inner = Use::kData;
    pending_.push_back({&arguments[i], inner});
  }
  if (builtin == "MAP") mapped_ = arguments.data();
  if (!is_named) pending_.push_back({&head, Use::kFunction});
}

bool Checker::CheckName(const Syntax& name, std::span<const Syntax> arguments, Use use) {
  const Meaning meaning = scopes_.Resolve(*scope_, name.text());
  if (!meaning) {
    return CheckPrefix(name) || (is_thorough_ && CheckConstructor(name, arguments.size(), use));
  }
  if (!meaning.is_programs()) return CheckHiding(name, arguments, use);
  const Entry& entry = *meaning.entry;
  if (!is_thorough_ || use != Use::kGoal || entry.kind != Entry::kPredicate ||
      entry.items.empty() || entry.arity == arguments.size()) {
    return false;
  }
  return Report(name,
                Concat("the predicate ", name.text(), " takes ", Counted(entry.arity, "argument"),
                       ", and is given ", std::to_string(arguments.size())));
}

bool Checker::CheckPrefix(const Syntax& name) {
  for (const Import& import : std::views::reverse(scope_->imports)) {
    const std::string_view rest = AfterPrefix(import.prefix, name.text());
    if (!rest.empty()) return Report(name, WhyNotOffered(scopes_, *import.scope, rest), true);
  }
  return false;
}

// The call has just the arguments of the built-in, which leave the library's function unfinished.
bool Checker::CheckHiding(const Syntax& name, std::span<const Syntax> arguments, Use use) {
  const Symbols& symbols = top_.heap.symbols();
  const Meaning meaning = scopes_.Resolve(*scope_, name.text());
  const Meaning builtin = scopes_.Public(scopes_.builtins(), name.text());
  if (!builtin || builtin == meaning) return false;
  const uint32_t arity = ArityOf(symbols, builtin);
  if (arity >= ArityOf(symbols, meaning)) return false;
  const auto is_number = [&](const Syntax& node) {
    return node.kind() == Syntax::kNumber ||
           (node.kind() == Syntax::kApply && NeedsNumbers(BuiltinAt(node[0])));
  };
  const bool wants_value = use == Use::kNumber || use == Use::kResult || use == Use::kData ||
                           (use != Use::kFunction && std::ranges::any_of(arguments, is_number));
  const bool is_mapped = arguments.empty() && &name == mapped_;
  if (!(arguments.size() == arity && wants_value) && !(is_mapped && arity == 1)) return false;
  const std::string_view library = LibraryOf(symbols, meaning);
  return Report(name,
                Concat("the library ", library, " hides the built-in ", name.text(), " by one of ",
                       Counted(ArityOf(symbols, meaning), "argument"),
                       "; to have both, write :use ", library, " as ", library.substr(0, 1)),
                true);
}

bool Checker::CheckConstructor(const Syntax& name, size_t count, Use use) {
  const std::string& text = name.text();
  if (text == "TRUE" || text == "FALSE" || text == "[]" || text == "PAIR") return false;
  if (use == Use::kGoal) {
    const std::string suggestions = Suggestions(text, count, use);
    return Report(
        name, Concat("there is no predicate ", text, suggestions.empty() ? "" : "; ", suggestions));
  }
  if (count == 0 && HasUnusedVariable("?" + text)) {
    return Report(name,
                  Concat(text, " is a constructor; the variable is written ?", LowerCase(text)));
  }
  std::string advice = Advice(text, count, use);
  if (use != Use::kNumber &&
      (advice.empty() || top_.environment.DescribeConstructor(text) || census().IsMatched(text))) {
    return false;
  }
  if (advice.empty()) advice = "a number is needed here";
  return Report(name, Concat(text, " has no definition; ", advice));
}

std::string Checker::Advice(const std::string& name, size_t count, Use use) {
  // Data seldom has both a hyphen and the name of a library's function.
  const bool is_called = count > 0 || use == Use::kFunction || use == Use::kNumber ||
                         (use != Use::kData && name.find('-') != name.npos);
  if (is_called) {
    for (const Import& import : scope_->imports) {
      if (!scopes_.Public(*import.scope, name)) continue;
      if (!import.prefix.empty()) return Concat("did you mean ", import.prefix, ".", name, "?");
      return Concat(import.scope->path, " has it, but it is not imported");
    }
    const std::string library = scopes_.UnopenedLibraryWith(*scope_, name);
    if (const std::string_view habit = AdviceOnHabit(name); !habit.empty()) {
      return Concat(habit, library.empty() ? "" : ", or :use " + library);
    }
    if (!library.empty()) return "it is in a library that is not open; try :use " + library;
  }
  return Suggestions(name, count, use);
}

// The less its place says that a name is meant as a function, the more it takes to call it a slip.
std::string Checker::Suggestions(const std::string& name, size_t count, Use use) {
  const size_t length = DisplayWidth(name);
  const bool is_called = count > 0 || use == Use::kFunction;
  const bool is_needed = use == Use::kGoal || use == Use::kNumber || use == Use::kFunction;
  if (length < (is_called || is_needed ? 3 : 4)) return "";
  std::vector<std::string> near = top_.machine.State<NearNames>().Find(scopes_, *scope_, name);
  std::erase_if(near, [&](const std::string& other) {
    if (DisplayWidth(other) < 3) return true;
    const Meaning meaning = scopes_.Resolve(*scope_, other);
    if (!meaning) return is_called || use == Use::kNumber;
    const size_t arity = ArityOf(top_.heap.symbols(), meaning);
    if (is_needed) return false;
    if (is_called) return length == 3 && (count != arity || !meaning.is_programs());
    if (arity == 0) return false;
    return use == Use::kData || (!meaning.is_programs() && length < 6) ||
           census().Mentions(name) > 1;
  });
  if (near.empty()) return "";
  near.resize(std::min(near.size(), kMaxSuggestions));
  return Concat("did you mean ", Join(near, " or "), "?");
}

bool Checker::CheckArgumentCount(const Syntax& call) {
  if (!is_thorough_) return false;
  const Syntax& head = call[0];
  const size_t count = call.size() - 1;
  const auto is_infix = [&](size_t i) { return i < count && IsInfixElsewhere(BuiltinAt(call[i])); };
  const auto infix_advice = [&](size_t i) {
    return Concat("a function comes before its arguments, as in ", LowerCase(call[i].text()),
                  " a b");
  };
  const bool is_variable = head.kind() == Syntax::kVariable || head.kind() == Syntax::kFreeVariable;
  if (is_variable && is_infix(1) && (count == 2 || is_infix(3))) {
    return Report(head,
                  Concat(head.text(), " is applied to ", call[1].text(), "; ", infix_advice(1)));
  }
  const std::optional<uint32_t> capacity = CapacityOf(scopes_, *scope_, *item_, head);
  if (!capacity || count <= *capacity) return false;
  const std::string advice = is_infix(*capacity + 1) ? "; " + infix_advice(*capacity + 1) : "";
  const bool has_name = head.kind() == Syntax::kSymbol || is_variable;
  if (*capacity > 0) {
    return Report(head,
                  Concat(has_name ? head.text() : "this function", " takes ",
                         Counted(*capacity, "argument"), ", and is given ", std::to_string(count),
                         advice.empty() ? "; put a call among them in brackets" : advice));
  }
  const std::string what = IsNumeral(head)                  ? "a number"
                           : head.kind() == Syntax::kString ? "a string"
                           : has_name ? head.text() + ", which is no function,"
                                      : "a value that is no function";
  return Report(head, Concat(what, " is applied to ", Counted(count, "argument"), advice));
}

bool Checker::HasUnusedVariable(const std::string& name) {
  if (!unused_variables_) {
    unused_variables_.emplace();
    ForEachNode(*item_, [&](const Syntax& node) {
      if (node.kind() == Syntax::kClause) return;
      for (const Syntax& pattern : PatternsOf(node)) {
        ForEachNode(pattern, [&](const Syntax& leaf) {
          if (leaf.kind() == Syntax::kVariable && leaf.uses() == Syntax::kNever) {
            unused_variables_->insert(leaf.text());
          }
        });
      }
    });
  }
  return unused_variables_->contains(name);
}

std::string_view Checker::BuiltinAt(const Syntax& node) {
  if (node.kind() != Syntax::kSymbol) return "";
  return BuiltinName(top_.heap.symbols(), scopes_.Resolve(*scope_, node.text()));
}

const ConstructorCensus& Checker::census() {
  if (!census_) census_.emplace(scopes_, script_);
  return *census_;
}

bool Checker::Report(const Syntax& node, std::string message, bool is_certain) {
  const bool is_constructor =
      node.kind() == Syntax::kSymbol && !scopes_.Resolve(*scope_, node.text());
  findings_.push_back({statement_, item_, node.offset(), std::move(message),
                       is_constructor ? node.text() : "", is_certain});
  return true;
}

}  // namespace lnf
