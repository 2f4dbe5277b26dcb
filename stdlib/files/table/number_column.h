// Numbers as people write them: with a decimal point or comma, and digits in groups.
#pragma once

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "stdlib/files/table/records.h"

namespace lnf::table {

struct UsualMark {
  char sign;
  bool is_seen = false;  // after the other sign has grouped digits, as in 1,234.5
};

// The decimal mark of the table's first fractions, if they agree; or else a comma between
// semicolons and a point elsewhere.
UsualMark UsualDecimalMark(RecordSplitter rows);

// 1,234 and 1.234 can each be read in two ways. The column's other numbers may tell which. Failing
// that, the usual mark is a decimal mark, and the other is an error unless it is seen to group
// digits.
class NumberColumn {
 public:
  // Where a column may hold anything, codes such as 007, +4930 and 10.200.100.100 are no numbers.
  enum class Holds : bool { kNumbers, kAnything };

  NumberColumn(size_t index, UsualMark usual_mark, std::optional<char> decimal_mark, Holds holds)
      : index_(index), holds_(holds), usual_(usual_mark), mark_(decimal_mark) {}

  // Null if the cell, which `records` has just read, is no number. An error names no place.
  absl::StatusOr<Term> Read(Heap& heap, std::string_view cell, const RecordReader& records);

 private:
  bool ChooseMark(std::string_view cell, const RecordReader& records);
  bool NoteMark(char mark);

  size_t index_;
  Holds holds_;
  UsualMark usual_;
  std::optional<char> mark_;
  bool assumed_ = false;  // whether `mark_` was chosen with nothing to go by
  bool saw_point_ = false, saw_comma_ = false;
};

}  // namespace lnf::table
