#include "shell/commands/lambda.h"

#include <utility>

#include "runtime/memory/build.h"
#include "shell/lambda/beta.h"
#include "shell/lambda/emit.h"
#include "shell/lambda/lambda_statement.h"
#include "shell/lambda/normal_form.h"
#include "shell/lambda/reading.h"
#include "shell/lambda/run.h"
#include "shell/lambda/warnings.h"
#include "shell/strings.h"

namespace lnf {
namespace {

// In a file, the reader has seen to the change already.
absl::Status SetSyntax(const Invocation& call) {
  if (call.argument.empty()) return call.Say(WordFor(call.top.notation));
  LNF_ASSIGN_OR_RETURN(const Notation notation, call.Choice<Notation>());
  if (call.origin.is_prompt()) {
    call.top.options.syntax = notation;
  } else if (notation != call.top.notation) {
    return absl::InvalidArgumentError("in a file, :syntax starts in column 1");
  }
  return absl::OkStatus();
}

absl::Status SetAbstraction(const Invocation& call) {
  Abstraction& algorithm = call.top.options.abstraction;
  if (call.argument.empty()) return call.Say(WordFor(algorithm));
  LNF_ASSIGN_OR_RETURN(algorithm, call.Choice<Abstraction>());
  return absl::OkStatus();
}

// These commands take a textbook term in the lnf syntax too.
Notation NotationOfArgument(const Invocation& call) {
  const bool borrows = call.top.notation == Notation::kLnf && LooksLikeTextbook(call.argument);
  return borrows ? Notation::kLambda : call.top.notation;
}

absl::Status Beta(const Invocation& call) {
  if (call.argument.empty()) return call.Misuse();
  LNF_ASSIGN_OR_RETURN(const auto script,
                       ReadExpression(call.top, call.argument, NotationOfArgument(call)));
  const Statement& statement = script->statements()[0];
  WarnOfOtherSyntax(call.top, statement);
  LNF_RETURN_IF_ERROR(ShowBetaSteps(call.top, statement, call.origin));
  return call.top.options.replay_path.empty() ? absl::OkStatus()
                                              : WriteBetaReplay(call.top, statement);
}

// Removes a word or a term in brackets from the front of the text.
std::string_view TakeOperand(std::string_view& text) {
  size_t end = 0;
  bool quoted = false;
  for (int depth = 0; end < text.size(); ++end) {
    const char c = text[end];
    if (c == '"') quoted = !quoted;
    if (quoted) {
      if (c == '\\') ++end;
    } else if (depth == 0 && end > 0 && (c == ' ' || c == '\t' || c == '(')) {
      break;
    } else if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if ((c == ')' || c == ']' || c == '}') && --depth == 0) {
      ++end;
      break;
    }
  }
  const std::string_view operand = text.substr(0, end);
  text = Trim(text.substr(operand.size()));
  return operand;
}

absl::Status Equal(const Invocation& call) {
  TopLevel& top = call.top;
  std::string_view rest = call.argument;
  const std::string_view operands[] = {TakeOperand(rest), TakeOperand(rest)};
  if (operands[1].empty() || !rest.empty()) return call.Misuse("put each of two terms in brackets");
  top.CollectIfDue();
  std::vector<Term> graphs;
  for (const std::string_view operand : operands) {
    LNF_ASSIGN_OR_RETURN(const auto script, ReadExpression(top, operand, NotationOfArgument(call)));
    WarnOfOtherSyntax(top, script->statements()[0]);
    graphs.push_back(CompileStatement(top, script->statements()[0]));
  }
  Reduction reduction(top);
  LNF_ASSIGN_OR_RETURN(const bool equal, AreConvertible(reduction, graphs[0], graphs[1]));
  return call.Say(equal ? "TRUE" : "FALSE");
}

constexpr Command kCommands[] = {
    {"syntax", "[NAME]", "read what follows as lnf, lambda, letters, blc, …", Command::kChoices,
     SetSyntax, "lnf lambda letters de-bruijn blc blc8 ulamb lazy-k"},
    {"beta", "TERM", "show each β-step, in normal order", Command::kNames, Beta},
    {"equal", "(A) (B)", "whether two terms are βη-equal", Command::kNames, Equal},
    {"abstraction", "[NAME]", "how :compile removes λs: plain, turner or kiselyov",
     Command::kChoices, SetAbstraction, "plain turner kiselyov"},
};

}  // namespace

std::optional<absl::Status> CompileIfLambda(const Invocation& call) {
  const Notation notation = NotationOfArgument(call);
  const bool is_usual =
      notation == Notation::kLnf && call.top.options.abstraction == Abstraction::kTurner;
  if (is_usual && !IsLambdaDefinition(call.top, call.argument)) return std::nullopt;
  LNF_ASSIGN_OR_RETURN(const auto script, ReadExpression(call.top, call.argument, notation));
  return WriteCompiled(call.top, script->statements()[0], ItemLimit(call.top, call.origin),
                       /*unfolds=*/true);
}

CommandGroup LambdaCommands() { return {"The λ-calculus", kCommands}; }

}  // namespace lnf
