// The command line.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "shell/options.h"

namespace lnf {

struct CommandLine {
  struct Input {
    bool is_file;
    std::string text;  // a path, or adjacent -e statements, whose equations add to each other
  };

  Options options;
  std::vector<Input> inputs;
  bool interactive = false;
  bool test = false;
  bool help = false;
  bool version = false;
};

// `words` is without the program's name.
absl::StatusOr<CommandLine> ParseCommandLine(std::span<const std::string_view> words);

std::string HelpText();

}  // namespace lnf
