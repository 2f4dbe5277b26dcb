// Works out how an edge list is laid out: its separator, titles, header and columns.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/reading.h"

namespace lnf::graph {

enum Column : uint8_t { kSource, kTarget, kLabel, kWeight };
inline constexpr size_t kColumns = 4;
inline constexpr size_t kNoColumn = SIZE_MAX;

// What INPUT-GRAPH-WITH settles by hand; the rest is worked out.
struct TableOptions {
  struct Choice {
    size_t index = kNoColumn;
    std::string header{};
  };

  std::optional<char> separator;
  std::optional<bool> header;
  std::optional<char> decimal_mark;
  size_t skip = 0;  // lines
  bool undirected = false;
  std::array<std::optional<Choice>, kColumns> columns;
};

struct TableLayout {
  char separator = ',';
  size_t first_line = 0;  // of the data
  std::array<size_t, kColumns> columns = {kNoColumn, kNoColumn, kNoColumn, kNoColumn};
  size_t width = 0;                 // the cells that a row must have
  std::vector<std::string> header;  // empty if there is none
  size_t row_numbers = kNoColumn;   // a column that the header leaves unnamed
  bool header_in_doubt = false;     // whether the first row of data might be one
};

std::optional<TableLayout> FindLayout(Reading& reading, std::string_view text,
                                      const TableOptions& options);

// In edge_list.cc. `text` is decoded.
std::optional<Graph> ReadEdgeList(Reading& reading, std::string_view text,
                                  const TableOptions& options);

}  // namespace lnf::graph
