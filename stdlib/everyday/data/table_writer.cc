// WRITE-TABLE, which takes its rows as they come.
#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "runtime/system/whole_file.h"
#include "stdlib/core/action.h"
#include "stdlib/core/show.h"
#include "stdlib/everyday/collections/dictionary.h"
#include "stdlib/everyday/data/data.h"
#include "stdlib/everyday/data/tables.h"
#include "stdlib/files/table/cells.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

bool IsAtom(Term term) { return term.IsSymbol() || term.IsString() || term.IsNumber(); }

std::vector<Term> ItemsOf(Term list) {
  std::vector<Term> items;
  for (; list.IsPair(); list = Follow(list.tl())) items.push_back(Follow(list.hd()));
  return items;
}

class TableWriter {
 public:
  TableWriter(ActionCall& call, std::string path)
      : call_(call), heap_(call.heap()), path_(std::move(path)) {
    const bool tabs =
        absl::EndsWithIgnoreCase(path_, ".tsv") || absl::EndsWithIgnoreCase(path_, ".tab");
    separator_ = tabs ? '\t' : ',';
  }

  absl::Status Configure(Term options) {
    const absl::StatusOr<Term> normal =
        call_.Reduce(Call(heap_, Atom(known::kCanonical), {options}));
    if (!normal.ok()) return normal.status();
    const std::string fault =
        ForEachOption(heap_, *normal, "COLUMNS, HEADER, SEPARATOR",
                      [this](std::string_view name, Term value) { return Set(name, value); });
    return fault.empty() ? absl::OkStatus() : call_.Error(fault);
  }

  absl::Status Write(Term list) {
    constexpr size_t kRowsPerCheck = 256;
    Root rows = heap_.Keep(list);
    auto file = WholeFile::Create(path_, call_.stop_check());
    if (!file.ok()) return file.status();
    file_ = *std::move(file);
    if (columns_) WriteHeader();
    while (!file_->failed()) {
      const absl::StatusOr<Term> rest = call_.Reduce(*rows);
      if (!rest.ok()) return rest.status();
      if (*rest == kNil) break;
      if (!rest->IsPair()) return call_.Error(ShowTerm(heap_, *rest) + " is not a list of rows");
      rows.Set(rest->tl());
      absl::Status status = WriteRow(rest->hd());
      if (status.ok() && row_number_ % kRowsPerCheck == 0) status = call_.CheckLimits();
      if (!status.ok()) return status;
    }
    return file_->Commit();
  }

 private:
  const char* Set(std::string_view name, Term value) {
    if (name == "HEADER") {
      has_header_ = value == kTrue;
      return value == kTrue || value == kFalse ? nullptr : "TRUE or FALSE";
    }
    if (name == "SEPARATOR") {
      const std::string_view text = value.IsString() ? value.string() : "";
      if (text != "," && text != ";" && text != "\t") return R"(",", ";" or "\t")";
      separator_ = text[0];
      return nullptr;
    }
    if (name != "COLUMNS") return "";
    if (!value.IsPair()) return "a list of one or more keys";
    columns_ = heap_.Keep(Construct(heap_, known::kTuple, ItemsOf(value)));
    chosen_columns_ = true;
    return nullptr;
  }

  absl::Status WriteRow(Term unreduced) {
    ++row_number_;
    const absl::StatusOr<Term> row = call_.Reduce(unreduced);
    if (!row.ok()) return row.status();
    const std::optional<Dictionary> dictionary = Dictionary::Of(*row);
    if (!dictionary) return WriteList(*row);
    if (!columns_) {
      std::vector<Term> keys;
      dictionary->ForEach([&keys](Term key, Term) { keys.push_back(key); });
      if (keys.empty()) return Refuse("has no keys to make the columns of");
      columns_ = heap_.Keep(Construct(heap_, known::kTuple, keys));
      WriteHeader();
    }
    std::vector<Term> cells;
    size_t found = 0;
    for (const Term key : Arguments(*columns_)) {
      const Term cell = dictionary->Find(heap_, key);
      found += cell ? 1 : 0;
      cells.push_back(cell ? Follow(cell) : heap_.symbols().Constructor(kMissing));
    }
    if (found < dictionary->size() && !chosen_columns_) {
      return Refuse(
          "has a key that the first row lacks; list the keys in the option COLUMNS of "
          "WRITE-TABLE-WITH");
    }
    if (!std::ranges::all_of(cells, IsAtom)) return WriteList(List(heap_, cells));
    WriteCells(cells);
    return absl::OkStatus();
  }

  absl::Status WriteList(Term row) {
    const absl::StatusOr<Term> cells = call_.Reduce(Call(heap_, Atom(known::kCanonical), {row}));
    if (!cells.ok()) return cells.status();
    Term end = *cells;
    while (end.IsPair()) end = end.tl();
    if (end != kNil) {
      return Refuse("is " + ShowTerm(heap_, *cells) + ", which is neither a dictionary nor a list");
    }
    WriteCells(ItemsOf(*cells));
    return absl::OkStatus();
  }

  void WriteHeader() {
    if (has_header_) WriteCells(Arguments(*columns_));
  }

  void WriteCells(Terms cells) {
    for (size_t i = 0; i < cells.size(); ++i) {
      if (i > 0) file_->Append({&separator_, 1});
      if (!IsAbsent(heap_, cells[i])) file_->Append(table::FormatCell(heap_, cells[i]));
    }
    file_->Append("\n");
  }

  absl::Status Refuse(const std::string& fault) const {
    return call_.Error("row " + std::to_string(row_number_) + " " + fault);
  }

  ActionCall& call_;
  Heap& heap_;
  std::string path_;
  char separator_;
  bool has_header_ = true;
  Root columns_;  // a TUPLE of keys, once they are known
  bool chosen_columns_ = false;
  std::unique_ptr<WholeFile> file_;
  size_t row_number_ = 0;
};

// The path and the rows are the last two arguments, and any options come before them.
absl::Status WriteTable(ActionCall& call) {
  const size_t rows = call.size() - 1;
  absl::StatusOr<std::string> path = call.PathToWrite(rows - 1);
  if (!path.ok()) return path.status();
  TableWriter writer(call, *std::move(path));
  const absl::Status status = rows > 1 ? writer.Configure(call[0]) : absl::OkStatus();
  return status.ok() ? writer.Write(call.Take(rows)) : status;
}

constexpr Action kWriteTable = {WriteTable};

constexpr Functor kFunctors[] = {
    {.name = "WRITE-TABLE",
     .library = kData,
     .rules = "WRITE-TABLE path rows writes a CSV file, or a TSV file if the path ends in .tsv.\n"
              "A row is a dictionary, whose keys are the headings, or a list of cells",
     .needs = {kLazy, kLazy},
     .fire = MakeAction,
     .data = &kWriteTable},
    {.name = "WRITE-TABLE-WITH",
     .library = kData,
     .rules =
         "WRITE-TABLE-WITH options path rows is WRITE-TABLE, with a list of [name,value] that\n"
         "settles COLUMNS, HEADER or SEPARATOR",
     .needs = {kLazy, kLazy, kLazy},
     .fire = MakeAction,
     .data = &kWriteTable},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family TableWritingFunctors() { return everyday::kFunctors; }
}  // namespace lnf
