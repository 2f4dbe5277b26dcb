#include "shell/check/expectation.h"

#include <algorithm>
#include <span>

#include "runtime/text.h"
#include "shell/session.h"
#include "shell/strings.h"

namespace lnf {
namespace {

// A result that is this much longer than expected is stopped, since it may have no end.
constexpr size_t kSurplusBytes = 1 << 16;
constexpr size_t kMostLinesShown = 10, kMostBytesShown = 300, kMostMessages = 1000;

std::vector<std::string_view> Lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.size(), lines.back().size() + 1));
  }
  return lines;
}

// From `start` on, which is moved back to the start of a character.
std::string Excerpt(std::string_view line, size_t start) {
  start = std::min(start, line.size());
  size_t end = std::min(line.size(), start + kMostBytesShown);
  const auto is_inside = [&](size_t at) { return at < line.size() && (line[at] & 0xc0) == 0x80; };
  while (start > 0 && is_inside(start)) --start;
  while (is_inside(end)) ++end;
  return Concat(start > 0 ? "…" : "", line.substr(start, end - start),
                end < line.size() ? "…" : "");
}

std::string Side(std::string_view label, std::span<const std::string_view> lines, size_t column) {
  if (lines.empty()) return Concat(label, "(nothing)\n");
  std::string text;
  for (size_t i = 0; i < std::min(lines.size(), kMostLinesShown); ++i) {
    text += Concat(label, Excerpt(lines[i], i == 0 ? column : 0), "\n");
  }
  return lines.size() > kMostLinesShown ? Concat(text, label, "…\n") : text;
}

// Leaves out the lines at either end that are the same.
std::string Difference(std::string_view wanted_text, std::string_view printed_text) {
  const std::vector<std::string_view> all_wanted = Lines(wanted_text), all = Lines(printed_text);
  std::span<const std::string_view> wanted = all_wanted, printed = all;
  const size_t same = std::ranges::mismatch(wanted, printed).in1 - wanted.begin();
  wanted = wanted.subspan(same);
  printed = printed.subspan(same);
  while (!wanted.empty() && !printed.empty() && wanted.back() == printed.back()) {
    wanted = wanted.first(wanted.size() - 1);
    printed = printed.first(printed.size() - 1);
  }
  size_t column = 0;
  if (!wanted.empty() && !printed.empty()) {
    column = std::ranges::mismatch(wanted[0], printed[0]).in1 - wanted[0].begin();
    column = column < kMostBytesShown / 2 ? 0 : column - kMostBytesShown / 8;
  }
  return Concat(same == 0 ? "" : "  after " + Counted(same, "line") + " as expected:\n",
                Side("  expected: ", wanted, column), Side("  printed:  ", printed, column));
}

}  // namespace

Expectation::Expectation(TopLevel& top, const Statement& statement, const Statement* next)
    : top_(top),
      statement_(statement),
      former_(top.options.console),
      outer_(dynamic_cast<Expectation*>(former_)),
      real_(outer_ != nullptr ? outer_->real_ : top.output.console()) {
  const std::string_view source = statement.program->text();
  const size_t end = next != nullptr ? std::max(next->begin, statement.end) : source.size();
  for (const std::string_view line : Lines(source.substr(statement.end, end - statement.end))) {
    const std::string_view text = Trim(line);
    if (text.starts_with(";;!")) messages_wanted_.emplace_back(Trim(text.substr(3)));
    if (!text.starts_with(";;>")) continue;
    const std::string_view rest = line.substr(line.find('>') + 1);
    output_wanted_ += Concat(rest.substr(rest.starts_with(' ') ? 1 : 0), "\n");
  }
  top.output.Flush();
  top.options.console = this;
}

absl::Status Expectation::Write(std::string_view text) {
  if (outer_ != nullptr && !is_stated()) return outer_->Write(text);
  output_ += text;
  is_cut_ = output_.size() > output_wanted_.size() + kSurplusBytes;
  return is_cut_ ? absl::AbortedError("the output is too long") : absl::OkStatus();
}

void Expectation::Report(Topic topic, std::string_view text) {
  if (outer_ != nullptr && !is_stated()) return outer_->Report(topic, text);
  if (topic == Topic::kStatistics || topic == Topic::kWatch) return real_.Report(topic, text);
  if (topic == Topic::kError || messages_.size() < kMostMessages)
    messages_.emplace_back(topic, text);
}

// A stuck result is printed, and so its output tells of it. That of an action does not.
bool Expectation::AllowsFailure(const absl::Status& outcome) const {
  return !messages_wanted_.empty() ||
         (absl::IsFailedPrecondition(outcome) && !output_wanted_.empty() && top_.journal.empty());
}

std::string Expectation::Differences(const absl::Status& outcome) const {
  std::string text = output_ == output_wanted_ ? "" : Difference(output_wanted_, output_);
  for (const std::string& wanted : messages_wanted_) {
    if (std::ranges::none_of(messages_, [&](const auto& message) {
          return CanonicalName(message.second).find(CanonicalName(wanted)) != std::string::npos;
        })) {
      text += Concat("  expected a message with: ", wanted, "\n");
    }
  }
  if (text.empty() && (outcome.ok() || AllowsFailure(outcome))) return "";
  for (const auto& [topic, message] : messages_) text += Prefixed("  ", message) + "\n";
  const std::string_view first_line = statement_.text().substr(0, statement_.text().find('\n'));
  return Concat(statement_.place(), ": failed: ", Excerpt(first_line, 0), "\n", text);
}

absl::Status Expectation::Judge(const absl::Status& outcome) {
  if (outer_ != nullptr && !is_stated()) return outcome;
  if (absl::IsCancelled(outcome)) {
    for (const auto& [topic, message] : messages_) real_.Report(topic, message);
    return outcome;
  }
  if (is_cut_) top_.output.Reset();
  const std::string differences = Differences(outcome);
  if (differences.empty()) {
    for (const auto& [topic, message] : messages_) {
      if (topic != Topic::kError && messages_wanted_.empty()) real_.Report(topic, message);
    }
    if (is_stated()) top_.options.on_test(true);
    return absl::OkStatus();
  }
  top_.options.on_test(false);
  LNF_RETURN_IF_ERROR(real_.Write(differences));
  return EndsRun(outcome) && !is_cut_ ? outcome : absl::OkStatus();
}

}  // namespace lnf
