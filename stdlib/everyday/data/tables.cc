#include "stdlib/everyday/data/tables.h"

#include <utility>

#include "stdlib/core/input.h"
#include "stdlib/core/show.h"

namespace lnf::everyday {

std::string ForEachOption(Heap& heap, Term options, std::string_view names,
                          absl::FunctionRef<const char*(std::string_view, Term)> set) {
  constexpr std::string_view kForm = "the options are a list of [name,value]";
  for (; options.IsPair(); options = Follow(options.tl())) {
    const Term option = Follow(options.hd());
    const Term rest = option.IsPair() ? Follow(option.tl()) : kNil;
    if (!rest.IsPair() || Follow(rest.tl()) != kNil) return std::string(kForm);
    const std::string name = table::OptionWord(heap, Follow(option.hd()));
    const char* expected = set(name, Follow(rest.hd()));
    if (expected == nullptr) continue;
    if (*expected != '\0') return "the option " + name + " takes " + expected;
    return ShowTerm(heap, option.hd()) + " is no option; they are " + std::string(names);
  }
  return options == kNil ? "" : std::string(kForm);
}

std::string SetReadingOptions(Heap& heap, Term options, table::TableOptions& chosen) {
  return ForEachOption(heap, options, table::kTableOptionNames,
                       [&chosen](std::string_view name, Term value) {
                         return table::SetTableOption(name, value, chosen);
                       });
}

absl::StatusOr<std::unique_ptr<table::TableReader>> OpenTable(Machine& machine,
                                                              std::string_view path,
                                                              table::TableOptions options) {
  if (absl::Status status = Input::Claim(machine, path); !status.ok()) return status;
  return table::TableReader::Open(machine.heap(), std::string(path), std::move(options),
                                  [&machine] { return machine.ShouldStop(); });
}

}  // namespace lnf::everyday
