#include "reducer/native/code_memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>

#include "runtime/out_of_memory.h"

#ifdef __aarch64__
#include <linux/membarrier.h>
#include <sys/syscall.h>
#endif

namespace lnf::native {
namespace {

constexpr size_t kRetargetedBytes = 4;

// Some processors do not see new code until they are told of it. On AArch64 this cleans the data
// cache and invalidates the instruction caches of all cores, and empties this core's pipeline.
void Announce([[maybe_unused]] uint8_t* from, [[maybe_unused]] uint8_t* to) {
#ifndef __wasm__
  __builtin___clear_cache(reinterpret_cast<char*>(from), reinterpret_cast<char*>(to));
#endif
}

// A session may go on in another thread, whose core must also drop what it has fetched ahead.
// Where the kernel lacks this, that is left to the core's next interrupt or system call.
void AnnounceToOtherThreads() {
#ifdef __aarch64__
  const auto barrier = [](int command) { return syscall(SYS_membarrier, command, 0, 0) == 0; };
  if (barrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE)) return;
  if (barrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE))
    barrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE);
#endif
}

}  // namespace

bool IsAvailable() {
  if (!HasAssembler()) return false;
  const Mapping page(1, true);
  return page.data() != nullptr && mprotect(page.data(), 1, PROT_READ | PROT_EXEC) == 0;
}

Mapping::Mapping(size_t bytes, bool accessible) : bytes_(bytes) {
  void* memory = mmap(nullptr, bytes, accessible ? PROT_READ | PROT_WRITE : PROT_NONE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory != MAP_FAILED) data_ = static_cast<uint8_t*>(memory);
}

Mapping::~Mapping() {
  if (data_ != nullptr) munmap(data_, bytes_);
}

void CodeMemory::Write(Code to, std::span<const uint8_t> bytes, std::span<const Code> callers,
                       Code target) {
  Code first = to;
  for (const Code caller : callers) first = std::min(first, caller - kRetargetedBytes);
  first -= std::bit_cast<uintptr_t>(first) % static_cast<uintptr_t>(getpagesize());
  const size_t length = static_cast<size_t>(to - first) + bytes.size();
  if (mprotect(Writable(first), length, PROT_READ | PROT_WRITE) != 0) {
    throw OutOfMemory("the system has no memory for native code");
  }
  Announce(Writable(to), std::ranges::copy(bytes, Writable(to)).out);
  for (const Code caller : callers) {
    Retarget(Writable(caller), target);
    Announce(Writable(caller) - kRetargetedBytes, Writable(caller));
  }
  // The system granted this before, and no mapping has to be split for it.
  mprotect(Writable(first), length, PROT_READ | PROT_EXEC);
  AnnounceToOtherThreads();
}

void CodeMemory::Release(Code from, size_t bytes) noexcept {
  mprotect(Writable(from), bytes, PROT_NONE);
  madvise(Writable(from), bytes, MADV_DONTNEED);
}

}  // namespace lnf::native
