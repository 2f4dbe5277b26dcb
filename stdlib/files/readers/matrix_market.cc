// Matrix Market: an entry in row i and column j is an edge from i to j.
#include <string>

#include "absl/strings/str_cat.h"
#include "runtime/numbers/number.h"
#include "stdlib/files/readers/formats.h"
#include "stdlib/files/stream/ascii.h"
#include "stdlib/files/stream/line_reader.h"

namespace lnf::graph {
namespace {

class MatrixMarketReader {
 public:
  MatrixMarketReader(Import& import, TextStream& text)
      : import_(import), reading_(import.reading()), text_(text), lines_(text) {}

  bool Read() {
    if (!ReadBanner() || !ReadSizes()) return false;
    if (field_ != "pattern") weight_ = import_.AttributeNamed("weight");
    if (!(is_dense_ ? ReadArray() : ReadCoordinates())) return false;
    if (NextLine()) return reading_.Fail("there are more entries than the file declares");
    return reading_.Check(text_.status());
  }

 private:
  bool NextLine() {
    while (lines_.Next(line_)) {
      reading_.line = lines_.number();
      while (!line_.empty() && IsBlank(line_[0])) line_.remove_prefix(1);
      if (!line_.empty() && line_[0] != '%') return true;
    }
    return false;
  }

  bool FailAtEnd(const std::string& cause) {
    return reading_.Check(text_.status()) && reading_.Fail(cause);
  }

  bool ReadBanner() {
    while (line_.empty() && lines_.Next(line_)) line_ = ascii::Trim(line_);
    reading_.line = lines_.number();
    const std::string banner = ascii::Lower(line_);
    std::string_view words = banner;
    words.remove_prefix(std::min(words.find_first_not_of("% "), words.size()));
    if (TakeWord(words) != "matrixmarket" || TakeWord(words) != "matrix") {
      return FailAtEnd(
          "Matrix Market starts with \"%%MatrixMarket matrix\"; [FORMAT,EDGE-LIST] reads the file "
          "as an edge list");
    }
    const std::string_view layout = TakeWord(words);
    field_ = TakeWord(words);
    const std::string_view symmetry = TakeWord(words);
    is_dense_ = layout == "array";
    is_skew_ = symmetry == "skew-symmetric";
    is_symmetric_ = symmetry == "symmetric" || symmetry == "hermitian";
    const bool has_values = field_ == "real" || field_ == "double" || field_.ends_with("integer");
    if ((is_dense_ || layout == "coordinate") &&
        (is_skew_ || is_symmetric_ || symmetry == "general" || symmetry.empty()) &&
        (has_values || field_ == "complex" || (!is_dense_ && field_ == "pattern"))) {
      return true;
    }
    return reading_.Fail("this kind of matrix is not read: " + reading_.Quote(line_));
  }

  bool ReadSizes() {
    if (!NextLine()) return FailAtEnd("the line of sizes is missing");
    for (int64_t* size : {&rows_, &columns_, &entries_}) {
      if (size == &entries_ && is_dense_) break;
      *size = NaturalFromText(TakeWord(line_)).value_or(-1);
    }
    if (rows_ < 0 || columns_ < 0 || entries_ < 0 || !TakeWord(line_).empty()) {
      return reading_.Fail(absl::StrCat("the line of sizes should give the rows",
                                        is_dense_ ? " and columns" : ", columns and entries"));
    }
    if (!import_.AddNodes(rows_)) return false;
    if (rows_ == columns_) return true;
    if (is_symmetric_ || is_skew_) return reading_.Fail("a symmetric matrix must be square");
    reading_.Warn(reading_.line,
                  "the matrix is not square, so its columns are the nodes -1, -2, …");
    return import_.AddNodes(columns_, -1);
  }

  bool ReadCoordinates() {
    for (int64_t count = 0; count < entries_; ++count) {
      if (!NextLine()) {
        return FailAtEnd(absl::StrCat("the file ends after ", count, " of ", entries_, " entries"));
      }
      const int64_t row = NaturalFromText(TakeWord(line_)).value_or(0);
      const int64_t column = NaturalFromText(TakeWord(line_)).value_or(0);
      if (row < 1 || row > rows_ || column < 1 || column > columns_) {
        return reading_.Fail(absl::StrCat("an entry needs a row from 1 to ", rows_,
                                          " and a column from 1 to ", columns_));
      }
      if (!ReadEntry(row, column)) return false;
    }
    return true;
  }

  // Column by column; of a symmetric matrix, only the lower triangle.
  bool ReadArray() {
    for (int64_t column = 1; column <= columns_; ++column) {
      for (int64_t row = is_skew_ ? column + 1 : is_symmetric_ ? column : 1; row <= rows_; ++row) {
        if (!NextLine()) return FailAtEnd("the file ends before the matrix does");
        if (!ReadEntry(row, column)) return false;
      }
    }
    return true;
  }

  bool ReadEntry(int64_t row, int64_t column) {
    // The nodes were made in order.
    ImportedEdge edge = {.from = static_cast<uint32_t>(row - 1),
                         .to = static_cast<uint32_t>(column - 1 + (rows_ == columns_ ? 0 : rows_)),
                         .undirected = is_symmetric_};
    if (field_ == "complex") {
      bool is_zero = true;
      for (int part = 0; part < 2; ++part) {
        const std::optional<Term> value = import_.values().Number(TakeWord(line_));
        if (!value) return reading_.Fail("the entry needs a real and an imaginary part");
        is_zero = is_zero && *value && Sign(*value) == 0;
      }
      if (is_dense_ && is_zero) return true;
      import_.omissions().Add("complex value");
    } else if (weight_) {
      const std::string_view text = TakeWord(line_);
      const std::optional<Term> value = import_.values().Number(text);
      if (!value) return reading_.Fail("the entry needs a number, not " + reading_.Quote(text));
      if (!TakeWord(line_).empty()) return reading_.Fail("the entry has more than one value");
      if (is_dense_ && *value && Sign(*value) == 0) return true;
      import_.Apply(*weight_, text, edge, value);
    } else if (!TakeWord(line_).empty()) {
      import_.omissions().Add("value in a pattern");
    }
    import_.AddEdge(edge);
    if (is_skew_ && row != column) {
      std::swap(edge.from, edge.to);
      if (edge.weight) edge.weight = Negate(import_.heap(), edge.weight);
      import_.AddEdge(edge);
    }
    return import_.going();
  }

  Import& import_;
  Reading& reading_;
  TextStream& text_;
  LineReader lines_;
  std::string_view line_;
  std::string field_;
  bool is_dense_ = false, is_symmetric_ = false, is_skew_ = false;
  int64_t rows_ = 0, columns_ = 0, entries_ = 0;
  std::optional<EdgeAttribute> weight_;
};

}  // namespace

bool ReadMatrixMarket(Import& import, TextStream& text) {
  return MatrixMarketReader(import, text).Read();
}

}  // namespace lnf::graph
