#include "shell/journal.h"

namespace lnf {
namespace {

constexpr size_t kMostBytes = size_t{2} << 20;

// An action gives an atom or a list of them.
size_t BytesOf(Term result) {
  size_t words = 0;
  const auto add = [&](Term term) { words += term.IsNode() ? term.node()->size() + 1 : 0; };
  for (add(result); result.IsPair(); add(result = Follow(result.tl()))) add(Follow(result.hd()));
  return words * sizeof(Term);
}

}  // namespace

void Journal::Note(Heap& heap, const absl::StatusOr<Term>& outcome) {
  if (bytes_ > kMostBytes) return;
  if (!outcome.ok() || *outcome != kNil) {
    bytes_ +=
        sizeof(Record) + (outcome.ok() ? BytesOf(*outcome) : outcome.status().message().size());
    if (bytes_ > kMostBytes) return;
    records_.push_back({count_, outcome.status(), heap.Keep(outcome.value_or(kNil))});
  }
  ++count_;
}

absl::StatusOr<Term> Journal::Next() {
  Cursor& cursor = replay_.value();
  if (cursor.action == count_) return absl::CancelledError("the journal has ended");
  const uint64_t action = cursor.action++;
  if (cursor.record == records_.size() || records_[cursor.record].action != action) return kNil;
  const Record& record = records_[cursor.record++];
  if (!record.status.ok()) return record.status;
  return *record.result;
}

}  // namespace lnf
