// Reads the rows of an edge list into a graph.
#include <algorithm>

#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "runtime/text.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/files/table/records.h"
#include "stdlib/files/table_layout.h"
#include "stdlib/graph/builder.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

// How often something happened, and where first.
struct Tally {
  void Add(size_t at) {
    if (count++ == 0) line = at;
  }

  size_t count = 0, line = 0;
};

class EdgeListReader {
 public:
  EdgeListReader(Reading& reading, std::string_view text, const TableOptions& options,
                 const TableLayout& layout)
      : reading_(reading),
        heap_(reading.machine.heap()),
        text_(text),
        options_(options),
        layout_(layout),
        builder_(reading.machine, text.size(), std::min<size_t>(text.size() / 8, 1 << 30)),
        records_(heap_, text, {layout.separator}),
        decimal_mark_(options.decimal_mark),
        in_doubt_(layout.header_in_doubt) {}

  std::optional<Graph> Read() {
    while (!builder_.stopped() && records_.Next(row_)) {
      if (row_.line < layout_.first_line) continue;
      if (!row_.is_comment) {
        if (!ReadRow()) return std::nullopt;
      } else if (layout_.separator != kBlanks && row_.filled() == layout_.width &&
                 !row_.cells[0].starts_with("# ")) {
        comments_.Add(row_.line);
      }
    }
    if (records_.unclosed_line() != 0) {
      return reading_.Fail(records_.unclosed_line(), "a quote opens here and is never closed");
    }
    numbers_ = {};
    std::optional<Graph> graph = builder_.Finish();
    if (graph) Warn();
    return graph;
  }

 private:
  bool Fail(const std::string& cause) {
    reading_.Fail(row_.line, cause);
    return false;
  }

  std::string_view Cell(Column column) const {
    return layout_.columns[column] == kNoColumn ? "" : row_.cells[layout_.columns[column]];
  }

  Term Name(std::string_view cell) {
    if (HasApostrophe(cell, true)) return CanonicalString(heap_, cell.substr(1));
    return NameFromText(heap_, cell);
  }

  // A string is made once for each name, not for each mention.
  uint32_t Node(std::string_view cell) {
    if (const Term integer = ShortInteger(cell)) return builder_.Node(integer);
    return numbers_.Of(cell, [&] { return builder_.Node(Name(cell)); });
  }

  uint32_t Label(std::string_view cell) {
    return labels_.Of(
        cell, [&] { return builder_.Label(cell.empty() ? Word(heap_, kUnlabelled) : Name(cell)); });
  }

  bool ReadRow() {
    if (row_.cells.size() < layout_.width) {
      return Fail("the row has " + Count(row_.cells.size(), "cell") + ", and needs " +
                  std::to_string(layout_.width));
    }
    if (Cell(kSource).empty()) return Fail("the row has no source");
    if (Cell(kTarget).empty()) return Fail("the row has no target");
    if (IsHeaderAgain()) headers_.Add(row_.line);
    Term value;
    if (!Cell(kWeight).empty() && !(value = Value(Cell(kWeight)))) return false;
    const uint32_t from = Node(Cell(kSource)), to = Node(Cell(kTarget));
    const uint32_t label = Label(Cell(kLabel));
    builder_.AddEdge(from, label, to, value);
    if (options_.undirected) builder_.AddEdge(to, label, from, value);
    // The names in a header would not come again.
    if (row_.line == layout_.first_line) {
      first_ends_ = {from, to};
    } else if (in_doubt_) {
      in_doubt_ =
          std::ranges::none_of(first_ends_, [&](uint32_t end) { return end == from || end == to; });
    }
    for (size_t index = 0; index < row_.cells.size(); ++index) {
      if (row_.cells[index].empty() || std::ranges::count(layout_.columns, index) != 0) continue;
      if (index >= unused_.size()) unused_.resize(index + 1);
      unused_[index].Add(row_.line);
    }
    return true;
  }

  // As where two files were joined.
  bool IsHeaderAgain() const {
    return !layout_.header.empty() && row_.cells[0] == layout_.header[0] &&
           std::equal(layout_.header.begin(), layout_.header.end(), row_.cells.begin());
  }

