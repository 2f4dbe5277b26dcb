#include "runtime/memory/old_space.h"

#include <sys/mman.h>

#include <algorithm>
#include <utility>

#include "runtime/out_of_memory.h"

namespace lnf {
namespace {

Memory Checked(void* memory) {
  if (memory == nullptr) throw OutOfMemory("the system has no more memory");
  return Memory(static_cast<Term*>(memory));
}

}  // namespace

void FreeMemory::operator()(Term* words) const {
  if (mapped_bytes == 0) return std::free(words);
  munmap(words, mapped_bytes);
}

// An aligned malloc would keep twice the addresses, which count against a limit of the process.
Memory AllocateHugePages(size_t bytes) {
  constexpr size_t kAlignment = OldSpace::kBlockBytes;
#ifdef __EMSCRIPTEN__
  return Checked(std::aligned_alloc(kAlignment, bytes));
#else
  void* mapping =
      mmap(nullptr, bytes + kAlignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return Checked(nullptr);
  const size_t before = -std::bit_cast<uintptr_t>(mapping) % kAlignment;
  char* const start = static_cast<char*>(mapping) + before;
  if (before != 0) munmap(mapping, before);
  munmap(start + bytes, kAlignment - before);
  madvise(start, bytes, MADV_HUGEPAGE);
  return {reinterpret_cast<Term*>(start), HugePagesDeleter(bytes)};
#endif
}

FreeMemory HugePagesDeleter([[maybe_unused]] size_t bytes) {
#ifdef __EMSCRIPTEN__
  return {};
#else
  return {bytes};
#endif
}

void OldSpace::NextBlock() {
  if (spare_.empty()) Reserve(0);
  if (!blocks_.empty()) blocks_.back().end = next_;
  blocks_.push_back({std::move(spare_.back()), nullptr});
  spare_.pop_back();
  next_ = blocks_.back().memory.get();
  limit_ = next_ + kBlockWords;
}

Node* OldSpace::AllocatePinned(size_t words) {
  const size_t bytes = (words + 1) * sizeof(Term);
  pinned_.push_back({Checked(std::malloc(bytes)), bytes});
  pinned_bytes_ += bytes;
  Node* node = reinterpret_cast<Node*>(pinned_.back().memory.get() + 1);
  MarkOf(node) = 0;
  node->header = Node::kPinned;
  return node;
}

void OldSpace::Reserve(size_t bytes) {
  const size_t count = bytes / ((kBlockWords - kLargeWords) * sizeof(Term)) + 1;
  const size_t total = blocks_.size() + std::max(count, spare_.size());
  if (total > std::min({blocks_.capacity(), former_.capacity(), spare_.capacity()})) {
    blocks_.reserve(2 * total);
    former_.reserve(2 * total);
    spare_.reserve(2 * total);
  }
  while (spare_.size() < count) spare_.insert(spare_.begin(), AllocateHugePages(kBlockBytes));
}

void OldSpace::BeginMajor() {
  blocks_.swap(former_);
  next_ = limit_ = nullptr;
}

void OldSpace::EndMajor(size_t spare_bytes) {
  for (Block& block : former_) spare_.push_back(std::move(block.memory));
  former_.clear();
  const size_t keep = std::min(spare_.size(), spare_bytes / kBlockBytes + 1);
  spare_.erase(spare_.begin(), spare_.end() - static_cast<ptrdiff_t>(keep));
  std::erase_if(pinned_, [this](const Pinned& pinned) {
    if (std::exchange(*pinned.memory, Term())) return false;
    pinned_bytes_ -= pinned.bytes;
    return true;
  });
}

}  // namespace lnf
