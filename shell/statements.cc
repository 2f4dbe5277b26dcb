#include "shell/statements.h"

#include <algorithm>
#include <utility>

#include "compiler/syntax/reader.h"
#include "runtime/memory/build.h"
#include "runtime/system/system.h"
#include "runtime/text.h"
#include "shell/actions.h"
#include "shell/hints.h"
#include "shell/reduction.h"
#include "shell/session.h"
#include "shell/strings.h"
#include "shell/watch/watch.h"
#include "stdlib/core/action.h"

namespace lnf {
namespace {

constexpr size_t kMaxLoadDepth = 100;
// `it` lets go of a longer result, so that an infinite one prints in constant memory.
constexpr size_t kMaxItBytes = 1 << 22;

// Marks a status whose message names its place, and one that the console has had.
constexpr char kPlaced[] = "lnf/placed", kReported[] = "lnf/reported";

absl::Status Marked(absl::Status status, const char* mark) {
  status.SetPayload(mark, {});
  return status;
}

std::string_view StatusName(const absl::Status& status) {
  if (status.ok()) return "ok";
  if (absl::IsFailedPrecondition(status)) return "stuck";
  if (absl::IsResourceExhausted(status)) return "limit";
  return absl::IsCancelled(status) ? "interrupted" : "error";
}

absl::Status Gravest(absl::Status earlier, absl::Status later) {
  const auto rank = [](const absl::Status& status) {
    return status.ok() ? 0 : EndsRun(status) ? 3 : absl::IsResourceExhausted(status) ? 2 : 1;
  };
  return rank(later) > rank(earlier) ? std::move(later) : std::move(earlier);
}

// Tells the console how a statement, or the reading of a source, has ended.
absl::Status Conclude(TopLevel& top, absl::Status status, std::string_view file, uint32_t line) {
  Output& output = top.output;
  const std::optional<Figures> figures = std::exchange(top.figures, std::nullopt);
  const auto where = [&] {
    return Concat("\"file\":", JsonString(DecodeText(std::string(file))),
                  ",\"line\":", line == 0 ? "null" : std::to_string(line));
  };
  output.EndLine();
  if (top.options.json) {
    const std::string message = DecodeText(std::string(MessageOf(status)));
    output.EndJsonLine(Concat("\"status\":", JsonString(StatusName(status)),
                              ",\"message\":", status.ok() ? "null" : JsonString(message), ",",
                              where(), ",\"statistics\":", figures ? figures->Json() : "null"));
  }
  output.Flush();
  if (!output.status().ok() && !status.GetPayload(kReported)) status = output.status();
  if (!status.ok() && !status.GetPayload(kReported)) {
    const std::string text = Concat(status.GetPayload(kPlaced) ? "" : top.place, MessageOf(status));
    if (!absl::IsAborted(status)) output.Report(Console::Topic::kError, text);
    status = Marked(absl::Status(status.code(), text), kReported);
  }
  if (!figures) return status;
  top.last_figures = figures;
  if (top.options.statistics == Options::Report::kText) {
    const std::string heading = top.place.empty() ? "" : top.place + "statistics\n";
    output.Report(Console::Topic::kStatistics, heading + figures->Text());
  } else if (top.options.statistics == Options::Report::kJson) {
    output.Report(Console::Topic::kStatistics, "{" + where() + "," + figures->Json().substr(1));
  }
  return status;
}

absl::Status Assign(TopLevel& top, const Statement& statement) {
  const Term graph = top.environment.Compile(statement);
  Watch watch(top, statement.text(), graph);
  const absl::Status status = [&]() -> absl::Status {
    LNF_ASSIGN_OR_RETURN(const Term value,
                         Reduction(top, Mode::kNormalForm, watch.watcher())
                             .ReduceUnlessStuck(Call(top.heap, Atom(known::kNormalise), {graph})));
    ++top.changes;
    top.environment.Assign(statement.items[0].text(), value);
    return absl::OkStatus();
  }();
  return Gravest(status, watch.Finish(status));
}

absl::Status RunStatement(TopLevel& top, const Statement& statement, const Origin& origin) {
  if (top.interrupted()) return absl::CancelledError("interrupted");
  if (origin.is_prompt()) GiveHints(top, statement);
  switch (statement.kind) {
    case Statement::kAddition:
    case Statement::kDefinition:
      return Define(top, statement, origin);
    case Statement::kAssignment:
      top.CollectIfDue();
      return Assign(top, statement);
    case Statement::kCommand:
      return top.run_command(top, statement.items[0].text(), statement.items[1].text(), origin);
    case Statement::kExpression:
      top.CollectIfDue();
      return RunExpression(top, top.environment.Compile(statement), statement.text(), origin);
  }
}

void MoveToBack(std::vector<std::string>& paths, const std::string& path) {
  std::erase(paths, path);
  paths.push_back(path);
}

absl::Status Evaluate(Reduction& reduction, Term term, const Origin& origin, Root& it) {
  TopLevel& top = reduction.top();
  const Mode mode = top.options.mode;
  const size_t max_items = ItemLimit(top, origin);
  if (mode != Mode::kCompiled) {
    LNF_ASSIGN_OR_RETURN(term, reduction.Reduce(term));
    if (const Functor* action = ActionFunctor(top.heap, term)) {
      return CarryOut(reduction, *action, term, max_items);
    }
  }
  if (origin.is_prompt()) it = top.heap.Keep(term);
  size_t bytes = 0;
  const absl::Status status = reduction.Print(term, mode, max_items, [&](std::string_view text) {
    top.output.Write(text);
    if ((bytes += text.size()) > kMaxItBytes) it = Root();
  });
  if (bytes == 0 && status.ok()) top.output.Write("\n");
  return status;
}

}  // namespace

bool EndsRun(const absl::Status& status) {
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) || absl::IsCancelled(status) ||
         absl::IsAborted(status) || absl::IsDataLoss(status);
}

