#include "shell/environment/entry.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace lnf {
namespace {

void AddEquation(Heap& heap, Entry& entry, Item equation, std::vector<std::string>& warnings) {
  // If memory runs out below, the index is rebuilt next time.
  std::unique_ptr<LeftSides> left_sides = std::move(entry.left_sides);
  if (left_sides == nullptr) {
    left_sides = std::make_unique<LeftSides>();
    for (size_t i = 0; i < entry.items.size(); ++i) {
      left_sides->Add(heap, *entry.items[i].syntax, i);
    }
  }
  auto [twin, hider] = left_sides->Add(heap, *equation.syntax, entry.items.size());
  // Within one `define`, the first match wins even among twins.
  if (equation.statement->kind == Statement::kDefinition) {
    hider = std::min(hider, std::exchange(twin, LeftSides::kNone));
  }
  if (hider < twin) {
    const auto place = [](const Item& item) { return item.statement->place(*item.syntax); };
    warnings.push_back(absl::StrCat(
        place(equation), ": warning: this equation of ", equation.syntax->defined_name(),
        " can never be reached: the one at ", place(entry.items[hider]), " matches first"));
  }
  if (twin == LeftSides::kNone) {
    entry.items.push_back(std::move(equation));
  } else {
    entry.items[twin] = std::move(equation);
    entry.checked = std::min(entry.checked, twin);
  }
  entry.left_sides = std::move(left_sides);
}

}  // namespace

std::string TableMark::Text(std::string_view name) const {
  std::string text(name);
  if (!is_pattern()) return text;
  for (uint32_t i = 1; i < arity; ++i) text += " ?";
  return "(" + text + (answers == Tabling::kMin ? " min)" : " max)");
}

absl::StatusOr<std::vector<std::string>> Entry::Define(Heap& heap, const Statement& statement,
                                                       Authorship new_author) {
  const Syntax& first = statement.items[0];
  const std::string& spelling = first.defined_name();
  const Kind new_kind = first.kind() == Syntax::kClause ? kPredicate : kFunction;
  std::vector<std::string> warnings;
  const auto warn = [&](const auto&... parts) {
    warnings.push_back(absl::StrCat(statement.place(), ": warning: ", parts...));
  };

  bool adds = statement.kind == Statement::kAddition && !items.empty() &&
              author.reading == new_author.reading;
  if (adds && kind != new_kind) {
    return absl::InvalidArgumentError(absl::StrCat(
        statement.place(), ": ", spelling, " is a ", kind == kFunction ? "function" : "predicate",
        " (", place(), "); it can be one or the other, not both. (define ...) starts it afresh"));
  }
  if (adds && arity != first.arity()) {
    adds = false;
    warn(spelling, " starts afresh, since its number of arguments was ", arity, " (", place(), ")");
  }
  if (!items.empty() && author.file != 0 && new_author.file != 0 &&
      author.file != new_author.file) {
    warn("this replaces the ", spelling, " of ", place(),
         ", also for the code of that file; :import keeps the names of files apart");
  }

  const std::shared_ptr<const Statement> shared(statement.program->shared_from_this(), &statement);
  if (!adds) {
    items.reserve(statement.items.size());
    Restart(new_kind, first.arity(), new_author);
    if (statement.kind == Statement::kDefinition) define = shared;
    if (const std::string idle = IdleMark(spelling); !idle.empty()) warn(idle);
  }
  for (const Syntax& item : statement.items) {
    if (kind == kPredicate || items.empty()) {
      items.push_back({shared, &item});
    } else {
      AddEquation(heap, *this, {shared, &item}, warnings);
    }
  }
  return warnings;
}

void Entry::Restart(Kind new_kind, uint32_t new_arity, Authorship new_author) {
  kind = new_kind;
  arity = new_arity;
  author = new_author;
  define.reset();
  items.clear();
  left_sides.reset();
  sources.clear();
  compile = nullptr;
  checked = 0;
}

std::string Entry::IdleMark(std::string_view spelling) const {
  const std::string subject(spelling);
  const bool tabled = table.answers != Tabling::kNone;
  if (kind == kFunction && tabled && !memoised) {
    return subject + " is a function, which :table leaves alone; use :memo";
  }
  if (kind == kPredicate && memoised && !tabled) {
    return subject + " is a predicate, which :memo leaves alone; use :table";
  }
  if (!Misfits(table)) return "";
  return absl::StrCat("the number of arguments of ", subject, " is ", arity, ", so :table ",
                      table.Text(spelling), " does not fit; its table keeps all answers");
}

bool Entry::Misfits(const TableMark& mark) const {
  return kind == kPredicate && mark.is_pattern() && mark.arity != arity;
}

Statements Entry::statements() const {
  Statements all = sources;
  if (define != nullptr) all.push_back(define);
  for (const Item& item : items) {
    if (item.statement != define) all.push_back(item.statement);
  }
  return all;
}

std::string Entry::place() const {
  if (!items.empty()) return items[0].statement->place();
  return sources.empty() ? "" : sources[0]->place();
}

}  // namespace lnf
