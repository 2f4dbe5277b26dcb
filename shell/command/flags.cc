// Abseil's flags are global, and cannot keep the order of `-e` among the files; hence this table.
#include "shell/command/flags.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>

namespace lnf {
namespace {

constexpr std::string_view kUsage = R"(Usage: lnf [OPTION]... [FILE]... [-- ARG...]
  or:  lnf [OPTION]... -e STATEMENT...
  or:  lnf [OPTION]... -i [FILE]...
Reduce lazy programs of functions, relations and graphs, and terms of the lambda
calculus.

Files and statements run in the order given; the FILE - is standard input. With
neither, lnf opens its prompt on a terminal, and otherwise runs standard input.
A program gets each ARG from ARGUMENTS.

Options:
)";

constexpr std::string_view kStatuses = R"(
Exit status: 0 all ran; 1 a syntax error, a stuck result, or a failure to read
or write a file; 2 wrong use; 3 a limit was reached; 130 interrupted.
)";

constexpr size_t kHelpColumn = 24;

template <typename Number>
bool Parse(std::string_view text, Number& number) {
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  return error == std::errc() && stop == end;
}

template <typename Number>
bool ParsePositive(std::string_view text, Number& number) {
  return Parse(text, number) && number > 0 && std::isfinite(number);
}

// 512M, 1.5G, 64mb, 2GiB
bool ParseSize(std::string_view text, size_t& bytes) {
  if (text.ends_with('B') || text.ends_with('b')) text.remove_suffix(1);
  if (text.ends_with('i')) text.remove_suffix(1);
  const size_t unit = text.empty() ? text.npos : std::string_view("KkMmGgTt").find(text.back());
  double size = 0;
  if (!ParsePositive(text.substr(0, text.size() - (unit == text.npos ? 0 : 1)), size)) return false;
  if (unit != text.npos) size = std::ldexp(size, 10 * static_cast<int>(unit / 2 + 1));
  if (size < 1 || size >= 0x1p63) return false;
  bytes = static_cast<size_t>(size);
  return true;
}

bool ParseNames(std::string_view text, std::vector<std::string>& names) {
  while (true) {
    const size_t comma = text.find(',');
    if (names.emplace_back(text.substr(0, comma)).empty()) return false;
    if (comma == text.npos) return true;
    text.remove_prefix(comma + 1);
  }
}

template <typename Choice>
bool ParseChoice(std::string_view word, Choice& choice) {
  const std::optional<Choice> named = ChoiceNamed<Choice>(word);
  choice = named.value_or(choice);
  return named.has_value();
}

struct Flag {
  std::string_view name;
  // Empty if it takes none. One in square brackets is optional, and follows an equals sign.
  std::string_view value;
  std::string_view help;
  // False if the value is wrong.
  bool (*set)(CommandLine& c, std::string_view v);
  std::string_view expected = "a whole number above 0";

  bool needs_value() const { return !value.empty() && !value.starts_with('['); }
};

using Text = std::string_view;

