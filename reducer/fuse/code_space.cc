#include "reducer/fuse/code_space.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>

namespace lnf::fuse {
namespace {

constexpr uintptr_t kPage = 4096;

void* Map(size_t bytes, int protection) {
  void* memory =
      mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return memory == MAP_FAILED ? nullptr : memory;
}

uint8_t* Writable(Code code) { return const_cast<uint8_t*>(code); }

}  // namespace

bool CodeSpace::IsAvailable() {
#ifdef __x86_64__
  void* page = Map(kPage, PROT_READ | PROT_WRITE);
  if (page == nullptr) return false;
  const bool granted = mprotect(page, kPage, PROT_READ | PROT_EXEC) == 0;
  munmap(page, kPage);
  return granted;
#else
  return false;
#endif
}

std::shared_ptr<CodeSpace> CodeSpace::Create() {
  if (!IsAvailable()) return nullptr;
  std::shared_ptr<CodeSpace> space(new CodeSpace());
  space->code_ = static_cast<uint8_t*>(Map(kSlices * kSliceBytes, PROT_NONE));
  space->context_ = static_cast<Context*>(Map(sizeof(Context), PROT_READ | PROT_WRITE));
  if (space->code_ == nullptr || space->context_ == nullptr) return nullptr;
  Write(space->code_, AssembleStubs(space->code_, space->stubs_), {}, nullptr);
  return space;
}

CodeSpace::~CodeSpace() {
  if (code_ != nullptr) munmap(code_, kSlices * kSliceBytes);
  if (context_ != nullptr) munmap(context_, sizeof(Context));
}

Code CodeSpace::TakeSlice(Unit* unit) {
  auto* const free = std::find(slices_.begin() + 1, slices_.end(), nullptr);
  if (free == slices_.end()) return nullptr;
  *free = unit;
  return code_ + (free - slices_.begin()) * kSliceBytes;
}

void CodeSpace::FreeSlice(Code slice) {
  mprotect(Writable(slice), kSliceBytes, PROT_NONE);
  madvise(Writable(slice), kSliceBytes, MADV_DONTNEED);
  slices_[(slice - code_) / kSliceBytes] = nullptr;
}

void CodeSpace::Write(Code to, std::span<const uint8_t> bytes, std::span<const Code> callers,
                      Code target) {
  Code first = to;
  for (const Code caller : callers) first = std::min(first, caller - sizeof(int32_t));
  first -= std::bit_cast<uintptr_t>(first) % kPage;
  const size_t length = static_cast<size_t>(to - first) + bytes.size();
  if (mprotect(Writable(first), length, PROT_READ | PROT_WRITE) != 0) {
    throw OutOfMemory("the system has no memory for native code");
  }
  std::ranges::copy(bytes, Writable(to));
  for (const Code caller : callers) {
    const auto distance = static_cast<int32_t>(target - caller);
    std::memcpy(Writable(caller) - sizeof(distance), &distance, sizeof(distance));
  }
  // The system granted this before, and no mapping has to be split for it.
  mprotect(Writable(first), length, PROT_READ | PROT_EXEC);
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
  context_->sites[site] = stubs_.without_code;
  return site;
}

void CodeSpace::FreeSite(uint32_t site) noexcept { free_sites_.push_back(site); }

}  // namespace lnf::fuse
