#include "shell/hints.h"

#include <algorithm>

#include "runtime/text.h"
#include "shell/strings.h"

namespace lnf {
namespace {

// Any shorter name is one slip away from something.
constexpr size_t kShortestName = 3;
constexpr size_t kMaxSuggestions = 3;

std::u32string CodePoints(std::string_view text) {
  std::u32string points;
  for (size_t i = 0; i < text.size();) points += NextCodePoint(text, &i);
  return points;
}

}  // namespace

bool IsOneSlip(std::string_view a, std::string_view b) {
  const std::u32string first = CodePoints(a), second = CodePoints(b);
  std::u32string_view x = first, y = second;
  while (!x.empty() && !y.empty() && x.front() == y.front()) x.remove_prefix(1), y.remove_prefix(1);
  while (!x.empty() && !y.empty() && x.back() == y.back()) x.remove_suffix(1), y.remove_suffix(1);
  if (x.size() == 2 && y.size() == 2) return x[0] == y[1] && x[1] == y[0];
  return std::max(x.size(), y.size()) == 1;
}

std::string HintFor(TopLevel& top, std::string_view name, bool in_libraries) {
  const std::string library = in_libraries ? top.environment.UnopenedLibraryWith(name) : "";
  if (!library.empty())
    return Concat(name, " is in a library that is not open; try :use ", library);
  if (CodePoints(name).size() < kShortestName) return {};
  std::vector<std::string> near;
  for (std::string& other : top.environment.VisibleNames()) {
    if (other.size() >= kShortestName && near.size() < kMaxSuggestions && IsOneSlip(name, other)) {
      near.push_back(std::move(other));
    }
  }
  if (near.empty()) return {};
  return Concat(name, " has no definition; did you mean ", Join(near, " or "), "?");
}

void GiveHints(TopLevel& top, std::span<const Printer::Constructor> constructors) {
  for (const auto [symbol, applied] : constructors) {
    // A name is looked at again once it is applied, since only then are the libraries searched.
    if (!top.hinted.insert({symbol, applied}).second) continue;
    const std::string name(top.heap.symbols()[symbol].name);
    if (top.environment.Describe(name)) continue;
    const std::string hint = HintFor(top, name, applied);
    if (!hint.empty()) top.output.Report(Console::Topic::kHint, Concat(top.place, "hint: ", hint));
  }
}

}  // namespace lnf
