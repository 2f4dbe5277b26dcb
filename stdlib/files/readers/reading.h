// One reading of one file: where it has got to, and what it has to report.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "reducer/machine.h"
#include "stdlib/files/stream/messages.h"
#include "stdlib/files/table/cells.h"

namespace lnf::graph {

// A reader that gives up has set `error`, unless the machine has to stop.
struct Reading {
  // These keep the first error, and return false.
  bool Fail(const std::string& cause) { return FailAt(line, cause); }
  bool FailAt(size_t at, const std::string& cause) {
    if (error.empty()) error = PlaceInFile(path, at) + cause;
    return false;
  }
  // Whether the status is OK. If it is an error, that is kept.
  bool Check(const absl::Status& status, size_t at = 0) {
    if (status.ok() || absl::IsCancelled(status)) return status.ok();
    return FailAt(at, std::string(status.message()));
  }

  void Warn(size_t at, const std::string& message) {
    warnings.push_back(PlaceInFile(path, at) + message);
  }
  // "what: 2 nouns", unless there are none.
  void Warn(const LineTally& tally, std::string_view what, std::string_view noun) {
    if (tally.count != 0) Warn(tally.line, std::string(what) + ": " + CountOf(tally.count, noun));
  }
  // Of names that were probably meant to be one, such as "Bonn" and "BONN.".
  void WarnOfLookalikes(Terms names, std::string_view noun);

  std::string Quote(std::string_view text) { return table::QuotedText(machine.heap(), text); }
  // Fails if file access is off.
  bool MayRead(const std::string& file) {
    if (machine.host().may_read(file)) return true;
    error = PlaceInFile(file, 0) + "file access is off";
    return false;
  }

  Machine& machine;
  std::string path;
  size_t line = 0;
  std::string error{};
  std::vector<std::string> warnings{};
};

}  // namespace lnf::graph
