// The memory of a session's native code, and the table of its sites.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "reducer/fuse/context.h"
#include "reducer/native/code_memory.h"
#include "runtime/memory/hash_table.h"

namespace lnf::fuse {

class Unit;
struct Template;

// What the engine knows of a site, beside its entries.
struct SiteOwner {
  Unit* unit = nullptr;
  Template* shape = nullptr;
  bool packed = false;  // the closure's one field is a tuple of its captures
  std::array<uint32_t, kMaxApplied + 1> heat{};
};

// Shared with the units, which may outlive the engine.
class CodeSpace {
 public:
  static constexpr size_t kSliceBytes = size_t{16} << 20;
  static constexpr size_t kSlices = 8;  // the first holds the stubs

  CodeSpace();
  // False if the system has refused. Nothing else may be called then.
  bool ok() const { return memory_.start() != nullptr && context_.data() != nullptr; }

  Context& context() const { return *reinterpret_cast<Context*>(context_.data()); }
  Stubs& stubs() { return stubs_; }
  native::CodeMemory& memory() { return memory_; }
  Code start() const { return memory_.start(); }

  // Null if all are taken.
  Code TakeSlice(Unit* unit);
  bool HasSpareSlices() const {
    return static_cast<size_t>(std::ranges::count(slices_, nullptr)) > kSlices / 2;
  }
  void FreeSlice(Code slice);
  // Null for the stubs.
  Unit* UnitAt(uintptr_t address) const {
    return slices_[(address - std::bit_cast<uintptr_t>(start())) / kSliceBytes];
  }

  // For the verifier of stacks: the words between a return address and the next.
  HashMap<Code, size_t>& frame_sizes() { return frame_sizes_; }

  // The reference lasts until the next call.
  SymbolEntry& EntryOf(SymbolId symbol);
  void ResetSite(uint32_t site);
  // 0 if there is none left.
  uint32_t TakeSite(const SiteOwner& owner);
  void FreeSite(uint32_t site) noexcept;
  SiteOwner& owner(uint32_t site) { return owners_[site - Context::kSymbolSites]; }

 private:
  native::CodeMemory memory_;
  native::Mapping context_;
  HashMap<Code, size_t> frame_sizes_;
  std::vector<SymbolEntry> symbols_;
  Stubs stubs_{};
  std::array<Unit*, kSlices> slices_{};
  std::vector<SiteOwner> owners_;
  std::vector<uint32_t> free_sites_;
};

}  // namespace lnf::fuse