constexpr Flag kFlags[] = {
    {"-e", "STATEMENT", "run a statement",
     [](CommandLine& c, Text v) {
       if (c.inputs.empty() || c.inputs.back().is_file) c.inputs.push_back({false, ""});
       c.inputs.back().text.append(v).append("\n");
       return true;
     }},
    {"-i", "", "open the prompt afterwards",
     [](CommandLine& c, Text) { return c.interactive = true; }},
    {"--check", "", "run nothing, and report what looks like a mistake",
     [](CommandLine& c, Text) { return c.options.check = true; }},
    {"--test", "", "compare each result with the ;;> lines after it",
     [](CommandLine& c, Text) { return c.test = true; }},
    {"--mode", "MODE", "nf (the default), lnf, members, lambda or compiled",
     [](CommandLine& c, Text v) { return ParseChoice(v, c.options.mode); },
     "nf, lnf, members, lambda or compiled"},
    {"--syntax", "NAME",
     "lnf, lambda, letters, de-bruijn, blc, blc8, ulamb or\nlazy-k; by default, a file's extension "
     "tells",
     [](CommandLine& c, Text v) { return ParseChoice(v, c.options.syntax.emplace()); },
     "lnf, lambda, letters, de-bruijn, blc, blc8, ulamb or lazy-k"},
    {"--io", "CONVENTION",
     "run a term on standard input and output, as bits,\nbytes, numerals or lazy-k; none prints "
     "its normal form",
     [](CommandLine& c, Text v) { return ParseChoice(v, c.options.io.emplace()); },
     "bits, bytes, numerals, lazy-k or none"},
    {"--emit", "NOTATION",
     "write a term as lambda, de-bruijn, blc, blc8, ski or\nlazy-k, without reducing it",
     [](CommandLine& c, Text v) { return ParseChoice(v, c.options.emit.emplace()); },
     "lambda, de-bruijn, blc, blc8, ski or lazy-k"},
    {"--abstraction", "NAME", "plain, turner (the default) or kiselyov",
     [](CommandLine& c, Text v) { return ParseChoice(v, c.options.abstraction); },
     "plain, turner or kiselyov"},
    {"--ascii", "", "print the plain-keyboard spellings",
     [](CommandLine& c, Text) { return c.options.ascii = true; }},
    {"--json", "", "print a line of JSON for each statement",
     [](CommandLine& c, Text) { return c.options.json = true; }},
    {"--stats", "[=json]", "report on each reduction, on standard error",
     [](CommandLine& c, Text v) {
       c.options.statistics = v.empty() ? Options::Report::kText : Options::Report::kJson;
       return v.empty() || v == "json";
     },
     "json or nothing"},
    {"--engine", "ENGINE", "fused (native code, the default) or plain",
     [](CommandLine& c, Text v) { return (c.options.fused = v == "fused") || v == "plain"; },
     "plain or fused"},
    {"--max-steps", "N", "stop a statement after N steps",
     [](CommandLine& c, Text v) { return ParsePositive(v, c.options.max_steps); }},
    {"--max-memory", "SIZE", "as in 512M; by default, half of what there is",
     [](CommandLine& c, Text v) { return ParseSize(v, c.options.max_memory); },
     "a size such as 512M or 2G"},
    {"--timeout", "SECONDS", "stop a statement after this long",
     [](CommandLine& c, Text v) { return ParsePositive(v, c.options.timeout_seconds); },
     "a number of seconds above 0"},
    {"--no-files", "", "write no file, and read only those named here",
     [](CommandLine& c, Text) { return !(c.options.file_access = false); }},
    {"--time-slice", "N", "the steps that a process gets at each turn",
     [](CommandLine& c, Text v) { return ParsePositive(v, c.options.time_slice.emplace()); }},
    {"--trace", "NAME,...", "show each call of these names, on standard error",
     [](CommandLine& c, Text v) { return ParseNames(v, c.options.traced_names); },
     "names with commas between them"},
    {"--monitor", "N", "show the whole expression every N steps",
     [](CommandLine& c, Text v) { return ParsePositive(v, c.options.monitor_period); }},
    {"--profile", "", "show the steps and allocation of each definition",
     [](CommandLine& c, Text) { return c.options.profile = true; }},
    {"--replay", "FILE.html", "write a page that steps through the last reduction",
     [](CommandLine& c, Text v) {
       c.options.replay_path = v;
       return v.ends_with(".html") || v.ends_with(".htm");
     },
     "a path that ends in .html"},
    {"--fuse-after", "N", "the calls before a graph is fused; 0 is at once",
     [](CommandLine& c, Text v) { return Parse(v, c.options.fuse_after.emplace()); },
     "a whole number"},
    {"--collect-always", "", "collect garbage at every chance, for testing",
     [](CommandLine& c, Text) { return c.options.collect_always = true; }},
    {"--tiny-memory", "", "a tiny nursery and stack segments, for testing",
     [](CommandLine& c, Text) { return c.options.tiny_memory = true; }},
    {"--help", "", "this text", [](CommandLine& c, Text) { return c.help = true; }},
    {"--version", "", "the version, and the engines that can run here",
     [](CommandLine& c, Text) { return c.version = true; }},
};

absl::Status CheckCombination(const CommandLine& line) {
  if (line.options.emit && line.options.io) {
    return absl::InvalidArgumentError("--emit does not go with --io");
  }
  if (!line.options.check && !line.test) return absl::OkStatus();
  const std::string flag = line.options.check ? "--check" : "--test";
  if (line.interactive) return absl::InvalidArgumentError(flag + " does not go with -i");
  if (line.options.json) return absl::InvalidArgumentError(flag + " does not go with --json");
  if (line.options.check && line.test) {
    return absl::InvalidArgumentError("--check does not go with --test");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<CommandLine> ParseCommandLine(std::span<const std::string_view> words) {
  CommandLine line;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i] == "-h" ? "--help" : words[i];
    if (word == "--") {
      line.options.arguments.assign(words.begin() + i + 1, words.end());
      break;
    }
    if (word == "-" || !word.starts_with('-')) {
      line.inputs.push_back({true, std::string(word)});
      continue;
    }
    const std::string name(word.substr(0, word.find('=')));
    const Flag* flag = std::ranges::find(kFlags, name, &Flag::name);
    if (flag == std::end(kFlags)) return absl::InvalidArgumentError("there is no flag " + name);
    std::string_view value;
    if (name.size() < word.size()) {
      if (flag->value.empty()) return absl::InvalidArgumentError(name + " takes no value");
      value = word.substr(name.size() + 1);
    } else if (flag->needs_value()) {
      if (++i == words.size()) {
        return absl::InvalidArgumentError(name + " needs a value: " + std::string(flag->value));
      }
      value = words[i];
    }
    if (!flag->set(line, value)) {
      return absl::InvalidArgumentError(name + " takes " + std::string(flag->expected) +
                                        ", not \"" + std::string(value) + "\"");
    }
  }
  if (absl::Status status = CheckCombination(line); !status.ok()) return status;
  std::vector<std::string>& readable = line.options.readable_files;
  readable = line.options.arguments;
  readable.emplace_back("-");
  for (const CommandLine::Input& input : line.inputs) {
    if (input.is_file) readable.push_back(input.text);
  }
  return line;
}

std::string HelpText() {
  std::string text(kUsage);
  for (const Flag& flag : kFlags) {
    std::string left = "  " + std::string(flag.name) + (flag.needs_value() ? " " : "");
    left += flag.value;
    left.resize(kHelpColumn, ' ');
    text += left;
    for (const char c : flag.help)
      text += c == '\n' ? c + std::string(kHelpColumn, ' ') : std::string{c};
    text += '\n';
  }
  return text.append(kStatuses);
}

}  // namespace lnf
