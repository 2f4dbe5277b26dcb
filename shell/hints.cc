#include "shell/hints.h"

#include <algorithm>
#include <vector>

#include "runtime/text.h"
#include "shell/environment/mentions.h"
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
    {"!=", "write not (= a b)"},
    {"%", "try MOD or REM"},
    {"++", "try APPEND, or JOIN for strings"},
    {"/", "try DIV, or IDIV for integers"},
    {"/=", "write not (= a b)"},
    {"ALL", "try TRUE-FOR-ALL"},
    {"ANY", "write anytrue (map p xs)"},
    {"CONCAT", "try APPEND-LIST"},
    {"CONCATMAP", "try FMAP"},
    {"DROPWHILE", "try DROP-WHILE"},
    {"ELEM", "try MEMBER"},
    {"ELSE", "write if test a b"},
    {"EXIT", "to leave, type :quit or Ctrl-D", false},
    {"FOLDL", "try LREDUCE"},
    {"FOLDR", "try RREDUCE"},
    {"FST", "try HD, which takes the first of a pair"},
    {"HEAD", "try HD"},
    {"HELP", "try :help", false},
    {"LEN", "try LENGTH"},
    {"LET", "write e where ?x = value"},
    {"NULL", "try NULLP"},
    {"PRINT", "a result prints by itself; see also PRINT-LINES"},
    {"QUIT", "to leave, type :quit or Ctrl-D", false},
    {"RANGE", "write [a,..,z]"},
    {"SND", "try TL, which takes the second of a pair"},
    {"SORTED", "try SORT"},
    {"TAIL", "try TL"},
    {"TAKE", "try FIRST"},
    {"THEN", "write if test a b"},
    {"^", "try EXP"},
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

bool Mentions(const Syntax& tree, std::string_view symbol) {
  bool found = false;
  ForEachName(tree, [&](const Syntax& name) { found |= name.text() == symbol; });
  return found;
}

// A name in the left side of one of the program's equations or clauses is meant as data.
bool IsMatchedSomewhere(const Scopes& scopes, std::string_view name) {
  bool found = false;
  scopes.ForEachOfProgram([&](const Entry& entry) {
    for (const Item& item : entry.items) {
      for (const Syntax& pattern : PatternsOf(*item.syntax)) found |= Mentions(pattern, name);
    }
  });
  return found;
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

std::string_view AdviceOnHabit(std::string_view name) {
  const Habit* habit = std::ranges::find(kHabits, name, &Habit::name);
  return habit != std::end(kHabits) && habit->is_function ? habit->advice : "";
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
    if (!hint.empty() && !IsMatchedSomewhere(top.environment.scopes(), name)) Hint(top, hint);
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
          pattern.text() != "[]" && Mentions(item.back(), pattern.text())) {
        return Hint(top, Concat(pattern.text(), " matches only itself; a variable is written ?",
                                LowerCase(pattern.text())));
      }
    }
  }
}

}  // namespace lnf
