// Reads the rows of an edge list.
#include <algorithm>

#include "absl/strings/ascii.h"
#include "runtime/memory/build.h"
#include "stdlib/files/readers/edge_layout.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/readers/headings.h"
#include "stdlib/files/readers/python_dictionary.h"
#include "stdlib/files/table/number_column.h"

namespace lnf::graph {
namespace {

using table::NumberColumn;

constexpr size_t kMostColumnsNamed = 30;

class EdgeListReader {
 public:
  EdgeListReader(Import& import, TextStream& text, const EdgeLayout& layout)
      : import_(import),
        reading_(import.reading()),
        layout_(layout),
        records_(import.heap(), text,
                 {layout.separator, import.options().table.comments == false ? 0 : SIZE_MAX}),
        weights_(layout.columns[kWeight], {layout.decimal_mark},
                 import.options().table.decimal_mark, NumberColumn::Holds::kNumbers),
        holds_any_value_(layout.columns[kWeight] < layout.header.size() &&
                         Heading(layout.header[layout.columns[kWeight]]).name == "VALUE"),
        in_doubt_(layout.header_in_doubt) {
    while (IsUsed(first_unused_)) ++first_unused_;
  }

  bool Read() {
    if (!layout_.has_dictionaries) import_.NoteChoicesFound();
    if (layout_.undirected) import_.MakeUndirected();
    if (layout_.groups[0] != layout_.groups[1]) import_.KeepGroupsApart();
    while (import_.going() && records_.Next(row_, layout_.start_line)) {
      reading_.line = row_.line;
      if (row_.is_comment) {
        NoteComment();
      } else if (row_.line >= layout_.first_line && !ReadRow()) {
        return false;
      }
    }
    if (!reading_.Check(records_.status(), records_.failed_line())) return false;
    Warn();
    return true;
  }

 private:
  std::string_view Cell(EdgePart part) const {
    return layout_.columns[part] == kNoColumn ? "" : row_.cells[layout_.columns[part]];
  }

  bool IsUsed(size_t index) const {
    return std::ranges::count(layout_.columns, index) != 0 || index == layout_.direction_column ||
           (index == 2 && layout_.has_dictionaries);
  }

  // Remarks above the table are not counted, unless they could be rows of it.
  void NoteComment() {
    const bool is_row = row_.filled() >= layout_.width && row_.cells[0].size() > 1 &&
                        !absl::ascii_isspace(row_.cells[0][1]) && row_.cells[0][1] != '#' &&
                        row_.filled() <= layout_.width + 1;
    if (is_row || !layout_.header.empty() || row_.line > layout_.first_line) {
      comments_.Add(row_.line);
    }
  }

  bool ReadRow() {
    if (row_.cells.size() < layout_.width) {
      return reading_.Fail("the row has " + CountOf(row_.cells.size(), "cell") + ", and needs " +
                           std::to_string(layout_.width));
    }
    if (Cell(kSource).empty()) return reading_.Fail("the row has no source");
    if (Cell(kTarget).empty()) return reading_.Fail("the row has no target");
    if (IsHeaderAgain()) headers_.Add(row_.line);
    ImportedEdge edge = {.from = import_.NodeOfCell(Cell(kSource), layout_.groups[0])};
    if (!ReadTarget(edge) || (!Cell(kWeight).empty() && !ReadWeight(Cell(kWeight), edge))) {
      return false;
    }
    if (!Cell(kLabel).empty()) edge.label = import_.LabelOfCell(Cell(kLabel));
    if (layout_.direction_column != kNoColumn && !ReadDirection(edge)) return false;
    if (layout_.has_dictionaries && row_.filled() > 2 && !ReadDictionary(edge)) return false;
    import_.AddEdge(edge);
    WeighDoubts(edge);
    for (size_t index = first_unused_; index < row_.cells.size(); ++index) {
      if (row_.cells[index].empty() || IsUsed(index)) continue;
      const size_t place = std::min(index, first_unused_ + kMostColumnsNamed);
      if (place >= unused_.size()) unused_.resize(place + 1);
      unused_[place].Add(row_.line);
    }
    return true;
  }

  // The two sides of a bipartite graph are each numbered from 1.
  bool ReadTarget(ImportedEdge& edge) {
    if (!layout_.bipartite) {
      edge.to = import_.NodeOfCell(Cell(kTarget), layout_.groups[1]);
      return true;
    }
    const int64_t number = NaturalFromText(Cell(kTarget)).value_or(0);
    if (number == 0) return reading_.Fail("in a file marked bip, nodes are numbered from 1");
    edge.to = import_.Node(Term::Small(-number));
    return true;
  }

  // As where two files were joined.
  bool IsHeaderAgain() const {
    return !layout_.header.empty() && row_.cells[0] == layout_.header[0] &&
           std::equal(layout_.header.begin(), layout_.header.end(), row_.cells.begin());
  }

