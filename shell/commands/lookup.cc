// Commands that tell what names and expressions are.
#include <algorithm>
#include <utility>

#include "runtime/memory/build.h"
#include "runtime/text.h"
#include "shell/commands/commands.h"
#include "shell/commands/keywords.h"
#include "shell/commands/lambda.h"
#include "shell/hints.h"
#include "shell/reduction.h"
#include "shell/source_text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kLineWidth = 79;

constexpr std::string_view kIntroduction =
    R"(Type an expression to reduce it, or an equation to define a name:

  square ?n = * ?n ?n
  first 5 (map square [1,..])

`it` is the last result. Tab completes, Ctrl-R searches what you typed before,
and Ctrl-C stops a reduction. Any unique prefix of a command will do.
)";

std::string HelpLine(const Command& command) {
  return Concat("  ", PadRight(Concat(":", command.name, " ", command.usage), 23), " ",
                command.help);
}

absl::StatusOr<NameInfo> Describe(TopLevel& top, const std::string& name) {
  if (std::optional<NameInfo> info = top.environment.Describe(name)) return *std::move(info);
  if (auto info = top.environment.DescribeConstructor(name)) return *std::move(info);
  if (name.starts_with('?')) return absl::InvalidArgumentError(name + " is a variable");
  if (FindKeyword(name) != nullptr) return absl::InvalidArgumentError(name + " is a keyword");
  const std::string hint = HintFor(top, name, /*as_function=*/true);
  return absl::InvalidArgumentError(
      hint.empty() ? name + " has no definition, so it is a constructor" : hint);
}

// "a function of 2 arguments, from primes.lnf:3"
std::string Summary(const NameInfo& info) {
  constexpr std::string_view kKinds[] = {"a functor", "a function", "a predicate", "a value",
                                         "a constructor"};
  const bool constant = info.kind == NameInfo::kFunction && info.arity == 0;
  std::string text(constant ? "a definition" : kKinds[info.kind]);
  if (info.arity > 0) text += " of " + Counted(info.arity, "argument");
  if (!info.library.empty()) return Concat(text, ", from the library ", info.library);
  if (!info.is_users) return text + (info.kind == NameInfo::kFunctor ? "" : ", from the prelude");
  if (info.statements.empty() || info.statements[0]->program->name() == kPromptName) return text;
  return Concat(text, ", from ", info.statements[0]->place());
}

// False if the name is no prefix, and no library's.
bool DescribeScope(TopLevel& top, const std::string& prefix) {
  const Scopes& scopes = top.environment.scopes();
  const std::vector<Import>& imports = scopes.current().imports;
  std::vector<std::string> names;
  std::string heading = LowerCase(prefix) + " is a library";
  if (const auto import = std::ranges::find(imports, prefix, &Import::prefix);
      import != imports.end()) {
    const Scope& scope = *import->scope;
    names = scopes.NamesOf(*import);
    heading = Concat(prefix, " stands for ",
                     scope.is_module() ? scope.path : "the library " + scope.library);
  } else {
    names = top.environment.NamesOfLibrary(LowerCase(prefix));
  }
  if (names.empty()) return false;
  top.output.WriteLine(heading + ", with these names.");
  std::string line = " ";
  for (const std::string& name : names) {
    if (DisplayWidth(line) + DisplayWidth(name) >= kLineWidth) {
      top.output.WriteLine(std::exchange(line, " "));
    }
    line += " " + name;
  }
  top.output.WriteLine(line);
  return true;
}

absl::Status Doc(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  for (const std::string& name : names) {
    if (const Keyword* keyword = FindKeyword(name)) {
      call.top.output.WriteLine(Concat(name, " is a keyword.\n", Prefixed("  ", keyword->use)));
      continue;
    }
    const absl::StatusOr<NameInfo> described = Describe(call.top, name);
    // A prefix may be a name too, as S is.
    if (DescribeScope(call.top, name) && !described.ok()) continue;
    LNF_ASSIGN_OR_RETURN(const NameInfo info, described);
    call.top.output.WriteLine(Concat(name, " is ", Summary(info), "."));
    const std::string doc = Documentation(info);
    if (!doc.empty()) call.top.output.WriteLine(Prefixed("  ", doc));
  }
  return absl::OkStatus();
}

absl::Status Help(const Invocation& call) {
  if (!call.argument.empty()) {
    const bool colon = call.argument.starts_with(':');
    const absl::StatusOr<const Command*> command = FindCommand(call.argument.substr(colon ? 1 : 0));
    if (command.ok() && (colon || (*command)->name == call.argument)) {
      return call.Say(HelpLine(**command));
    }
    return colon ? command.status() : Doc(call);
  }
  std::string text(kIntroduction);
  for (const CommandGroup& group : CommandGroups()) {
    text += Concat("\n", group.title, "\n");
    for (const Command& command : group.commands) text += HelpLine(command) + "\n";
  }
  return call.Say(text);
}

