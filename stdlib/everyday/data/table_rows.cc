// A table as a lazy list of dictionaries.
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "stdlib/core/input.h"
#include "stdlib/everyday/collections/dictionary.h"
#include "stdlib/everyday/data/data.h"
#include "stdlib/everyday/data/tables.h"
#include "stdlib/files/table/table_reader.h"
#include "stdlib/stdlib.h"

namespace lnf::everyday {
namespace {

constexpr size_t kRowsAtOnce = 32;

class TableRows final : public Foreign {
 public:
  // `call` is the call of the public functor, for messages.
  TableRows(std::unique_ptr<table::TableReader> reader, Term call, Term missing)
      : reader_(std::move(reader)), call_(call), missing_(missing) {}

  Term call() const { return call_; }
  bool ended() const { return reader_ == nullptr; }
  // Once ended(): why, unless it was the end of the file.
  const std::string& failure() const { return failure_; }

  // The same until Skip(). Null once ended(), or if the machine has to stop.
  Term Row(Machine& machine) {
    if (ended()) return {};
    Touch();
    if (!has_row_) {
      const absl::StatusOr<bool> found = reader_->Next();
      has_row_ = found.value_or(false);
      for (const std::string& warning : reader_->TakeWarnings()) machine.host().warn(warning);
      if (!has_row_) return End(found.status());
    }
    if (!pattern_ && !MakePattern(machine)) return {};
    cells_.resize(reader_->width());
    for (size_t column = 0; column < cells_.size(); ++column) {
      const absl::StatusOr<Term> cell = reader_->Value(column);
      if (!cell.ok()) return End(cell.status());
      cells_[column] = *cell ? *cell : missing_;
    }
    return Dictionary::Of(pattern_)->Filled(machine.heap(), cells_).term();
  }
  void Skip() { has_row_ = false; }

  void Trace(Tracer& tracer) override {
    tracer.Visit(call_);
    tracer.Visit(pattern_);
  }
  // An open file counts as large, so that forgotten ones are collected before descriptors run out.
  size_t Bytes() const override {
    return sizeof(*this) + (ended() ? 0 : reader_->Bytes() + (1 << 20));
  }

 private:
  bool MakePattern(Machine& machine) {
    const std::vector<std::string>& header = reader_->header();
    std::vector<Term> keys;
    for (size_t i = 0; i < reader_->width(); ++i) {
      keys.push_back(header.empty() ? Term::Small(static_cast<int64_t>(i) + 1)
                                    : String(machine.heap(), header[i]));
    }
    const std::optional<Dictionary> pattern = Dictionary::Pattern(machine, keys);
    if (pattern) pattern_ = pattern->term();
    return pattern.has_value();
  }

  Term End(const absl::Status& status) {
    if (absl::IsCancelled(status)) return {};
    failure_ = std::string(status.message());
    reader_.reset();
    return {};
  }

  std::unique_ptr<table::TableReader> reader_;
  Term call_, missing_, pattern_;
  bool has_row_ = false;
  std::vector<Term> cells_;  // not kept between steps
  std::string failure_;
};

// The path is the last argument, and any options come before it.
Term ReadTable(Redex& r) {
  Heap& heap = r.heap();
  const Term path = r.arguments().back();
  if (!path.IsString()) return r.Stuck(kNeedsPath);
  table::TableOptions options;
  if (r.arguments().size() > 1) {
    const std::string fault = SetReadingOptions(heap, r[0], options);
    if (!fault.empty()) return r.Stuck(fault);
  }
  auto reader = OpenTable(r.machine(), path.string(), std::move(options));
  if (!reader.ok()) return r.Stuck(std::string(reader.status().message()));
  const TableRows* rows =
      heap.Make<TableRows>(*std::move(reader), Call(heap, r.self(), r.arguments()),
                           heap.symbols().Constructor(kMissing));
  return r.Call(r.Sibling("%ROWS"), {ListPosition::Start(heap, rows->term()).term()});
}

Term LaterRows(Redex& r) {
  ListPosition position(r[0]);
  TableRows& rows = *As<TableRows>(position.source());
  const Term list =
      position.Read(r, kRowsAtOnce, [&] { return rows.Row(r.machine()); }, [&] { rows.Skip(); });
  if (list) return list;
  if (!rows.ended()) return Redex::Again();
  if (rows.failure().empty()) return kNil;
  return position.Failure(
      r, Stuck(r.heap(), Head(rows.call()), Arguments(rows.call()), rows.failure()));
}

Term SpellLaterRows(Heap& heap, Terms arguments) {
  const ListPosition position(arguments[0]);
  // The printer may reduce what it is given, and the call that is kept has to stay one.
  const Term call = As<TableRows>(position.source())->call();
  return position.Spelling(heap, Call(heap, Head(call), Arguments(call)));
}

constexpr Functor kFunctors[] = {
    {.name = "READ-TABLE",
     .library = kData,
     .rules = "READ-TABLE path → the rows of a CSV or TSV file, lazily, each a dictionary from\n"
              "heading to cell. A cell is a number or a string, or MISSING if it is empty",
     .needs = {kReduced},
     .fire = ReadTable},
    {.name = "READ-TABLE-WITH",
     .library = kData,
     .rules = "READ-TABLE-WITH options path → READ-TABLE path, with a list of [name,value] that\n"
              "settles HEADER, SEPARATOR, DECIMAL, SKIP, COMMENTS or ENCODING",
     .needs = {kCanonical, kReduced},
     .fire = ReadTable},
    {.name = "%ROWS",
     .library = kData,
     .needs = {kReduced},
     .fire = LaterRows,
     .spell = SpellLaterRows},
};

}  // namespace
}  // namespace lnf::everyday

namespace lnf {
Family TableReadingFunctors() { return everyday::kFunctors; }
}  // namespace lnf
