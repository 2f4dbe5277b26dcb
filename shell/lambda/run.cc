#include "shell/lambda/run.h"

#include <algorithm>
#include <utility>

#include "compiler/abstraction/lifting.h"
#include "compiler/lambda/conversion.h"
#include "compiler/lambda/standard_terms.h"
#include "runtime/memory/build.h"
#include "runtime/memory/counted_memory.h"
#include "shell/lambda/beta.h"
#include "shell/lambda/definitions.h"
#include "shell/lambda/emit.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/lambda/normal_form.h"
#include "shell/lambda/program_input.h"
#include "shell/lambda/program_output.h"
#include "shell/lambda/reading.h"
#include "shell/lambda/warnings.h"
#include "shell/strings.h"
#include "shell/watch/watch.h"

namespace lnf {
namespace {

// What it may cost to find out whether one definition equals a result.
constexpr uint64_t kStepsPerNamesake = 20'000;
constexpr size_t kMaxNamesakes = 5;

Convention ConventionOf(const TopLevel& top) {
  if (top.options.io) return *top.options.io;
  if (top.options.mode == Mode::kCompiled) return Convention::kNone;
  switch (top.notation) {
    case Notation::kBlc:
      return Convention::kBits;
    case Notation::kBlc8:
      return Convention::kBytes;
    case Notation::kUlamb:
      return Convention::kNumerals;
    case Notation::kLazyK:
      return Convention::kLazyK;
    default:
      return Convention::kNone;
  }
}

// Calls `work` with a reduction that is watched as the options ask.
template <typename Work>
absl::Status Watched(TopLevel& top, std::string_view text, Term graph, Work work) {
  Watch watch(top, text, graph);
  absl::Status status;
  {
    Reduction reduction(top, top.options.mode, watch.watcher());
    status = top.Guarded([&] { return work(reduction); });
    top.output.EndLine();
  }
  status.Update(watch.Finish(status));
  return status;
}

absl::Status RunProgram(TopLevel& top, const Statement& statement, Convention convention) {
  const LambdaStatement* lambda = statement.lambda.get();
  const Term program = top.notation == Notation::kLazyK
                           ? SimplifyCombinators(top.heap, *lambda->term)
                           : CompileStatement(top, statement);
  LNF_ASSIGN_OR_RETURN(
      const Term input,
      ProgramInput(top, convention, lambda != nullptr ? lambda->input : LeadingInput()));
  const Term output = Call(top.heap, program, {input});
  return Watched(top, statement.text(), output, [&](Reduction& reduction) {
    return WriteProgramOutput(reduction, output, convention);
  });
}

// The numeral and the defined names that have this normal form.
std::vector<std::string> Namesakes(TopLevel& top, const LambdaTerm& form,
                                   const LambdaTerm& written) {
  std::vector<std::string> names;
  if (const std::optional<uint64_t> number = ChurchValue(form))
    names.push_back(std::to_string(*number));
  const absl::Cleanup restore = [&top, figures = top.figures, steps = top.options.max_steps] {
    top.figures = figures;
    top.options.max_steps = steps;
  };
  top.options.max_steps = kStepsPerNamesake;
  for (const std::string& canonical : top.environment.UserNames()) {
    const NameInfo info = *top.environment.Describe(canonical);
    for (const auto& statement : info.statements) {
      if (statement->lambda == nullptr || names.size() == kMaxNamesakes || top.interrupted()) break;
      const std::string& name = statement->lambda->name;
      const bool was_asked_for =
          written[0].kind() == LambdaNode::kName && written.name(written[0].value()) == name;
      if (was_asked_for || std::ranges::count(names, name) > 0) continue;
      const Term graph = CompileLambda(top, *statement->lambda->term).graph;
      Reduction reduction(top);
      const bool eta = top.options.mode == Mode::kLambda;
      const auto other =
          FindNormalForm(reduction, graph, (eta ? 4 : 1) * form.size() + 16, form.memory());
      if (!other.ok() || !*other) continue;
      if (eta ? AreAlphaEqual(EtaNormalForm(**other), form) : AreAlphaEqual(**other, form))
        names.push_back(name);
    }
  }
  return names;
}

// At the prompt, a result is named `it`, and a note gives its other names.
void Remember(TopLevel& top, const LambdaTerm& form, const LambdaTerm& written) {
  const std::vector<std::string> names = Namesakes(top, form, written);
  if (!names.empty()) top.output.Report(Console::Topic::kHint, "= " + Join(names, " = "));
  if (!top.MayNameIt()) return;
  const Term graph = CompileLambda(top, written).graph;
  ++top.changes;
  top.environment.Assign(kIt, graph);
}

NormalFormOptions Printing(const TopLevel& top, size_t max_items) {
  return {.style = {DialectOf(top.notation), top.options.ascii},
          .eta = top.options.mode == Mode::kLambda,
          .max_items = max_items};
}

// The other modes show the machine's graph, as they do in the lnf syntax.
bool PrintsNormalForms(const TopLevel& top) {
  return top.notation != Notation::kLnf &&
         (top.options.mode == Mode::kNormalForm || top.options.mode == Mode::kLambda);
}

absl::Status RunTerm(TopLevel& top, const Statement& statement, const Origin& origin) {
  // The steps that the machine takes on a λ-term are not those of the calculus.
  if (!top.options.replay_path.empty()) LNF_RETURN_IF_ERROR(WriteBetaReplay(top, statement));
  const absl::Cleanup restore = [&top,
                                 path = std::exchange(top.options.replay_path, {})]() mutable {
    top.options.replay_path = std::move(path);
  };
  const LambdaTerm& written = *statement.lambda->term;
  LambdaGraph compiled = CompileLambda(top, written);
  CountedMemory memory(top.heap);
  std::optional<LambdaTerm> form;
  LNF_RETURN_IF_ERROR(
      Watched(top, statement.text(), compiled.graph, [&](Reduction& reduction) -> absl::Status {
        const auto write = [&](std::string_view text) { top.output.Write(text); };
        const size_t max_items = ItemLimit(top, origin);
        if (!PrintsNormalForms(top))
          return reduction.Print(compiled.graph, top.options.mode, max_items, write);
        LNF_ASSIGN_OR_RETURN(form, PrintNormalForm(reduction, std::move(compiled),
                                                   Printing(top, max_items), &memory, write));
        return absl::OkStatus();
      }));
  if (origin.is_prompt() && form) Remember(top, *form, written);
  return absl::OkStatus();
}

}  // namespace

std::optional<absl::Status> RunIfLambda(TopLevel& top, const Statement& statement,
                                        const Origin& origin) {
  const bool is_lambda = statement.lambda != nullptr;
  top.notation = is_lambda ? statement.lambda->notation : Notation::kLnf;
  WarnOfOtherSyntax(top, statement);
  if (is_lambda && statement.kind == Statement::kDefinition) {
    DefineLambda(top, statement);
    return absl::OkStatus();
  }
  if (statement.kind != Statement::kExpression) return std::nullopt;
  if (top.options.check) return is_lambda ? std::optional(absl::OkStatus()) : std::nullopt;
  const Options& options = top.options;
  top.CollectIfDue();
  if (options.emit) return Emit(top, statement, *options.emit);
  if (const Convention convention = ConventionOf(top); convention != Convention::kNone) {
    return RunProgram(top, statement, convention);
  }
  if (options.mode == Mode::kCompiled &&
      (is_lambda || options.abstraction != Abstraction::kTurner)) {
    return WriteCompiled(top, statement, ItemLimit(top, origin), /*unfolds=*/false);
  }
  if (is_lambda) return RunTerm(top, statement, origin);
  return std::nullopt;
}

absl::StatusOr<Term> CompileInNotation(TopLevel& top, std::string_view expression) {
  LNF_ASSIGN_OR_RETURN(const auto script, ReadExpression(top, expression, top.notation));
  top.CollectIfDue();
  return CompileStatement(top, script->statements()[0]);
}

Term CompileStatement(TopLevel& top, const Statement& statement) {
  if (statement.lambda == nullptr) return top.environment.Compile(statement);
  return CompileLambda(top, *statement.lambda->term).graph;
}

absl::StatusOr<std::string> ShowExpression(TopLevel& top, std::string_view expression) {
  LNF_ASSIGN_OR_RETURN(const auto script, ReadExpression(top, expression, top.notation));
  const Statement& statement = script->statements()[0];
  const Mode mode = top.options.mode;
  top.CollectIfDue();
  if (!PrintsNormalForms(top)) {
    const Term graph = CompileStatement(top, statement);
    return Reduction(top, mode).Show(graph, mode);
  }
  LambdaGraph compiled = CompileLambda(top, *statement.lambda->term);
  CountedMemory memory(top.heap);
  std::pmr::string shown(&memory);
  Reduction reduction(top, mode);
  LNF_RETURN_IF_ERROR(PrintNormalForm(reduction, std::move(compiled), Printing(top, SIZE_MAX),
                                      &memory, [&](std::string_view text) { shown += text; })
                          .status());
  return std::string(shown);
}

}  // namespace lnf