  // Null after a failure.
  Term Value(std::string_view cell) {
    if (const Term integer = ShortInteger(cell)) {
      ++numeric_values_;
      return integer;
    }
    const bool may_be_grouped = decimal_mark_ != '.' && cell.size() > 4 && cell.end()[-4] == '.';
    if (const std::optional<double> decimal = PlainDecimal(cell); decimal && !may_be_grouped) {
      ++numeric_values_;
      return Float(heap_, *decimal);
    }
    if (HasApostrophe(cell, false)) return String(heap_, cell.substr(1));
    std::optional<std::string> numeral = PlainNumeral(cell, '.');
    const std::optional<std::string> with_comma = PlainNumeral(cell, ',');
    if (numeral && with_comma && numeral != with_comma) {
      if (!decimal_mark_ && !FindDecimalMark(cell)) return {};
      if (decimal_mark_ == ',') numeral = with_comma;
    }
    if (!numeral) numeral = with_comma;
    if (!numeral && ClassifyNumeral(cell) != Numeral::kOutOfRange) {
      text_values_.Add(row_.line);
      return String(heap_, cell);
    }
    ++numeric_values_;
    const Term number = ParseNumber(heap_, numeral.value_or(""));
    if (!number) Fail("the number " + Quote(heap_, cell) + " is out of range");
    return number;
  }

  // 1,234 and 1.234 can each be read in two ways. The column's other numbers may tell which.
  bool FindDecimalMark(std::string_view cell) {
    constexpr size_t kEnoughEvidence = 1000;
    size_t points = 0, commas = 0;
    RecordSplitter records(heap_, text_, {layout_.separator});
    const size_t index = layout_.columns[kWeight];
    for (Record row; points + commas < kEnoughEvidence && records.Next(row);) {
      if (row.line < layout_.first_line || row.is_comment || index >= row.cells.size()) continue;
      const bool by_point = PlainNumeral(row.cells[index], '.').has_value();
      const bool by_comma = PlainNumeral(row.cells[index], ',').has_value();
      if (by_point != by_comma) ++(by_point ? points : commas);
    }
    const char usual = layout_.separator == ';' ? ',' : '.';
    if ((points == 0) != (commas == 0)) {
      decimal_mark_ = commas == 0 ? '.' : ',';
    } else if (cell.find(usual) != cell.npos) {
      decimal_mark_ = usual;
    } else {
      return Fail("cannot tell whether " + Quote(heap_, cell) +
                  " has a decimal mark; say which that is with INPUT-GRAPH-WITH [DECIMAL,\".\"] "
                  "or [DECIMAL,\",\"]");
    }
    return true;
  }

  void Warn() {
    if (in_doubt_) {
      reading_.Warn(layout_.first_line,
                    "the first row might be a header, and was read as an edge; say which with "
                    "INPUT-GRAPH-WITH [HEADER,TRUE] or [HEADER,FALSE]");
    }
    for (size_t index = 0; index < unused_.size(); ++index) {
      if (unused_[index].count == 0) continue;
      const std::string number = std::to_string(index + 1);
      std::string message = "left out column " + number;
      if (index < layout_.header.size() && !layout_.header[index].empty()) {
        message += " (" + Quote(heap_, layout_.header[index]) + ")";
      }
      message += index == layout_.row_numbers ? " of row numbers, with " : ", with ";
      message += Count(unused_[index].count, "value");
      if (layout_.header.empty() && index == 2 && layout_.columns[kWeight] == kNoColumn) {
        message += "; INPUT-GRAPH-WITH [WEIGHT,3] or [LABEL,3] keeps it";
      }
      const bool beyond = !layout_.header.empty() && index >= layout_.header.size();
      reading_.Warn(beyond ? unused_[index].line : 0, message);
    }
    const size_t weight = layout_.columns[kWeight];
    const bool any_kind =
        weight < layout_.header.size() && CanonicalName(layout_.header[weight]) == "VALUE";
    if (!any_kind || numeric_values_ != 0) {
      Report(text_values_, "kept as a string, not being a number: ", "value");
    }
    Report(comments_, "left out as a comment, for starting with #: ", "row");
    Report(headers_, "read as an edge, though it repeats the header: ", "row");
    reading_.WarnOfContent(builder_);
  }

  void Report(const Tally& tally, const std::string& what, std::string_view noun) {
    if (tally.count != 0) reading_.Warn(tally.line, what + Count(tally.count, noun));
  }

  Reading& reading_;
  Heap& heap_;
  std::string_view text_;
  const TableOptions& options_;
  const TableLayout& layout_;
  Builder builder_;
  RecordSplitter records_;
  Record row_;
  TextNumbering numbers_, labels_;
  std::optional<char> decimal_mark_;
  bool in_doubt_;
  std::array<uint32_t, 2> first_ends_{};
  size_t numeric_values_ = 0;
  Tally text_values_, comments_, headers_;
  std::vector<Tally> unused_;  // by column
};

}  // namespace

std::optional<Graph> ReadEdgeList(Reading& reading, std::string_view text,
                                  const TableOptions& options) {
  // The end-of-file mark of DOS.
  if (text.ends_with('\x1A')) text.remove_suffix(1);
  const std::optional<TableLayout> layout = FindLayout(reading, text, options);
  if (!layout) return std::nullopt;
  return EdgeListReader(reading, text, options, *layout).Read();
}

}  // namespace lnf::graph
