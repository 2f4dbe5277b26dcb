// What the functors on tables share with each other and with `:facts`.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "reducer/machine.h"
#include "stdlib/files/table/table_reader.h"

namespace lnf::everyday {

// Calls `set` for each [name,value] of a normal form. It answers as table::SetTableOption does.
// `names` lists those that there are. Returns what is wrong, or nothing.
std::string ForEachOption(Heap& heap, Term options, std::string_view names,
                          absl::FunctionRef<const char*(std::string_view name, Term value)> set);

// The same for the options of reading.
std::string SetReadingOptions(Heap& heap, Term options, table::TableOptions& chosen);

// It fails if the session may not read the file.
absl::StatusOr<std::unique_ptr<table::TableReader>> OpenTable(Machine& machine,
                                                              std::string_view path,
                                                              table::TableOptions options);

}  // namespace lnf::everyday
