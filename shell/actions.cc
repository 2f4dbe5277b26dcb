#include "shell/actions.h"

#include <utility>
#include <vector>

#include "shell/strings.h"
#include "stdlib/core/action.h"
#include "stdlib/core/show.h"

namespace lnf {
namespace {

class TopLevelCall : public ActionCall {
 public:
  TopLevelCall(Reduction& reduction, const Functor& functor, Terms arguments, size_t max_items)
      : reduction_(reduction), top_(reduction.top()), functor_(functor), max_items_(max_items) {
    for (const Term argument : arguments) arguments_.push_back(top_.heap.Keep(argument));
  }

  Machine& machine() override { return top_.machine; }
  Heap& heap() override { return top_.heap; }
  const Functor& functor() const override { return functor_; }
  size_t size() const override { return arguments_.size(); }
  Term operator[](size_t index) const override { return *arguments_[index]; }

  Term Take(size_t index) override {
    const Term argument = *arguments_[index];
    arguments_[index].Set(kNil);
    return argument;
  }

  absl::StatusOr<Term> Reduce(Term term) override {
    LNF_ASSIGN_OR_RETURN(const Term value, reduction_.ReduceUnlessStuck(term));
    if (!value.IsHeld()) return value;
    return Error(Concat("the free variable ", ShowTerm(heap(), Culprit(value)), " has no value"));
  }

  absl::StatusOr<Term> Normalise(Term term) override {
    return Reduce(Call(heap(), Atom(known::kNormalise), {term}));
  }

  absl::StatusOr<std::string> PathToWrite(size_t index) override {
    LNF_ASSIGN_OR_RETURN(const Term path, Reduce((*this)[index]));
    if (!path.IsString()) {
      return Error(ShowTerm(heap(), path) + " is not a path; write one in double quotes");
    }
    LNF_RETURN_IF_ERROR(top_.CheckMayWrite(path.string()));
    std::string text(path.string());
    LNF_RETURN_IF_ERROR(Flush());
    return text;
  }

  absl::Status Print(std::string_view text) override {
    top_.output.Write(text);
    return top_.output.status();
  }

  absl::Status PrintLines(Term list) override {
    PrintOptions options = top_.Printing(Depth::kNormal);
    options.layout = Layout::kLines;
    options.max_items = max_items_;
    return reduction_.Print(list, std::move(options),
                            [this](std::string_view text) { top_.output.Write(text); });
  }

  absl::Status Flush() override {
    top_.output.Flush();
    return top_.output.status();
  }

  void Warn(std::string_view line) override { top_.output.Report(Console::Topic::kWarning, line); }

  void Return(Term result) override { result_ = top_.heap.Keep(result); }

  absl::StatusOr<Term> Perform(Term action) override {
    return TopLevelCall(reduction_, *ActionFunctor(heap(), action), Arguments(action), max_items_)
        .Run();
  }

  absl::Status CheckLimits() override { return reduction_.CheckLimits(); }

  absl::Status CheckMayLookAtSystem() const override {
    if (top_.options.file_access) return absl::OkStatus();
    return absl::PermissionDeniedError(Error("file access is turned off").message());
  }

  void Exit(int status) override {
    top_.exit_status = status;
    top_.has_quit = true;
  }
  bool has_exited() const override { return top_.has_quit; }

  absl::StatusOr<Term> Run() {
    const auto& record = *static_cast<const Action*>(functor_.data);
    if (size() > functor_.arity() + record.optional_arguments) {
      return Error("there are too many arguments; put a call among them in brackets");
    }
    if (!record.has_effect) return Run(record);
    return reduction_.Effect(arguments_, [&] { return Run(record); });
  }

 private:
  absl::StatusOr<Term> Run(const Action& record) {
    const absl::Status status = record.run(*this);
    // The reduction knows which limit it was that ended a wait.
    if (absl::IsCancelled(status)) LNF_RETURN_IF_ERROR(CheckLimits());
    LNF_RETURN_IF_ERROR(status);
    return result_ ? *result_ : kNil;
  }

  Reduction& reduction_;
  TopLevel& top_;
  const Functor& functor_;
  size_t max_items_;
  std::vector<Root> arguments_;
  Root result_;
};

}  // namespace

absl::Status CarryOut(Reduction& reduction, const Functor& functor, Term action, size_t max_items) {
  return TopLevelCall(reduction, functor, Arguments(action), max_items).Run().status();
}

}  // namespace lnf
