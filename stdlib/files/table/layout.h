// Works out how a table is laid out, knowing nothing of what it holds.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stdlib/files/stream/messages.h"
#include "stdlib/files/table/options.h"

namespace lnf::table {

struct TableLayout {
  char separator = ',';
  LineTally titles;                 // counted only if some could be taken for rows
  std::vector<std::string> header;  // as it is written; empty if there is none
  size_t header_line = 0;
  size_t doubtful_line = 0;  // of a first row of data that may be more of the header, or 0
  size_t width = 0;
  size_t first_line = 1;  // that may hold data
};

// `text` is a sample. A file's name can tell that spaces do not separate its cells.
TableLayout FindLayout(Heap& heap, std::string_view text, std::string_view path,
                       const TableOptions& options);

}  // namespace lnf::table