std::string Shortened(std::string_view text, size_t width) {
  text = text.substr(0, text.find('\n'));
  if (DisplayWidth(text) <= width) return std::string(text);
  size_t end = 0;
  for (size_t count = 1; count < width && end < text.size(); ++count) NextCodePoint(text, &end);
  return Concat(text.substr(0, end), "…");
}

void SayRow(TopLevel& top, std::string_view name, std::string_view text) {
  top.output.WriteLine(Trim(Shortened(Concat(PadRight(name, 19), " ", text), kLineWidth)));
}

// Matches among the names come before those in the documentation.
absl::Status Apropos(const Invocation& call) {
  if (call.argument.empty()) return call.Misuse();
  const std::string wanted = CanonicalName(call.argument);
  bool found = false;
  const std::vector<std::string> known = call.top.environment.KnownNames();
  for (const bool by_name : {true, false}) {
    for (const std::string& name : known) {
      if ((name.find(wanted) != name.npos) != by_name) continue;
      const std::string doc = Documentation(*Describe(call.top, name));
      if (!by_name && CanonicalName(doc).find(wanted) == doc.npos) continue;
      SayRow(call.top, name, doc);
      found = true;
    }
  }
  Environment& environment = call.top.environment;
  for (const std::string& library : environment.Libraries()) {
    if (std::ranges::count(environment.OpenLibraries(), library) > 0) continue;
    std::vector<std::string> names = environment.NamesOfLibrary(library);
    std::erase_if(names, [&](const std::string& name) { return name.find(wanted) == name.npos; });
    if (names.empty()) continue;
    SayRow(call.top, ":use " + library, "has " + Join(names, ", "));
    found = true;
  }
  return found ? absl::OkStatus() : call.Say(Concat("Nothing mentions \"", call.argument, "\"."));
}

absl::Status Defs(const Invocation& call) {
  for (const std::string& name : call.top.environment.UserNames()) {
    const NameInfo info = *call.top.environment.Describe(name);
    if (name != kIt || info.kind != NameInfo::kValue) SayRow(call.top, name, Summary(info));
  }
  return absl::OkStatus();
}

absl::Status SayTerm(const Invocation& call, Term term) {
  TopLevel& top = call.top;
  const absl::Status status =
      Reduction(top).Print(term, Mode::kCompiled, ItemLimit(top, call.origin),
                           [&](std::string_view text) { top.output.Write(text); });
  top.output.EndLine();
  top.figures.reset();
  return status;
}

absl::Status Show(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  for (const std::string& name : names) {
    LNF_ASSIGN_OR_RETURN(const NameInfo info, Describe(call.top, name));
    if (info.kind == NameInfo::kValue) {
      call.top.output.Write(name + " := ");
      LNF_RETURN_IF_ERROR(SayTerm(call, info.value));
    } else {
      call.top.output.WriteLine(info.functor != nullptr ? Documentation(info)
                                                        : DefinitionText(info));
    }
  }
  return absl::OkStatus();
}

// A function's name would compile to itself, so its equations are shown instead.
absl::Status Compile(const Invocation& call) {
  if (call.argument.empty()) return call.Misuse();
  if (std::optional<absl::Status> status = CompileIfLambda(call)) return *status;
  Heap& heap = call.top.heap;
  LNF_ASSIGN_OR_RETURN(const Term graph, CompileText(call.top, call.argument));
  const std::vector<CompiledEquation> equations = CompiledEquations(heap, graph);
  if (equations.empty()) return SayTerm(call, graph);
  for (const auto& [left, right] : equations) {
    call.top.output.Write(PrintUnreduced(heap, *left, call.top.Printing()) + " = ");
    LNF_RETURN_IF_ERROR(SayTerm(call, *right));
  }
  return absl::OkStatus();
}

absl::Status Fused(const Invocation& call) {
  LNF_ASSIGN_OR_RETURN(const auto names, call.Names());
  for (const std::string& name : names) {
    LNF_ASSIGN_OR_RETURN(const NameInfo info, Describe(call.top, name));
    if (info.kind != NameInfo::kFunction || info.arity == 0) {
      return absl::InvalidArgumentError(
          Concat(name, " is ", Summary(info), "; :fused shows functions defined with arguments"));
    }
    const SymbolId symbol = call.top.environment.Lookup(name).symbol();
    call.top.output.WriteLine(call.top.machine.DescribeFused(symbol));
  }
  return absl::OkStatus();
}

constexpr Command kCommands[] = {
    {"help", "[COMMAND|NAME]", "this text, or a line on one command", Command::kCommands, Help},
    {"doc", "NAME...", "a functor's rules, or a definition's ;;; comment", Command::kNames, Doc},
    {"apropos", "TEXT", "search the names and their documentation", Command::kNames, Apropos},
    {"defs", "", "list your definitions", Command::kChoices, Defs},
    {"show", "NAME...", "a definition as it was written", Command::kNames, Show},
    {"compile", "EXPR", "the combinators of an expression or a name", Command::kNames, Compile},
    {"fused", "NAME...", "what the fused engine makes of a function", Command::kNames, Fused},
};

}  // namespace

CommandGroup LookupCommands() { return {"Looking things up", kCommands}; }

}  // namespace lnf
