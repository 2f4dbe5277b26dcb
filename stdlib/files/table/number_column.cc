#include "stdlib/files/table/number_column.h"

#include <string>

#include "absl/strings/ascii.h"
#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "stdlib/files/table/cells.h"

namespace lnf::table {
namespace {

bool IsCode(std::string_view cell) {
  if (cell.starts_with('+')) return cell.find_first_of(".,") == cell.npos;
  if (cell.starts_with('-')) cell.remove_prefix(1);
  return cell.size() > 1 && cell[0] == '0' && absl::ascii_isdigit(cell[1]);
}

absl::Status InDoubt(const std::string& cause) {
  return absl::InvalidArgumentError(
      cause + "; say which the decimal mark is with the option [DECIMAL,\".\"] or [DECIMAL,\",\"]");
}

struct Readings {
  explicit Readings(std::string_view cell)
      : by_point(PlainNumeral(cell, '.')), by_comma(PlainNumeral(cell, ',')) {}

  const std::optional<std::string>& By(char mark) const {
    return mark == '.' ? by_point : by_comma;
  }
  // The mark that alone makes it a number, or 0.
  char OnlyMark() const {
    if (by_point.has_value() == by_comma.has_value()) return 0;
    return by_point ? '.' : ',';
  }
  // Groups of digits with no fraction may be a code.
  bool Tells(NumberColumn::Holds holds) const {
    return OnlyMark() != 0 && (holds == NumberColumn::Holds::kNumbers ||
                               By(OnlyMark())->find('.') != std::string::npos);
  }

  std::optional<std::string> by_point, by_comma;
};

}  // namespace

UsualMark UsualDecimalMark(RecordSplitter rows) {
  constexpr size_t kEnoughCells = 2000;
  bool points = false, commas = false, both = false;
  size_t cells = 0;
  for (Record row; cells < kEnoughCells && rows.Next(row); cells += row.cells.size()) {
    for (const std::string_view cell : row.cells) {
      if (row.is_comment || cell.find_first_of(".,") == cell.npos) continue;
      const Readings readings(cell);
      if (!readings.Tells(NumberColumn::Holds::kAnything)) continue;
      (readings.OnlyMark() == '.' ? points : commas) = true;
      both |= cell.find('.') != cell.npos && cell.find(',') != cell.npos;
    }
  }
  return {(points != commas ? commas : rows.separator() == ';') ? ',' : '.',
          both && points != commas};
}

absl::StatusOr<Term> NumberColumn::Read(Heap& heap, std::string_view cell,
                                        const RecordReader& records) {
  if (const Term integer = ShortInteger(cell)) return integer;
  if (cell.empty() || absl::ascii_isalpha(cell[0])) return Term();
  if (holds_ == Holds::kAnything && IsCode(cell)) return Term();
  const bool may_be_grouped = cell.size() > 4 && cell.end()[-4] == '.';
  if (!may_be_grouped || mark_ == '.') {
    if (const std::optional<double> decimal = PlainDecimal(cell); decimal && NoteMark('.')) {
      return Float(heap, *decimal);
    }
  }
  const Readings readings(cell);
  char mark = mark_.value_or(usual_.sign);
  if (readings.Tells(holds_)) {
    mark = readings.OnlyMark();
    if (!NoteMark(mark)) {
      return InDoubt(QuotedText(heap, cell) + " casts doubt on how the numbers above it were read");
    }
  } else if (readings.OnlyMark() == 0 && readings.by_point != readings.by_comma && !mark_) {
    if (!ChooseMark(cell, records)) {
      return InDoubt("cannot tell whether " + QuotedText(heap, cell) + " has a decimal mark");
    }
    mark = *mark_;
  }
  const std::optional<std::string>& numeral = readings.By(mark);
  const Term number = ParseNumber(heap, numeral.value_or(""));
  if (number || holds_ == Holds::kAnything) return number;
  if (!numeral && ClassifyNumeral(cell) != Numeral::kOutOfRange) return Term();
  return absl::InvalidArgumentError("the number " + QuotedText(heap, cell) + " is out of range");
}

// False if it goes against the mark that was assumed.
bool NumberColumn::NoteMark(char mark) {
  (mark == '.' ? saw_point_ : saw_comma_) = true;
  return !assumed_ || mark == mark_;
}

bool NumberColumn::ChooseMark(std::string_view cell, const RecordReader& records) {
  constexpr size_t kEnoughEvidence = 1000;
  RecordSplitter ahead = records.Ahead();
  size_t evidence = 0;
  for (Record row; evidence < kEnoughEvidence && ahead.Next(row);) {
    if (row.is_comment || index_ >= row.cells.size()) continue;
    if (const Readings readings(row.cells[index_]); readings.Tells(holds_)) {
      NoteMark(readings.OnlyMark());
      ++evidence;
    }
  }
  if (saw_point_ != saw_comma_) {
    mark_ = saw_point_ ? '.' : ',';
  } else if (usual_.is_seen || cell.find(usual_.sign) != cell.npos) {
    mark_ = usual_.sign;
    assumed_ = !saw_point_;
  }
  return mark_.has_value();
}

}  // namespace lnf::table