  bool ReadWeight(std::string_view cell, ImportedEdge& edge) {
    if (table::HasApostrophe(cell, false)) {
      edge.weight = String(import_.heap(), cell.substr(1));
      return true;
    }
    const absl::StatusOr<Term> number = weights_.Read(import_.heap(), cell, records_);
    if (!number.ok()) return reading_.Check(number.status(), row_.line);
    if (*number) {
      edge.weight = *number;
      has_numbers_ = true;
    } else if (const auto other = holds_any_value_ ? std::nullopt : import_.values().Number(cell)) {
      edge.weight = *other;
    } else {
      edge.weight = String(import_.heap(), cell);
      text_values_.Add(row_.line);
    }
    return true;
  }

  bool ReadDirection(ImportedEdge& edge) {
    const std::string_view cell = row_.cells[layout_.direction_column];
    const std::optional<bool> undirected = SaysUndirected(cell);
    edge.undirected = undirected == true;
    return undirected || cell.empty() || IsHeaderAgain() ||
           reading_.Fail(reading_.Quote(cell) + " is neither directed nor undirected");
  }

  bool ReadDictionary(ImportedEdge& edge) {
    const auto apply = [&](std::string_view key, std::string_view value) {
      import_.Apply(import_.AttributeNamed(key), value, edge);
    };
    return ReadPythonDictionary(row_.cells[2], apply) ||
           reading_.Fail(reading_.Quote(row_.cells[2]) + " is not a dictionary of attributes");
  }

  // The names in a header would not come again. Counts would fit the rest of the file.
  void WeighDoubts(const ImportedEdge& edge) {
    if (rows_++ == 0) {
      first_ends_ = {edge.from, edge.to};
      if (!layout_.header.empty() || import_.options().table.header) return;
      stated_nodes_ = NaturalFromText(Cell(kSource)).value_or(-1);
      stated_edges_ = NaturalFromText(row_.cells[row_.filled() - 1]).value_or(-1);
    } else if (in_doubt_) {
      in_doubt_ = std::ranges::none_of(
          first_ends_, [&](uint32_t end) { return end == edge.from || end == edge.to; });
    }
  }

  void Warn() {
    if (in_doubt_) {
      reading_.Warn(layout_.first_line,
                    "the first row might be a header, and was read as an edge; say which with "
                    "INPUT-GRAPH-WITH [HEADER,TRUE] or [HEADER,FALSE]");
    }
    if (rows_ > 2 && stated_edges_ == rows_ - 1 &&
        stated_nodes_ + 2 >= static_cast<int64_t>(import_.node_count())) {
      reading_.Warn(layout_.first_line,
                    "the first row might count the nodes and edges, and was read as an edge; say "
                    "which with INPUT-GRAPH-WITH [HEADER,TRUE] or [HEADER,FALSE]");
    }
    if (layout_.bipartite) {
      reading_.Warn(0, "the graph is bipartite, so the nodes of its second column are -1, -2, …");
    }
    for (size_t index = 0; index < unused_.size(); ++index) {
      if (unused_[index].count != 0) WarnOfColumn(index);
    }
    if (!holds_any_value_ || has_numbers_) {
      reading_.Warn(text_values_, "kept as a string, not being a number", "value");
    }
    reading_.Warn(comments_, "left out as a comment, for starting with #", "row");
    reading_.Warn(headers_, "read as an edge, though it repeats the header", "row");
  }

  void WarnOfColumn(size_t index) {
    std::string message = "left out column " + std::to_string(index + 1);
    if (index == first_unused_ + kMostColumnsNamed) {
      message += " and those after it";
    } else if (index < layout_.header.size() && !layout_.header[index].empty()) {
      message += " (" + reading_.Quote(layout_.header[index]) + ")";
    }
    message += index == layout_.row_numbers ? " of row numbers, with " : ", with ";
    message += CountOf(unused_[index].count, "value");
    if (layout_.header.empty() && index == 2 && layout_.columns[kWeight] == kNoColumn) {
      message += "; INPUT-GRAPH-WITH [WEIGHT,3] or [LABEL,3] keeps it";
    }
    const bool beyond = !layout_.header.empty() && index >= layout_.header.size();
    reading_.Warn(beyond ? unused_[index].line : 0, message);
  }

  Import& import_;
  Reading& reading_;
  const EdgeLayout& layout_;
  table::RecordReader records_;
  table::Record row_;
  NumberColumn weights_;
  bool holds_any_value_;  // whether the column of weights is headed "value"
  bool has_numbers_ = false;
  bool in_doubt_;
  std::array<uint32_t, 2> first_ends_{};
  int64_t rows_ = 0, stated_nodes_ = -1, stated_edges_ = -1;
  LineTally text_values_, comments_, headers_;
  size_t first_unused_ = 0;
  std::vector<LineTally> unused_;  // by column
};

}  // namespace

bool ReadEdgeList(Import& import, TextStream& text) {
  Reading& reading = import.reading();
  if (!table::PeekSample(text, import.options().table)) return reading.Check(text.status());
  const std::optional<EdgeLayout> layout =
      FindEdgeLayout(reading, text.WholeLines(), import.options());
  return layout && EdgeListReader(import, text, *layout).Read();
}

}  // namespace lnf::graph
