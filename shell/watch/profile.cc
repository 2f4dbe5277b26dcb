#include "shell/watch/profile.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "shell/strings.h"

namespace lnf {
namespace {

constexpr size_t kMaxRows = 30;

std::string Row(std::string_view steps, std::string_view share, std::string_view calls,
                std::string_view allocated, std::string_view name) {
  return Concat(PadLeft(steps, 14), PadLeft(share, 8), PadLeft(calls, 14), PadLeft(allocated, 11),
                "  ", name);
}

std::string Label(const Environment& environment, std::string_view name) {
  // A library's private names, %LIBRARY.NAME, share a row.
  if (name.starts_with('%')) {
    const size_t dot = name.find('.');
    return Concat("(inside ", dot == name.npos ? "prelude" : LowerCase(name.substr(1, dot - 1)),
                  ")");
  }
  const std::optional<NameInfo> info = environment.Describe(name);
  if (info && info->is_users) return std::string(name);
  if (!info) return Concat(name, " (library)");
  return Concat(name, " (", info->library.empty() ? "prelude" : info->library, ")");
}

}  // namespace

void Profile::BeginStep(SymbolId head, SymbolId owner) {
  costs_.resize(heap_.symbols().size());
  const Role role = heap_.symbols()[head].role;
  const bool call = role == Role::kDefinition || role == Role::kPredicate;
  charged_ = call ? head : owner;
  costs_[charged_].calls += call ? 1 : 0;
  ++costs_[charged_].steps;
  words_before_ = heap_.WordsAllocated();
}

void Profile::EndStep() {
  if (!costs_.empty()) costs_[charged_].words += heap_.WordsAllocated() - words_before_;
}

std::string Profile::Table(const Environment& environment) const {
  std::map<std::string, Cost> by_label;
  Cost total;
  for (SymbolId id = 0; id < costs_.size(); ++id) {
    if (costs_[id].steps == 0) continue;
    by_label[id == 0 ? "(the statement)" : Label(environment, heap_.symbols()[id].name)] +=
        costs_[id];
    total += costs_[id];
  }
  std::vector<std::pair<std::string, Cost>> order(by_label.begin(), by_label.end());
  std::ranges::sort(order, std::greater(),
                    [](const auto& row) { return std::tie(row.second.steps, row.first); });
  std::vector<std::string> rows = {Row("steps", "share", "calls", "allocated", "name")};
  for (const auto& [label, cost] : std::span(order).first(std::min(order.size(), kMaxRows))) {
    rows.push_back(Row(WithCommas(cost.steps), Fixed(100.0 * cost.steps / total.steps, 1) + "%",
                       cost.calls == 0 ? "" : WithCommas(cost.calls),
                       ByteSize(cost.words * sizeof(Term)), label));
  }
  if (order.size() > kMaxRows) {
    rows.push_back(Row("", "", "", "", "and " + WithCommas(order.size() - kMaxRows) + " more"));
  }
  rows.push_back(
      Row(WithCommas(total.steps), "", "", ByteSize(total.words * sizeof(Term)), "in all"));
  return Join(rows, "\n");
}

}  // namespace lnf
