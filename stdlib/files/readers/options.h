// What INPUT-GRAPH-WITH settles by hand. The rest is worked out.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/table/options.h"
#include "stdlib/graph/builder.h"

namespace lnf::graph {

enum class FileFormat : uint8_t {
  kEdgeList,
  kGraphMl,
  kGexf,
  kGml,
  kPajek,
  kMatrixMarket,
  kMetis,
  kSif,
};

enum EdgePart : uint8_t { kSource, kTarget, kLabel, kWeight };
inline constexpr size_t kEdgeParts = 4;
inline constexpr size_t kNoColumn = SIZE_MAX;

// A column by its place; or a column or an attribute by its name.
struct FieldChoice {
  size_t index = kNoColumn;
  std::string name{};
};

struct InputOptions {
  // The first that is set of those that only an edge list has, or empty.
  std::string_view FirstForEdgeLists() const;

  std::optional<FileFormat> format;
  table::TableOptions table;
  std::array<std::optional<FieldChoice>, kEdgeParts> parts;
  std::optional<bool> undirected;
  std::optional<Parallel> parallel;
  std::vector<std::string> node_tables;
  std::optional<FieldChoice> key;  // the column of those that names the node
  std::string node_name;           // the attribute that nodes are named by
};

inline constexpr std::string_view kInputOptionNames =
    "FORMAT, WEIGHT, LABEL, UNDIRECTED, PARALLEL, NAME, NODES, KEY, SOURCE, TARGET";

// As table::SetTableOption, whose options it includes. `value` is canonical.
const char* SetInputOption(Heap& heap, std::string_view name, Term value, InputOptions& options);

}  // namespace lnf::graph
