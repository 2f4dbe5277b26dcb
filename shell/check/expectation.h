// `--test`: a statement's output is compared with the `;;>` lines after it, and its messages are
// searched for the text of the `;;!` lines.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "compiler/syntax/syntax.h"
#include "shell/console.h"
#include "shell/top_level.h"

namespace lnf {

// It stands in for the console while one statement runs.
class Expectation : public Console {
 public:
  // `next` is the statement after it, or null.
  Expectation(TopLevel& top, const Statement& statement, const Statement* next);
  Expectation(const Expectation&) = delete;
  Expectation& operator=(const Expectation&) = delete;
  ~Expectation() override { top_.options.console = former_; }

  // Given how the statement ended, gives the verdict to Options::on_test and shows any difference.
  // The result is a failure only if the run cannot go on.
  absl::Status Judge(const absl::Status& outcome);

 private:
  absl::Status Write(std::string_view text) override;
  void Report(Topic topic, std::string_view text) override;
  void ShowProgress(std::string_view line) override { real_.ShowProgress(line); }

  bool is_stated() const { return !output_wanted_.empty() || !messages_wanted_.empty(); }
  bool AllowsFailure(const absl::Status& outcome) const;
  std::string Differences(const absl::Status& outcome) const;

  TopLevel& top_;
  const Statement& statement_;
  Console* const former_;
  // That of the `:load` or `:import` that has led here.
  Expectation* const outer_;
  Console& real_;
  std::string output_wanted_, output_;
  std::vector<std::string> messages_wanted_;
  std::vector<std::pair<Topic, std::string>> messages_;
  bool is_cut_ = false;
};

}  // namespace lnf
