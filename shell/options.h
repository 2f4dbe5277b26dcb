// The settings of a session. docs/command.md describes each as a flag or a command.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lnf {

class Console;

enum class Mode : uint8_t { kNormalForm, kLazyNormalForm, kMembers, kLambda, kCompiled };

// "nf", "lnf", "members", "lambda" and "compiled".
std::string_view ModeName(Mode mode);
std::optional<Mode> ModeNamed(std::string_view name);

// How text is read; docs/lambda.md describes all but the first.
enum class Notation : uint8_t { kLnf, kLambda, kLetters, kDeBruijn, kBlc, kBlc8, kUlamb, kLazyK };
// How a λ-term reads standard input and writes standard output.
enum class Convention : uint8_t { kNone, kBits, kBytes, kNumerals, kLazyK };
// What a term is converted to.
enum class Emission : uint8_t { kLambda, kDeBruijn, kBlc, kBlc8, kSki, kLazyK };
enum class Abstraction : uint8_t { kPlain, kTurner, kKiselyov };

// The words that flags and commands have for the values of each of these, in order.
std::span<const std::string_view> WordsFor(Mode);
std::span<const std::string_view> WordsFor(Notation);
std::span<const std::string_view> WordsFor(Convention);
std::span<const std::string_view> WordsFor(Emission);
std::span<const std::string_view> WordsFor(Abstraction);

template <typename Choice>
std::string_view WordFor(Choice choice) {
  return WordsFor(choice)[static_cast<size_t>(choice)];
}

template <typename Choice>
std::optional<Choice> ChoiceNamed(std::string_view word) {
  const std::span<const std::string_view> words = WordsFor(Choice{});
  for (size_t i = 0; i < words.size(); ++i) {
    if (words[i] == word) return static_cast<Choice>(i);
  }
  return std::nullopt;
}

struct Options {
  enum class Report : uint8_t { kNone, kText, kJson };

  // Outlives the session. If null, text goes to standard output and standard error.
  Console* console = nullptr;

  // Limits for each statement, and for each call on a Session or a Value. Zero is no limit, but for
  // memory, where it is half of what the machine or its control group has.
  uint64_t max_steps = 0;
  size_t max_memory = 0;
  double timeout_seconds = 0;

  // If off, a program writes no file, and reads only those spelled as in `readable_files`, where
  // "-" is standard input.
  bool file_access = true;
  std::vector<std::string> readable_files{};
  // What ARGUMENTS gives.
  std::vector<std::string> arguments{};

  Mode mode = Mode::kNormalForm;
  bool ascii = false;
  // Each statement's result, status and statistics as one line of JSON.
  bool json = false;
  Report statistics = Report::kNone;
  // Whether to point out a constructor that may have been meant as a defined name.
  bool hints = false;
  // Session::Enter cuts a result short after so many items; zero is never.
  size_t item_limit = 500;

  // Off for the plain engine.
  bool fused = true;
  // The machine's own choice, unless set.
  std::optional<uint32_t> fuse_after{};
  std::optional<uint64_t> time_slice{};
  // For tests: collect at every chance.
  bool collect_always = false;

  // Watching, which uses the plain engine.
  std::vector<std::string> traced_names{};
  uint64_t monitor_period = 0;
  bool profile = false;
  std::string replay_path{};

  // Run nothing: read the definitions, and report what looks like a mistake. A run fails if it
  // finds any.
  bool check = false;
  // If set, each statement's output is compared with the `;;>` lines after it. Only the differences
  // go to the console, and this is told each verdict.
  std::function<void(bool passed)> on_test{};
  // A promise that nothing uses the session after the next Run or RunFile, which may then drop the
  // named values that its later statements cannot reach.
  bool last_source = false;

  // For Run, RunFile and the prompt. If it is not set, the name's extension tells.
  std::optional<Notation> syntax{};
  // Runs each expression as a program. If it is not set, the notation tells.
  std::optional<Convention> io{};
  // Writes each expression in this notation, instead of reducing it.
  std::optional<Emission> emit{};
  // For `:compile`, Mode::kCompiled and Emission::kSki.
  Abstraction abstraction = Abstraction::kTurner;

  // For tests: a tiny nursery and stack segments, and the verifiers on.
  bool tiny_memory = false;
};

}  // namespace lnf
