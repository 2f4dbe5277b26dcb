// Works out how an edge list is laid out: its separator, titles, header and columns.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/readers/options.h"
#include "stdlib/files/readers/reading.h"
#include "stdlib/files/table/sample.h"

namespace lnf::graph {

struct EdgeLayout {
  char separator = ',';
  char decimal_mark = '.';  // the usual one
  size_t start_line = 1;    // the first that is below any header and any lines to skip
  size_t first_line = 0;    // of the data
  std::array<size_t, kEdgeParts> columns = {kNoColumn, kNoColumn, kNoColumn, kNoColumn};
  size_t direction_column = kNoColumn;  // Gephi's Type
  size_t width = 0;                     // the cells that a row must have
  std::vector<std::string> header;      // empty if there is none
  size_t row_numbers = kNoColumn;       // a column that the header leaves unnamed
  bool header_in_doubt = false;         // whether the first row of data might be one
  bool has_dictionaries = false;        // whether NetworkX's attributes follow the ends
  std::array<std::string, 2> groups;    // of the ends, if Neo4j's header gives them different ones
  // What the first line of a file of the KONECT collection says.
  bool undirected = false, bipartite = false;
};

// `text` is a sample.
std::optional<EdgeLayout> FindEdgeLayout(Reading& reading, std::string_view text,
                                         const InputOptions& options);

// In edge_columns.cc. Fills in the columns, given the header and the rows below it. It fails rather
// than guess.
bool ChooseColumns(Reading& reading, table::Records body, const InputOptions& options,
                   EdgeLayout& layout);
// Whether the first column is 0, 1, 2, … or 1, 2, 3, …, beside at least two others.
bool CountsRows(table::Records rows);
// Of a cell of the direction column. Nothing if it names no direction.
std::optional<bool> SaysUndirected(std::string_view cell);

}  // namespace lnf::graph
