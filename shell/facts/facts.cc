// The rows become the syntax trees of clauses, so that all else treats them as if they were typed.
// The text of their statement is the command, which is therefore what `:save` writes.
#include "shell/facts/facts.h"

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "compiler/syntax/reader.h"
#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "runtime/system/paths.h"
#include "shell/reduction.h"
#include "shell/strings.h"
#include "stdlib/everyday/data/data.h"
#include "stdlib/everyday/data/tables.h"

namespace lnf {
namespace {

struct Request {
  std::string predicate, path;
  table::TableOptions options;
};

// The argument reads as a call: the name, applied to the path and the options.
absl::StatusOr<Request> ReadRequest(TopLevel& top, std::string_view argument) {
  const absl::Status misuse = absl::InvalidArgumentError(R"(usage: :facts NAME "FILE" [OPTIONS])");
  const auto script = ReadProgram(":facts", std::string(argument));
  if (!script.ok() || (*script)->statements().size() != 1) return misuse;
  const Statement& statement = (*script)->statements()[0];
  const Syntax& call = statement.items[0];
  if (statement.kind != Statement::kExpression || call.kind() != Syntax::kApply ||
      call.size() > 3 || call[0].kind() != Syntax::kSymbol || call[1].kind() != Syntax::kString) {
    return misuse;
  }
  Request request{.predicate = call[0].text(), .path = ExpandHome(call[1].text()), .options = {}};
  if (call.size() == 2) return request;
  LNF_ASSIGN_OR_RETURN(
      const Term given,
      CompileText(top, std::string_view((*script)->text()).substr(call[2].offset())));
  LNF_ASSIGN_OR_RETURN(const Term options, Reduction(top).ReduceUnlessStuck(
                                               Call(top.heap, Atom(known::kCanonical), {given})));
  const std::string fault = everyday::SetReadingOptions(top.heap, options, request.options);
  if (!fault.empty()) return absl::InvalidArgumentError(fault);
  return request;
}

// An empty script with the command as its text, at the place of the running statement.
std::shared_ptr<Script> ScriptHere(const TopLevel& top, std::string_view argument) {
  std::string text = Concat(":facts ", argument);
  const std::string place = top.place.substr(0, top.place.rfind(':'));
  const size_t colon = place.rfind(':');
  if (uint32_t line = 0; colon != place.npos && absl::SimpleAtoi(place.substr(colon + 1), &line)) {
    return std::make_shared<Script>(place.substr(0, colon), std::move(text), line);
  }
  return std::make_shared<Script>(std::string(kPromptName), std::move(text), top.prompt_line);
}

class FactBuilder {
 public:
  FactBuilder(Heap& heap, Script& script, const std::string& predicate)
      : heap_(heap),
        script_(script),
        missing_(Leaf(Syntax::kSymbol, everyday::kMissing)),
        head_{Leaf(Syntax::kSymbol, predicate)} {}

  // A null term is an empty cell.
  void AddCell(Term cell) {
    if (!cell) {
      head_.push_back(missing_);
    } else if (cell.IsSmall()) {
      head_.push_back(Syntax::Integer(0, cell.small()));
    } else {
      head_.push_back(cell.IsString() ? Leaf(Syntax::kString, cell.string())
                                      : Leaf(Syntax::kNumber, FormatNumber(heap_, cell)));
    }
  }

  void EndRow(bool holds = true) {
    std::vector<Syntax> parts = {script_.Node(Syntax::kApply, 0, head_),
                                 script_.Node(Syntax::kVariables, 0, {})};
    if (!holds) parts.push_back(Leaf(Syntax::kSymbol, "FALSE"));
    clauses_.push_back(script_.Node(Syntax::kClause, 0, parts));
    // The clause is also in clauses_, in the statement and in the definition.
    bytes_ += (head_.size() + parts.size() + 4) * sizeof(Syntax);
    heap_.Require(bytes_);
    head_.erase(head_.begin() + 1, head_.end());
  }

  const Statement& Finish(size_t width) {
    // A predicate has at least one clause, which here gives it its number of arguments.
    if (clauses_.empty()) {
      for (size_t i = 0; i < width; ++i) AddCell({});
      EndRow(/*holds=*/false);
    }
    Statement statement{};
    statement.program = &script_;
    statement.items = script_.Keep(std::span<const Syntax>(clauses_));
    statement.end = static_cast<uint32_t>(script_.text().size());
    statement.line = script_.first_line();
    statement.nesting = 2;
    statement.kind = Statement::kDefinition;
    script_.Add(statement);
    return script_.statements().back();
  }

 private:
  Syntax Leaf(Syntax::Kind kind, std::string_view text) {
    bytes_ += sizeof(std::string) + text.size();
    return Syntax::Leaf(kind, 0, script_.Keep(std::string(text)));
  }

  Heap& heap_;
  Script& script_;
  size_t bytes_ = 0;
  Syntax missing_;
  std::vector<Syntax> head_;  // the predicate, and the cells of the current row
  std::vector<Syntax> clauses_;
};

absl::Status ReadRows(Reduction& reduction, table::TableReader& reader, FactBuilder& facts) {
  constexpr size_t kRowsPerCheck = 1024;
  for (size_t rows = 1;; ++rows) {
    const absl::StatusOr<bool> found = reader.Next();
    for (const std::string& warning : reader.TakeWarnings())
      reduction.top().machine.host().warn(warning);
    if (!found.value_or(false)) return found.status();
    for (size_t column = 0; column < reader.width(); ++column) {
      LNF_ASSIGN_OR_RETURN(const Term cell, reader.Value(column));
      facts.AddCell(cell);
    }
    facts.EndRow();
    if (rows % kRowsPerCheck == 0) LNF_RETURN_IF_ERROR(reduction.CheckLimits());
  }
}

}  // namespace

absl::Status DefineFacts(TopLevel& top, std::string_view argument, const Origin& origin) {
  LNF_ASSIGN_OR_RETURN(Request request, ReadRequest(top, argument));
  LNF_ASSIGN_OR_RETURN(const auto reader,
                       everyday::OpenTable(top.machine, request.path, std::move(request.options)));
  const std::shared_ptr<Script> script = ScriptHere(top, argument);
  FactBuilder facts(top.heap, *script, request.predicate);
  {
    Reduction reduction(top);
    const absl::Status status = ReadRows(reduction, *reader, facts);
    // The reduction knows which limit it was that ended a wait.
    if (absl::IsCancelled(status)) LNF_RETURN_IF_ERROR(reduction.CheckLimits());
    LNF_RETURN_IF_ERROR(status);
  }
  top.figures.reset();
  if (reader->width() == 0)
    return absl::InvalidArgumentError(request.path + ": the table has no columns");
  return Define(top, facts.Finish(reader->width()), origin);
}

}  // namespace lnf
