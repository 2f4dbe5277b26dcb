// The memory of a session's native code, and the table of its sites.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "reducer/fuse/context.h"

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

// Shared with the units, which may outlive the engine. Pages are writable only while Write() runs,
// and not executable then.
class CodeSpace {
 public:
  static constexpr size_t kSliceBytes = size_t{16} << 20;
  static constexpr size_t kSlices = 16;  // the first holds the stubs

  // Whether this is an x86-64 processor, and the system grants executable memory.
  static bool IsAvailable();
  // Null if the system refuses.
  static std::shared_ptr<CodeSpace> Create();
  CodeSpace(const CodeSpace&) = delete;
  CodeSpace& operator=(const CodeSpace&) = delete;
  ~CodeSpace();

  Context& context() const { return *context_; }
  const Stubs& stubs() const { return stubs_; }
  Code start() const { return code_; }

  // Null if all are taken.
  Code TakeSlice(Unit* unit);
  bool HasSpareSlices() const {
    return static_cast<size_t>(std::ranges::count(slices_, nullptr)) > kSlices / 2;
  }
  void FreeSlice(Code slice);
  // Null for the stubs.
  Unit* UnitAt(uintptr_t address) const {
    return slices_[(address - std::bit_cast<uintptr_t>(code_)) / kSliceBytes];
  }

  // Copies `bytes` to `to`, and makes the calls and jumps that end at `callers` lead to `target`.
  // Throws OutOfMemory, with nothing changed, if the system refuses.
  static void Write(Code to, std::span<const uint8_t> bytes, std::span<const Code> callers,
                    Code target);

  // 0 if there is none left.
  uint32_t TakeSite(const SiteOwner& owner);
  void FreeSite(uint32_t site) noexcept;
  SiteOwner& owner(uint32_t site) { return owners_[site - Context::kSymbolSites]; }

 private:
  CodeSpace() = default;

  uint8_t* code_ = nullptr;
  Context* context_ = nullptr;
  Stubs stubs_{};
  std::array<Unit*, kSlices> slices_{};
  std::vector<SiteOwner> owners_;
  std::vector<uint32_t> free_sites_;
};

// Assembles the stubs for the address `base`.
std::vector<uint8_t> AssembleStubs(Code base, Stubs& stubs);

}  // namespace lnf::fuse
