// A list or an item is told by what it gives when it is applied to two constructors.
#include "shell/lambda/program_output.h"

#include <chrono>
#include <utility>

#include "runtime/memory/build.h"
#include "runtime/memory/counted_memory.h"
#include "shell/lambda/normal_form.h"
#include "shell/strings.h"

namespace lnf {
namespace {

constexpr std::chrono::milliseconds kFlushPeriod{20};
constexpr size_t kShownItems = 30;
constexpr uint64_t kShowingSteps = 1'000'000;
constexpr int64_t kLazyKEnd = 256;

class OutputWriter {
 public:
  OutputWriter(Reduction& reduction, Convention convention, Term list)
      : reduction_(reduction),
        top_(reduction.top()),
        heap_(top_.heap),
        convention_(convention),
        first_(heap_.symbols().Constructor("p")),
        second_(heap_.symbols().Constructor("q")),
        rest_(heap_.Keep(list)),
        item_(heap_.Keep(kNil)) {}

  absl::Status Write() {
    for (;; ++count_) {
      LNF_ASSIGN_OR_RETURN(const Term item,
                           convention_ == Convention::kLazyK ? NextOfEndless() : Next(rest_));
      if (!item) return absl::OkStatus();
      LNF_ASSIGN_OR_RETURN(const int64_t value, Decode(item));
      if (value >= kLazyKEnd) return Exit(value - kLazyKEnd);
      top_.output.WriteByte(static_cast<char>(value));
      LNF_RETURN_IF_ERROR(top_.output.status());
    }
  }

 private:
  absl::StatusOr<Term> Probe(Term term) {
    return reduction_.ReduceUnlessStuck(Call(heap_, term, {first_, second_}));
  }

  // λz.z h t gives p h t q.
  bool IsCell(Term probed) const { return Head(probed) == first_ && Arguments(probed).size() == 3; }

  // The head of a list, whose tail takes its place. Null at the end.
  absl::StatusOr<Term> Next(Root& list) {
    const Term term = *list;
    list.Set(kNil);
    LNF_ASSIGN_OR_RETURN(const Term probed, Probe(term));
    if (probed == second_) return Term();
    if (!IsCell(probed)) {
      if (&list == &item_) return Misfit(probed, "a list of eight bits");
      const std::string subject =
          count_ == 0 ? "the output" : Concat("the output after item ", WithCommas(count_));
      return absl::FailedPreconditionError(
          Concat(subject, " is not a list: it is ", Show(probed),
                 count_ == 0 ? "; --io none prints a normal form" : ""));
    }
    list.Set(Arguments(probed)[1]);
    return Arguments(probed)[0];
  }

  // Lazy K only ever selects from its output, and many programs end in K 256, which is no pair.
  Term NextOfEndless() {
    const Term list = *rest_;
    rest_.Set(Call(heap_, list, {Apply(heap_, Atom(known::kK), {Atom(known::kI)})}));
    return Call(heap_, list, {Atom(known::kK)});
  }

  absl::StatusOr<int64_t> Decode(Term item) {
    if (convention_ == Convention::kBits) {
      LNF_ASSIGN_OR_RETURN(const Term probed, Probe(item));
      if (probed != first_ && probed != second_) return Misfit(probed, "a bit");
      return probed == first_ ? '0' : '1';
    }
    return convention_ == Convention::kBytes ? DecodeByte(item) : DecodeNumeral(item);
  }

  absl::StatusOr<int64_t> DecodeByte(Term item) {
    item_.Set(item);
    int64_t byte = 0;
    for (int count = 0;; ++count) {
      LNF_ASSIGN_OR_RETURN(const Term bit, Next(item_));
      if (!bit && count == 8) return byte;
      if (!bit && count == 0) return Misfit(second_, "a list of eight bits");
      if (!bit || count == 8) {
        return Failure(Concat("is a list of ", bit ? "more than 8" : std::to_string(count),
                              count == 1 ? " bit" : " bits", ", not of 8"));
      }
      LNF_ASSIGN_OR_RETURN(const Term probed, Probe(bit));
      if (probed != first_ && probed != second_) {
        return Failure(Concat("is not a list of eight bits: it holds ", Show(probed)));
      }
      byte = 2 * byte + (probed == second_ ? 1 : 0);
    }
  }

  absl::StatusOr<int64_t> DecodeNumeral(Term item) {
    item_.Set(item);
    LNF_ASSIGN_OR_RETURN(
        const Term number,
        reduction_.Reduce(Call(heap_, item, {Atom(known::kAdd1), Term::Small(0)})));
    if (!number.IsSmall() || number.small() < 0) {
      LNF_ASSIGN_OR_RETURN(const Term probed, Probe(*item_));
      return Misfit(probed, "a Church numeral");
    }
    if (number.small() < kLazyKEnd || convention_ == Convention::kLazyK) return number.small();
    return Failure(Concat("is the numeral ", std::to_string(number.small()),
                          ", which is more than a byte; it would fit --io lazy-k"));
  }

  absl::Status Exit(int64_t status) {
    if (status == 0) return absl::OkStatus();
    top_.exit_status = static_cast<int>(status % kLazyKEnd);
    top_.has_quit = true;
    return absl::OkStatus();
  }

  absl::Status Failure(std::string_view fault) const {
    return absl::FailedPreconditionError(
        Concat("item ", WithCommas(count_ + 1), " of the output ", fault));
  }

  absl::Status Misfit(Term probed, std::string_view wanted) {
    const size_t arguments = Head(probed) == first_ ? Arguments(probed).size() : SIZE_MAX;
    std::string_view fitting;
    if (probed == second_ || arguments == 0) fitting = "bits";
    if (arguments == 1) fitting = "numerals or --io lazy-k";
    if (arguments == 3) fitting = "bytes";
    // An empty list ends the output under `numerals`, but Lazy K takes it for 1 and then for K.
    if (convention_ == Convention::kLazyK && count_ > 0) fitting = arguments == 0 ? "numerals" : "";
    if (convention_ != Convention::kLazyK && count_ > 0) fitting = "";
    return Failure(Concat("is not ", wanted, ": it is ", Show(probed),
                          fitting.empty() ? "" : Concat("; it would fit --io ", fitting)));
  }

  // The start of the term whose probe this is.
  std::string Show(Term probed) {
    std::string text = top_.options.ascii ? "\\p q." : "λp q.";
    CountedMemory memory(heap_);
    top_.machine.EndStatement();
    top_.machine.BeginStatement({.steps = kShowingSteps});
    const bool failed =
        !PrintNormalForm(reduction_, {probed, {"p", "q"}},
                         {.style = {.ascii = top_.options.ascii}, .max_items = kShownItems},
                         &memory, [&](std::string_view more) { text += more; })
             .ok();
    return failed && text.ends_with('.') ? text + "…" : text;
  }

  Reduction& reduction_;
  TopLevel& top_;
  Heap& heap_;
  const Convention convention_;
  const Term first_, second_;
  Root rest_;
  Root item_;  // or the bits that are left of it
  uint64_t count_ = 0;
};

}  // namespace

absl::Status WriteProgramOutput(Reduction& reduction, Term list, Convention convention) {
  TopLevel& top = reduction.top();
  // The screen is the program's, so there is no line of progress.
  top.machine.set_heartbeat([&top, last = std::chrono::steady_clock::now()]() mutable {
    const auto now = std::chrono::steady_clock::now();
    if (now - last < kFlushPeriod) return;
    last = now;
    top.output.Flush();
    if (!top.output.status().ok()) top.machine.Interrupt();
  });
  return OutputWriter(reduction, convention, list).Write();
}

}  // namespace lnf
