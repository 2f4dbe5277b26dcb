// The flag in a structure's header says that its entry is good: backtracking takes the flag away
// before it unbinds anything within. Compaction forgets all entries.
#include <algorithm>

#include "stdlib/logic/store/store.h"

namespace lnf::logic {

Term Store::FindTwin(Word structure) const {
  if (twins_ == nullptr) return {};
  const auto found = twins_->numbers.find(CellOf(structure));
  return found == twins_->numbers.end() ? Term() : Follow(twins_->terms[found->second]);
}

void Store::AddTwins(const Twins& twins) {
  if (twins_ == nullptr) twins_ = std::make_unique<TwinIndex>();
  for (const auto& [structure, term] : twins) {
    if (const auto found = twins_->numbers.find(CellOf(structure));
        found != twins_->numbers.end()) {
      twins_->terms.Set(found->second, term);
    } else {
      twins_->terms.push_back(term);
      twins_->numbers[CellOf(structure)] = twins_->terms.size() - 1;
    }
  }
  if (!choices_.empty()) KeepAcrossChoice(twins);
  for (const auto& [structure, term] : twins) {
    const Word header = *Fields(structure);
    if ((header & kTwinned) == 0) Set(CellOf(structure), header | kHeaderFlags);
  }
}

// Whether a short walk shows that it is ground.
bool Store::IsShallowlyGround(Word structure) const {
  constexpr size_t kMostParts = 256;
  std::vector<Word> parts = {structure};
  for (size_t next = 0; next < parts.size() && next < kMostParts; ++next) {
    const Word* fields = &cells_[IsNode(parts[next]) ? PlaceOf(parts[next]) : CellOf(parts[next])];
    const Cell first = IsNode(parts[next]) ? kFunctionField : 1;
    for (Cell i = first; (fields[0] & kGround) == 0 && i <= SizeOf(fields[0]); ++i) {
      const Word field = View(fields[i]);
      if (IsVariable(field)) return false;
      if (IsStructure(field) || IsNode(field)) parts.push_back(field);
    }
  }
  return parts.size() <= kMostParts;
}

// Flags those that were ground at the newest choice point as if that had been done before it. Else
// each of its alternatives would make their terms again.
void Store::KeepAcrossChoice(const Twins& twins) {
  constexpr size_t kChangesPerTwin = 32;
  Moment& moment = choices_.back().moment;
  const size_t end = trail_.size();
  if (end - moment.trail > kChangesPerTwin * twins.size()) return;
  for (size_t i = end; i-- > moment.trail;) Swap(trail_[i]);
  size_t count = 0;
  for (const auto& [structure, term] : twins) {
    if (CellOf(structure) >= moment.top || !IsShallowlyGround(structure)) continue;
    trail_.Push({CellOf(structure), *Fields(structure)});
    *Fields(structure) |= kHeaderFlags;
    ++count;
  }
  for (size_t i = moment.trail; i < end; ++i) Swap(trail_[i]);
  std::rotate(trail_.begin() + moment.trail, trail_.begin() + end, trail_.end());
  moment.trail += count;
}

}  // namespace lnf::logic