absl::Status Define(TopLevel& top, const Statement& statement, const Origin& origin) {
  ++top.changes;
  const auto warnings = top.environment.Define(statement, origin.id);
  if (!warnings.ok()) {
    return Marked(absl::InvalidArgumentError(warnings.status().message()), kPlaced);
  }
  for (const std::string& warning : *warnings) top.output.Report(Console::Topic::kWarning, warning);
  return absl::OkStatus();
}

absl::Status RunExpression(TopLevel& top, Term graph, std::string_view text, const Origin& origin) {
  Watch watch(top, text, graph);
  Root it;
  absl::Status status;
  {
    Reduction reduction(top, top.options.mode, watch.watcher());
    status = top.Guarded([&] { return Evaluate(reduction, graph, origin, it); });
    top.output.EndLine();
    GiveHints(top, reduction.notes());
  }
  if (it && (status.ok() || absl::IsFailedPrecondition(status)) && top.MayNameIt()) {
    ++top.changes;
    top.environment.Assign(kIt, *it);
  }
  return Gravest(status, watch.Finish(status));
}

absl::Status RunSource(TopLevel& top, std::string name, std::string bytes, const Origin& origin) {
  const uint32_t first_line = origin.is_prompt() ? top.prompt_line : 1;
  const auto program = top.Guarded([&] { return ReadProgram(name, std::move(bytes), first_line); });
  if (!program.ok()) {
    top.place = name + ": ";
    const absl::Status& failure = program.status();
    return Conclude(top, absl::IsInvalidArgument(failure) ? Marked(failure, kPlaced) : failure,
                    name, 0);
  }
  absl::Status gravest;
  for (const Statement& statement : (*program)->statements()) {
    absl::Status status = top.Guarded([&] {
      top.figures.reset();
      top.place = origin.is_prompt() ? "" : statement.place() + ": ";
      return RunStatement(top, statement, origin);
    });
    top.RecoverFrom(status);
    gravest = Gravest(gravest, Conclude(top, std::move(status), name, statement.line));
    if (EndsRun(gravest) || top.has_quit) break;
  }
  return gravest;
}

absl::Status RunFile(TopLevel& top, const std::string& path) {
  const std::string real_path = RealPath(path);
  auto bytes = top.Guarded([&]() -> absl::StatusOr<std::string> {
    if (std::ranges::count(top.running_files, real_path) > 0) {
      return absl::InvalidArgumentError(Concat("\"", path, "\" loads itself"));
    }
    if (top.running_files.size() == kMaxLoadDepth) {
      return absl::InvalidArgumentError("files load each other more than 100 deep");
    }
    return ReadSource(path, top.heap.limit(), [&] { return top.interrupted(); });
  });
  if (!bytes.ok()) return Conclude(top, bytes.status(), path, 0);
  if (path != "-") {
    if (top.running_files.empty()) MoveToBack(top.loaded_files, path);
    MoveToBack(top.read_files, path);
  }
  top.running_files.push_back(real_path);
  const absl::Cleanup done = [&] { top.running_files.pop_back(); };
  return RunSource(top, path == "-" ? "<stdin>" : path, *std::move(bytes),
                   {++top.last_origin, path.substr(0, path.rfind('/') + 1)});
}

absl::StatusOr<Term> CompileText(TopLevel& top, std::string_view expression) {
  LNF_ASSIGN_OR_RETURN(const auto program,
                       ReadProgram("<expression>", std::string(Trim(expression))));
  const auto& statements = program->statements();
  if (statements.size() != 1 || statements[0].kind != Statement::kExpression) {
    return absl::InvalidArgumentError("one expression is needed");
  }
  top.CollectIfDue();
  return top.environment.Compile(statements[0]);
}

}  // namespace lnf
