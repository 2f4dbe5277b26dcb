#include "shell/statements.h"

#include <algorithm>
#include <utility>

#include "absl/strings/cord.h"
#include "compiler/syntax/reader.h"
#include "runtime/memory/build.h"
#include "runtime/system/paths.h"
#include "runtime/text.h"
#include "shell/actions.h"
#include "shell/check/expectation.h"
#include "shell/check/warnings.h"
#include "shell/diagnosis/full_heap.h"
#include "shell/diagnosis/stuck.h"
#include "shell/environment/lifetimes.h"
#include "shell/hints.h"
#include "shell/lambda/reading.h"
#include "shell/lambda/run.h"
#include "shell/reduction.h"
#include "shell/session.h"
#include "shell/strings.h"
#include "shell/watch/watch.h"
#include "stdlib/core/action.h"
#include "stdlib/graph/missing_arguments.h"

namespace lnf {
namespace {

constexpr size_t kMaxLoadDepth = 100;
// `it` lets go of a longer result, so that an infinite one prints in constant memory.
constexpr size_t kMaxItBytes = 1 << 22;
// In a smaller heap, what names keep is not worth looking for.
constexpr size_t kLeastBytesToDrop = 1 << 23;

// Marks a status with what comes before its message, if that is not the statement's place; and one
// that the console has had.
constexpr char kPlaced[] = "lnf/placed", kReported[] = "lnf/reported";

absl::Status Marked(absl::Status status, const char* mark, const std::string& text = {}) {
  status.SetPayload(mark, absl::Cord(text));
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
    const auto place = status.GetPayload(kPlaced);
    const std::string text = Concat(place ? std::string(*place) : top.place, MessageOf(status));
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

absl::Status CheckComplete(Heap& heap, Term value) {
  const std::string error = graph::MissingArgumentsError(heap, value);
  return error.empty() ? absl::OkStatus() : absl::FailedPreconditionError("error: " + error);
}

absl::Status Assign(TopLevel& top, const Statement& statement, Term graph) {
  Watch watch(top, statement.text(), graph);
  const absl::Status status = [&]() -> absl::Status {
    LNF_ASSIGN_OR_RETURN(const Term value,
                         Reduction(top, Mode::kNormalForm, watch.watcher())
                             .ReduceUnlessStuck(Call(top.heap, Atom(known::kNormalise), {graph})));
    LNF_RETURN_IF_ERROR(CheckComplete(top.heap, value));
    ++top.changes;
    top.environment.Assign(statement.items[0].text(), value);
    return absl::OkStatus();
  }();
  return Gravest(status, watch.Finish(status));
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
  const Root function =
      top.heap.Keep(mode != Mode::kCompiled && term.Is(Kind::kPartial) ? term : kNil);
  size_t bytes = 0;
  const absl::Status status = reduction.Print(term, mode, max_items, [&](std::string_view text) {
    top.output.Write(text);
    if ((bytes += text.size()) > kMaxItBytes) it = Root();
  });
  if (bytes == 0 && status.ok()) top.output.Write("\n");
  return status.ok() ? CheckComplete(top.heap, *function) : status;
}

bool CanBeExplained(const TopLevel& top) {
  return top.options.mode != Mode::kLambda && top.options.mode != Mode::kCompiled;
}

absl::Status Explained(TopLevel& top, const Statement& statement, absl::Status status) {
  if (StuckKindOf(status).empty() || !CanBeExplained(top)) return status;
  top.output.Flush();
  const Explanation explanation = ExplainStuck(top, statement, status);
  status = absl::FailedPreconditionError(explanation.message);
  return explanation.place.empty() ? status : Marked(status, kPlaced, explanation.place);
}

// `statement` is what the graph was compiled from, or null.
absl::Status Express(TopLevel& top, Term graph, std::string_view text, const Origin& origin,
                     const Statement* statement) {
  Root it;
  absl::Status status;
  {
    Watch watch(top, text, graph);
    {
      Reduction reduction(top, top.options.mode, watch.watcher());
      status = top.Guarded([&] { return Evaluate(reduction, graph, origin, it); });
      top.output.EndLine();
      GiveHints(top, reduction.notes());
    }
    if (!status.ok() && !absl::IsFailedPrecondition(status)) it = Root();
    status = Gravest(status, watch.Finish(status));
  }
  if (statement != nullptr) status = Explained(top, *statement, status);
  if (it && top.MayNameIt()) {
    ++top.changes;
    top.environment.Assign(kIt, *it);
  }
  return status;
}

// An expression or an assignment, whose graph `compile` gives.
absl::Status Compute(TopLevel& top, const Statement& statement, const Origin& origin,
                     absl::FunctionRef<Term()> compile) {
  const bool assigns = statement.kind == Statement::kAssignment;
  WarnBefore(top, statement);
  if (top.options.check) {
    if (assigns) top.environment.Declare(statement.items[0].text(), Entry::kValue);
    return absl::OkStatus();
  }
  top.CollectIfDue();
  const Term graph = compile();
  const absl::Status status = top.Guarded([&] {
    return assigns ? Explained(top, statement, Assign(top, statement, graph))
                   : Express(top, graph, statement.text(), origin, &statement);
  });
  if (!TopLevel::IsMemoryStatus(status) || !CanBeExplained(top)) return status;
  return absl::ResourceExhaustedError(
      Concat(MessageOf(status), AccountForMemory(top, statement, status, compile)));
}

absl::Status RunStatement(TopLevel& top, const Statement& statement, const Origin& origin,
                          absl::FunctionRef<Term()> compile) {
  if (top.interrupted()) return absl::CancelledError("interrupted");
  if (std::optional<absl::Status> status = RunIfLambda(top, statement, origin)) return *status;
  if (origin.is_prompt()) GiveHints(top, statement);
  switch (statement.kind) {
    case Statement::kAddition:
    case Statement::kDefinition:
      return Define(top, statement, origin);
    case Statement::kCommand:
      return top.run_command(top, statement.items[0].text(), statement.items[1].text(), origin);
    case Statement::kAssignment:
    case Statement::kExpression:
      return Compute(top, statement, origin, compile);
  }
}

absl::StatusOr<std::shared_ptr<const Script>> Parse(TopLevel& top, const std::string& name,
                                                    std::string bytes, const Origin& origin) {
  const uint32_t first_line = origin.is_prompt() ? top.prompt_line : 1;
  auto script = top.Guarded([&] { return ReadScript(top, name, std::move(bytes), first_line); });
  if (script.ok()) return script;
  top.place = name + ": ";
  const absl::Status& failure = script.status();
  return Conclude(top, absl::IsInvalidArgument(failure) ? Marked(failure, kPlaced) : failure, name,
                  0);
}

// Whether a result shows only values, and so cannot tell a name from what it stands for.
bool ShowsOnlyValues(const Options& options) {
  return (options.mode == Mode::kNormalForm || options.mode == Mode::kMembers) &&
         options.traced_names.empty() && options.monitor_period == 0 && !options.profile &&
         options.replay_path.empty();
}

absl::Status RunScript(TopLevel& top, const Script& script, const Origin& origin) {
  const auto& statements = script.statements();
  std::optional<Lifetimes> lifetimes;
  if (top.options.last_source && top.running_scripts == 0 && !origin.is_prompt()) {
    lifetimes.emplace(top.environment, statements);
  }
  ++top.running_scripts;
  const absl::Cleanup done = [&] { --top.running_scripts; };
  const uint64_t warnings = top.warnings;
  absl::Status gravest;
  for (size_t index = 0; index < statements.size(); ++index) {
    const Statement& statement = statements[index];
    const auto compile = [&] {
      return lifetimes && ShowsOnlyValues(top.options) ? lifetimes->Compile(index)
                                                       : top.environment.Compile(statement);
    };
    std::optional<Expectation> expectation;
    if (top.options.on_test) {
      expectation.emplace(top, statement,
                          index + 1 < statements.size() ? &statements[index + 1] : nullptr);
    }
    absl::Status status = top.Guarded([&] {
      top.figures.reset();
      top.journal.Clear();
      top.place = origin.is_prompt() ? "" : statement.place() + ": ";
      if (lifetimes && index > 0 && top.heap.BytesInUse() >= kLeastBytesToDrop) {
        lifetimes->DropAfter(index - 1);
      }
      return RunStatement(top, statement, origin, compile);
    });
    top.RecoverFrom(status);
    status = Conclude(top, std::move(status), script.name(), statement.line);
    gravest = Gravest(gravest, expectation ? expectation->Judge(status) : status);
    if (EndsRun(gravest) || top.has_quit) return gravest;
  }
  // A file that another has loaded may use what that one defines later.
  if (top.running_scripts == 1) WarnOfTheRest(top, script);
  if (!top.options.check || top.running_scripts > 1 || top.warnings == warnings) return gravest;
  return Gravest(gravest, absl::FailedPreconditionError("there are warnings"));
}

absl::StatusOr<std::string> ReadFile(TopLevel& top, const std::string& path, uint32_t number,
                                     bool is_module) {
  const auto& running = top.running_files;
  auto earlier = std::ranges::find(running, number, &TopLevel::RunningFile::number);
  if (earlier != running.end()) {
    if (!is_module) return absl::InvalidArgumentError(Concat("\"", path, "\" loads itself"));
    std::string cycle = "the imports form a cycle: ";
    for (; earlier != running.end(); ++earlier) cycle += earlier->path + " -> ";
    return absl::InvalidArgumentError(cycle + path);
  }
  if (running.size() == kMaxLoadDepth) {
    return absl::InvalidArgumentError("files load each other more than 100 deep");
  }
  return ReadScriptBytes(top, path);
}

// `module` is null for a file that is loaded.
absl::Status RunFileIn(TopLevel& top, const std::string& path, Scope* module) {
  const uint32_t number =
      top.file_numbers.try_emplace(RealPath(path), top.file_numbers.size() + 1).first->second;
  auto bytes = top.Guarded([&] { return ReadFile(top, path, number, module != nullptr); });
  if (!bytes.ok()) return Conclude(top, bytes.status(), path, 0);
  if (path != "-") {
    if (top.running_files.empty() && module == nullptr) MoveToBack(top.loaded_files, path);
    MoveToBack(top.read_files, path);
  }
  const Origin origin = {.id = ++top.last_origin, .folder = FolderOf(path), .file = number};
  LNF_ASSIGN_OR_RETURN(const auto script,
                       Parse(top, path == "-" ? "<stdin>" : path, *std::move(bytes), origin));
  if (module != nullptr) {
    ++top.changes;
    top.environment.Clear(*module);
  }
  top.running_files.push_back({path, number});
  const absl::Cleanup done = [&] { top.running_files.pop_back(); };
  return RunScript(top, *script, origin);
}

}  // namespace

bool EndsRun(const absl::Status& status) {
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) || absl::IsCancelled(status) ||
         absl::IsAborted(status) || absl::IsDataLoss(status);
}

absl::Status Define(TopLevel& top, const Statement& statement, const Origin& origin) {
  ++top.changes;
  const auto warnings = top.environment.Define(statement, origin.id, origin.file);
  if (!warnings.ok()) {
    return Marked(absl::InvalidArgumentError(warnings.status().message()), kPlaced);
  }
  for (const std::string& warning : *warnings) top.Warn(warning);
  return absl::OkStatus();
}

absl::Status RunExpression(TopLevel& top, Term graph, std::string_view text, const Origin& origin) {
  return Express(top, graph, text, origin, nullptr);
}

absl::Status RunSource(TopLevel& top, const std::string& name, std::string bytes,
                       const Origin& origin) {
  LNF_ASSIGN_OR_RETURN(const auto script, Parse(top, name, std::move(bytes), origin));
  return RunScript(top, *script, origin);
}

absl::Status RunFile(TopLevel& top, const std::string& path) {
  return RunFileIn(top, path, nullptr);
}

absl::Status RunModule(TopLevel& top, Scope& module, const std::string& path) {
  if (module.has_run) return absl::OkStatus();
  Scopes& scopes = top.environment.scopes();
  const absl::Cleanup leave = [&, &importer = scopes.current(), mode = top.options.mode] {
    scopes.set_current(importer);
    top.options.mode = mode;
  };
  scopes.set_current(module);
  absl::Status status = RunFileIn(top, path, &module);
  module.has_run = !EndsRun(status);
  if (!module.has_run || !module.exports) return status;
  for (const std::string& name : *module.exports) {
    if (scopes.Resolve(module, name)) continue;
    top.Warn(Concat(path, ": warning: :export names ", name, ", which has no definition"));
  }
  return status;
}

absl::StatusOr<std::string> PathToRun(TopLevel& top, std::string path, const Origin& origin) {
  if (!path.starts_with('/')) path.insert(0, origin.folder);
  if (top.MayRead(path)) return path;
  return absl::InvalidArgumentError(
      Concat("cannot read \"", path, "\": file access is turned off"));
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
