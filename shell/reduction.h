// One statement's use of the machine, under one set of limits.
#pragma once

#include <chrono>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "compiler/printer/print.h"
#include "shell/top_level.h"

namespace lnf {

// Names the innermost stuck call of a stuck term, and the reason.
absl::Status StuckStatus(Heap& heap, Term stuck);
// For a StuckStatus, the name of that call, a line break, the reason and the strings that it has
// refused, which are the same on both engines. Else empty.
std::string StuckKindOf(const absl::Status& status);

// Every method may collect. All fail at a limit, at an interrupt and when the console fails.
class Reduction {
 public:
  using Sink = std::function<void(std::string_view text)>;

  explicit Reduction(TopLevel& top, Mode mode = Mode::kNormalForm, Watcher* watcher = nullptr);
  Reduction(const Reduction&) = delete;
  Reduction& operator=(const Reduction&) = delete;
  // Leaves the statistics in the top level.
  ~Reduction();

  TopLevel& top() { return top_; }

  // The lazy normal form.
  absl::StatusOr<Term> Reduce(Term term);
  absl::StatusOr<Term> ReduceUnlessStuck(Term term);
  // For long work that takes no steps.
  absl::Status CheckLimits();

  // Streams the text. A stuck result is printed, and is then a failure.
  absl::Status Print(Term term, PrintOptions options, const Sink& sink);
  absl::Status Print(Term term, Mode mode, size_t max_items, const Sink& sink);
  absl::StatusOr<std::string> Show(Term term, Mode mode);

  // Reduces what printing would, and stops at the first stuck part.
  absl::Status Traverse(Term term);

  // Has `perform` carry out an action that has an effect, and gives its result. In a second run the
  // journal answers instead, and `arguments` are reduced if that is where the action failed.
  absl::StatusOr<Term> Effect(std::span<Root> arguments,
                              absl::FunctionRef<absl::StatusOr<Term>()> perform);

  // Called every few thousand steps.
  void set_pulse(std::function<void()> pulse) { pulse_ = std::move(pulse); }
  // What the last StuckStatus that it has returned was about.
  Term stuck() const { return *stuck_; }

  // Of what was printed, if hints are on.
  const Printer::Notes& notes() const { return notes_; }

 private:
  using Clock = std::chrono::steady_clock;

  absl::Status Pour(std::string_view text, const Sink& sink);
  absl::Status Drive(Printer& printer, const Sink& sink);
  absl::Status StopStatus(Machine::Stop stop) const;
  absl::Status NoteStuck(Term stuck);
  void Beat();

  TopLevel& top_;
  const Clock::time_point start_ = Clock::now();
  Clock::time_point last_flush_ = start_, last_progress_ = start_;
  uint64_t idle_steps_ = 0;
  uint64_t result_size_ = 0;
  Printer::Notes notes_;
  Root stuck_;
  bool stops_when_stuck_ = false;
  std::function<void()> pulse_;
};

}  // namespace lnf
