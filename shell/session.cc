#include "shell/session.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "compiler/syntax/reader.h"
#include "reducer/functor.h"
#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "shell/commands/commands.h"
#include "shell/commands/completion.h"
#include "shell/lambda/reading.h"
#include "shell/lambda/run.h"
#include "shell/reduction.h"
#include "shell/source_text.h"
#include "shell/statements.h"
#include "shell/strings.h"
#include "shell/value_access.h"

namespace lnf {
namespace {

// A functor of the host's, with the storage that its record points into.
struct AddedFunctor : Functor {
  std::string name_text, rules_text;
  Session::Function function;
  TopLevel* top = nullptr;
};

Term FireAdded(Redex& r) {
  const auto& functor = static_cast<const AddedFunctor&>(r.functor());
  std::vector<Value> arguments;
  for (const Term argument : r.arguments()) {
    arguments.push_back(ValueAccess::Wrap(*functor.top, argument));
  }
  const absl::StatusOr<Value> value = functor.function(arguments);
  const absl::StatusOr<Term> term =
      value.ok() ? ValueAccess::Unwrap(*functor.top, *value) : value.status();
  // A stuck term would be remembered, and a lack of memory may pass.
  if (absl::IsResourceExhausted(term.status())) throw OutOfMemory();
  return term.ok() ? *term : r.Stuck(DecodeText(std::string(MessageOf(term.status()))));
}

// The canonical spelling, if the reader takes the text for one symbol.
absl::StatusOr<std::string> SymbolName(std::string_view text) {
  if (std::optional<std::string> name = AsSymbol(text)) return *std::move(name);
  return absl::InvalidArgumentError(Concat("\"", text, "\" is not a symbol"));
}

absl::StatusOr<std::vector<Term>> UnwrapAll(TopLevel& top, std::span<const Value> values) {
  std::vector<Term> terms;
  for (const Value& value : values) {
    LNF_ASSIGN_OR_RETURN(terms.emplace_back(), ValueAccess::Unwrap(top, value));
  }
  return terms;
}

template <typename Build>
absl::StatusOr<Value> MakeValue(TopLevel& top, Build build) {
  return top.Guarded([&]() -> absl::StatusOr<Value> {
    if (!top.busy()) top.CollectIfDue();
    LNF_ASSIGN_OR_RETURN(const Term term, absl::StatusOr<Term>(build()));
    return ValueAccess::Wrap(top, term);
  });
}

template <typename Work>
auto Query(TopLevel& top, Work work) {
  return top.Exclusive([&] {
    top.notation = top.options.syntax.value_or(Notation::kLnf);
    auto result = top.Guarded(work);
    top.RecoverFrom(result.status());
    return result;
  });
}

}  // namespace

std::string_view Version() { return "1.1.0"; }

// Finding out takes system calls, and each reduction asks.
bool HasFusedEngine() {
  static const bool available = Machine::HasNativeCode();
  return available;
}

Session::Session(Options options)
    : top_(std::make_shared<TopLevel>(std::move(options), RunCommand)) {}

// Values may outlive the session, and a function may hold values, so the cycle is cut here.
Session::~Session() {
  top_->options.console = nullptr;
  for (const auto& functor : top_->added_functors) {
    static_cast<AddedFunctor&>(*functor).function = [](std::span<const Value>) {
      return absl::InvalidArgumentError("its session is gone");
    };
  }
}

Options& Session::options() { return top_->options; }
void Session::Interrupt() { top_->Interrupt(); }
bool Session::has_quit() const { return top_->has_quit; }
std::optional<int> Session::exit_status() const { return top_->exit_status; }
bool Session::IsIncomplete(std::string_view text) { return lnf::IsIncomplete(text); }
bool Session::IsIncomplete(std::string_view text, Notation notation) {
  return IsIncompleteIn(notation, text);
}

std::string Session::PromptText() const {
  const Options& options = top_->options;
  const std::string_view mode = ModeName(options.mode);
  if (options.syntax.value_or(Notation::kLnf) == Notation::kLnf) return Concat(mode, "> ");
  const bool is_lambda = options.syntax == Notation::kLambda && !options.ascii;
  const std::string_view notation = is_lambda ? "λ" : WordFor(*options.syntax);
  return options.mode == Mode::kNormalForm ? Concat(notation, "> ")
                                           : Concat(notation, " ", mode, "> ");
}

Session::Completions Session::Complete(std::string_view line) { return lnf::Complete(*top_, line); }

absl::Status Session::Run(std::string_view source, std::string_view name) {
  return top_->Exclusive([&] {
    ChooseNotation(*top_, name);
    return RunSource(*top_, std::string(name), std::string(source), {++top_->last_origin});
  });
}

absl::Status Session::RunFile(std::string_view path) {
  return top_->Exclusive([&] {
    ChooseNotation(*top_, path == "-" ? kStandardInputName : path);
    return lnf::RunFile(*top_, std::string(path));
  });
}

absl::Status Session::Enter(std::string_view text) {
  return top_->Exclusive([&] {
    top_->output.Record(Concat(PromptText(), text, "\n"));
    ChooseNotation(*top_, kPromptName);
    const absl::Cleanup count = [&] { top_->prompt_line += std::ranges::count(text, '\n') + 1; };
    return RunSource(*top_, std::string(kPromptName), std::string(text), {});
  });
}

absl::StatusOr<Value> Session::Reduce(std::string_view expression) {
  return Query(*top_, [&]() -> absl::StatusOr<Value> {
    LNF_ASSIGN_OR_RETURN(const Term graph, CompileInNotation(*top_, expression));
    LNF_ASSIGN_OR_RETURN(const Term value, Reduction(*top_).ReduceUnlessStuck(graph));
    return ValueAccess::Wrap(*top_, value);
  });
}

absl::StatusOr<std::string> Session::Show(std::string_view expression) {
  return Query(*top_, [&] { return ShowExpression(*top_, expression); });
}

absl::Status Session::AddFunctor(std::string_view name, size_t arity, Function function,
                                 std::string_view documentation) {
  return top_->Exclusive([&]() -> absl::Status {
    if (arity == 0 || arity > Functor::kMaxArity || function == nullptr) {
      return absl::InvalidArgumentError("a functor needs a function, and one to eight arguments");
    }
    const auto functor = std::make_shared<AddedFunctor>();
    LNF_ASSIGN_OR_RETURN(functor->name_text, SymbolName(name));
    if (functor->name_text.starts_with('%') || top_->environment.Describe(functor->name_text)) {
      return absl::InvalidArgumentError("the name " + functor->name_text + " is taken");
    }
    functor->rules_text = documentation;
    functor->function = std::move(function);
    functor->top = top_.get();
    functor->name = functor->name_text;
    functor->rules = functor->rules_text;
    functor->fire = FireAdded;
    std::fill_n(functor->needs.begin(), arity, kCanonical);
    top_->added_functors.push_back(functor);
    Install(top_->heap, *functor);
    return absl::OkStatus();
  });
}

absl::StatusOr<Value> Session::MakeInteger(int64_t value) {
  return MakeValue(*top_, [&] { return Integer(top_->heap, value); });
}

absl::StatusOr<Value> Session::MakeFloat(double value) {
  if (!std::isfinite(value)) return absl::InvalidArgumentError("the number is not finite");
  return MakeValue(*top_, [&] { return Float(top_->heap, value); });
}

absl::StatusOr<Value> Session::MakeString(std::string_view text) {
  if (!IsValidUtf8(text)) return absl::InvalidArgumentError("the text is not UTF-8");
  return MakeValue(*top_, [&] { return String(top_->heap, text); });
}

absl::StatusOr<Value> Session::MakeList(std::span<const Value> items) {
  return MakeValue(*top_, [&]() -> absl::StatusOr<Term> {
    LNF_ASSIGN_OR_RETURN(const std::vector<Term> terms, UnwrapAll(*top_, items));
    return List(top_->heap, terms);
  });
}

absl::StatusOr<Value> Session::MakeConstruction(std::string_view constructor,
                                                std::span<const Value> arguments) {
  return MakeValue(*top_, [&]() -> absl::StatusOr<Term> {
    LNF_ASSIGN_OR_RETURN(const std::string name, SymbolName(constructor));
    LNF_ASSIGN_OR_RETURN(const std::vector<Term> terms, UnwrapAll(*top_, arguments));
    return Apply(top_->heap, top_->heap.symbols().Constructor(name), terms);
  });
}

}  // namespace lnf
