#include "reducer/fuse/code_space.h"

#include <algorithm>

namespace lnf::fuse {

CodeSpace::CodeSpace() : memory_(kSlices * kSliceBytes), context_(sizeof(Context), true) {}

Code CodeSpace::TakeSlice(Unit* unit) {
  auto* const free = std::find(slices_.begin() + 1, slices_.end(), nullptr);
  if (free == slices_.end()) return nullptr;
  *free = unit;
  return start() + (free - slices_.begin()) * kSliceBytes;
}

void CodeSpace::FreeSlice(Code slice) {
  memory_.Release(slice, kSliceBytes);
  slices_[(slice - start()) / kSliceBytes] = nullptr;
}

SymbolEntry& CodeSpace::EntryOf(SymbolId symbol) {
  if (symbol >= symbols_.size()) {
    symbols_.resize(symbol + 1);
    context().symbols = symbols_.data();
    context().symbol_count = symbols_.size();
  }
  return symbols_[symbol];
}

void CodeSpace::ResetSite(uint32_t site) {
  for (size_t n = 0; n <= kMaxApplied; ++n) context().entries[n][site] = stubs_.without_code[n];
}

uint32_t CodeSpace::TakeSite(const SiteOwner& owner) {
  if (free_sites_.empty()) {
    if (Context::kSymbolSites + owners_.size() == Context::kSites) return 0;
    owners_.emplace_back();
    free_sites_.reserve(owners_.capacity());
    free_sites_.push_back(static_cast<uint32_t>(Context::kSymbolSites + owners_.size() - 1));
  }
  const uint32_t site = free_sites_.back();
  free_sites_.pop_back();
  this->owner(site) = owner;
  ResetSite(site);
  return site;
}

void CodeSpace::FreeSite(uint32_t site) noexcept { free_sites_.push_back(site); }

}  // namespace lnf::fuse
