#include "shell/hints.h"

#include <algorithm>
#include <span>
#include <vector>

#include "runtime/text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

// Any shorter name is one slip away from something.
constexpr size_t kShortestName = 3;
constexpr size_t kMaxSuggestions = 3;

// What people bring from other languages.
struct Habit {
  std::string_view name, advice;
  bool is_function = true;
};
constexpr Habit kHabits[] = {
    {"CONCAT", "try APPEND-LIST"},
    {"ELEM", "try MEMBER"},
    {"EXIT", "to leave, type :quit or Ctrl-D", false},
    {"FOLDL", "try LREDUCE"},
    {"FOLDR", "try RREDUCE"},
    {"HEAD", "try HD"},
    {"HELP", "try :help", false},
    {"LET", "write e where ?x = value"},
    {"PRINT", "a result prints by itself; see also PRINT-LINES"},
    {"QUIT", "to leave, type :quit or Ctrl-D", false},
    {"TAIL", "try TL"},
    {"TAKE", "try FIRST"},
    {"THEN", "write if test a b"},
};

std::u32string CodePoints(std::string_view text) {
  std::u32string points;
  for (size_t i = 0; i < text.size();) points += NextCodePoint(text, &i);
  return points;
}

void Hint(TopLevel& top, std::string_view text) {
  if (top.options.hints)
    top.output.Report(Console::Topic::kHint, Concat(top.place, "hint: ", text));
}

bool Mentions(std::span<const Syntax> trees, std::string_view symbol) {
  for (std::vector<std::span<const Syntax>> pending = {trees}; !pending.empty();) {
    trees = pending.back();
    pending.pop_back();
    for (const Syntax& tree : trees) {
      if (tree.kind() == Syntax::kSymbol && tree.text() == symbol) return true;
      if (!tree.is_leaf()) pending.push_back(tree.children());
    }
  }
  return false;
}

// A name in the left side of one of the user's equations or clauses is meant as data.
bool IsMatchedSomewhere(const Environment& environment, std::string_view name) {
  for (const std::string& defined : environment.UserNames()) {
    const std::optional<NameInfo> info = environment.Describe(defined);
    for (const auto& statement : info->statements) {
      for (const Syntax& item : statement->items) {
        const bool clause = item.kind() == Syntax::kClause;
        if (Mentions(clause ? item.children().first(1) : item.patterns(), name)) return true;
      }
    }
  }
  return false;
}

}  // namespace

bool IsOneSlip(std::string_view a, std::string_view b) {
  const std::u32string first = CodePoints(a), second = CodePoints(b);
  std::u32string_view x = first, y = second;
  while (!x.empty() && !y.empty() && x.front() == y.front()) x.remove_prefix(1), y.remove_prefix(1);
  while (!x.empty() && !y.empty() && x.back() == y.back()) x.remove_suffix(1), y.remove_suffix(1);
  if (x.size() == 2 && y.size() == 2) return x[0] == y[1] && x[1] == y[0];
  return std::max(x.size(), y.size()) == 1;
}

std::string HintFor(TopLevel& top, std::string_view name, bool as_function) {
  Scopes& scopes = top.environment.scopes();
  const std::string library = as_function ? scopes.UnopenedLibraryWith(scopes.current(), name) : "";
  const Habit* habit = std::ranges::find(kHabits, name, &Habit::name);
  if (habit != std::end(kHabits) && (as_function || !habit->is_function)) {
    return Concat(name, " has no definition; ", habit->advice,
                  library.empty() ? "" : ", or :use " + library);
  }
  if (!library.empty()) {
    return Concat(name, " is in a library that is not open; try :use ", library);
  }
  const size_t length = CodePoints(name).size();
  if (length < kShortestName) return {};
  // RED and EVE are seldom slips for REM and EVEN.
  const bool users_only = !as_function && length == kShortestName;
  std::vector<std::string> near;
  for (std::string& other :
       users_only ? top.environment.UserNames() : top.environment.VisibleNames()) {
    if (other.size() >= kShortestName && near.size() < kMaxSuggestions && IsOneSlip(name, other)) {
      near.push_back(std::move(other));
    }
  }
  if (near.empty()) return {};
  return Concat(name, " has no definition; did you mean ", Join(near, " or "), "?");
}

std::string WhyNotOffered(Scopes& scopes, const Scope& scope, std::string_view name) {
  const std::string owner = scope.is_module() ? scope.path : "the library " + scope.library;
  if (scope.is_module() && scopes.Own(scope, name)) return Concat(owner, " does not export ", name);
  std::string text = Concat(owner, " does not define ", name);
  for (const std::string& other : scopes.PublicNames(scope)) {
    if (IsOneSlip(name, other)) return Concat(text, "; did you mean ", other, "?");
  }
  return text + "; a constructor needs no import and takes no prefix";
}

void GiveHints(TopLevel& top, const Printer::Notes& notes) {
  if (notes.applies_literal) Hint(top, "a function comes before its arguments, as in + 1 2");
  for (const auto [symbol, applied] : notes.constructors) {
    // A name is looked at again once it is applied, since only then are the libraries searched.
    if (!top.hinted.insert({symbol, applied}).second) continue;
    const std::string name(top.heap.symbols()[symbol].name);
    if (top.environment.Describe(name) || top.environment.DescribeConstructor(name)) continue;
    const std::string hint = HintFor(top, name, applied);
    if (!hint.empty() && !IsMatchedSomewhere(top.environment, name)) Hint(top, hint);
  }
}

void GiveHints(TopLevel& top, const Statement& statement) {
  for (const Syntax& item : statement.items) {
    if (item.kind() == Syntax::kApply && item[0].kind() == Syntax::kSymbol) {
      const std::optional<NameInfo> info = top.environment.Describe(item[0].text());
      if (info && info->kind == NameInfo::kPredicate) {
        Hint(top,
             Concat(item[0].text(), " is a predicate; ask with holds (goal) or {?x | (goal)}"));
      }
    }
    // As in `f x = + x 1`.
    if (item.kind() != Syntax::kEquation) continue;
    for (const Syntax& pattern : item.patterns()) {
      if (pattern.kind() == Syntax::kSymbol && pattern.text().size() < kShortestName &&
          pattern.text() != "[]" && Mentions({&item.back(), 1}, pattern.text())) {
        return Hint(top, Concat(pattern.text(), " matches only itself; a variable is written ?",
                                LowerCase(pattern.text())));
      }
    }
  }
}

}  // namespace lnf
