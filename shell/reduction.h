// One statement's use of the machine, under one set of limits.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <string_view>

#include "compiler/printer/print.h"
#include "shell/top_level.h"

namespace lnf {

// Names the innermost stuck call of a stuck term, and the reason.
absl::Status StuckStatus(Heap& heap, Term stuck);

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

  // Keeps what an action gave, so that the statement can be reduced again without its effects.
  void NoteResult(Term result);

  // Of what was printed, if hints are on.
  const Printer::Notes& notes() const { return notes_; }

 private:
  using Clock = std::chrono::steady_clock;

  absl::Status Pour(std::string_view text, const Sink& sink);
  absl::Status Drive(Printer& printer, const Sink& sink);
  absl::Status StopStatus(Machine::Stop stop) const;
  void Beat();

  TopLevel& top_;
  const Clock::time_point start_ = Clock::now();
  Clock::time_point last_flush_ = start_, last_progress_ = start_;
  uint64_t idle_steps_ = 0;
  uint64_t result_size_ = 0;
  Printer::Notes notes_;
};

}  // namespace lnf
