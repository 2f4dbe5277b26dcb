#include "stdlib/files/graphviz.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "runtime/system/child_process.h"

namespace lnf {
namespace {

// Graphviz refuses a string of 16,384 bytes, but joins pieces.
constexpr size_t kLongestPiece = 8000;

}  // namespace

std::string DotString(std::string_view text) {
  std::string quoted = "\"";
  size_t piece = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (quoted.size() - piece > kLongestPiece && (byte & 0xC0) != 0x80) {
      quoted += "\" + \"";
      piece = quoted.size();
    }
    if (c == '"' || c == '\\') {
      quoted += {'\\', c};
    } else if (c == '\n') {
      quoted += "\\n";
    } else if (c == '&') {
      quoted += "&amp;";
    } else if (byte < ' ') {
      // SVG cannot hold a control character, but Unicode has a picture of each.
      quoted += {'\xE2', '\x90', static_cast<char>(0x80 + byte)};
    } else {
      quoted += c;
    }
  }
  return quoted + '"';
}

absl::StatusOr<std::string> DotToSvg(Machine& machine, std::string_view dot) {
  const Heap& heap = machine.heap();
  // The picture is held twice: as `dot` wrote it, and as the result.
  const size_t room = (heap.limit() - std::min(heap.limit(), heap.BytesInUse())) / 2;
  absl::StatusOr<ProgramResult> run =
      RunProgram({"dot", "-Tsvg"}, dot, room, [&] { return machine.ShouldStop(); });
  if (absl::IsNotFound(run.status())) {
    return absl::UnavailableError(
        "SVG needs the program dot; install the package graphviz, or write .dot");
  }
  if (absl::IsCancelled(run.status())) return run.status();
  if (!run.ok()) {
    return absl::UnavailableError(absl::StrCat("cannot run dot: ", run.status().message()));
  }
  if (run->succeeded && !run->output.empty()) return std::move(run->output);
  const std::string complaint = run->errors.substr(0, run->errors.find('\n'));
  return absl::UnavailableError("dot failed: " + (complaint.empty() ? "no picture" : complaint));
}

}  // namespace lnf
