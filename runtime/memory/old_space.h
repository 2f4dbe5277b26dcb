// The memory of the old generation: blocks that are filled in order, and pinned nodes.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

#include "runtime/term.h"

namespace lnf {

struct FreeMemory {
  void operator()(Term* words) const;

  size_t mapped_bytes = 0;  // or 0, if it is malloc's
};
using Memory = std::unique_ptr<Term, FreeMemory>;

// Untouched memory, in huge pages where the system has them. Throws OutOfMemory.
Memory AllocateHugePages(size_t bytes);
FreeMemory HugePagesDeleter(size_t bytes);

class OldSpace {
 public:
  static constexpr size_t kBlockBytes = size_t{2} << 20;
  static constexpr size_t kBlockWords = kBlockBytes / sizeof(Term);
  // A larger node is pinned, which bounds the waste at the end of a block.
  static constexpr size_t kLargeWords = kBlockWords / 16;

  struct Block {
    Memory memory;
    Term* end;  // of its nodes, once a later block is in use
  };

  bool Fits(size_t words) const { return words <= static_cast<size_t>(limit_ - next_); }
  Term* Allocate(size_t words) {
    if (!Fits(words)) NextBlock();
    next_ += words;
    return next_ - words;
  }
  // A node with the pinned flag, after a word for its mark.
  Node* AllocatePinned(size_t words);
  static uint64_t& MarkOf(Node* pinned) { return (pinned - 1)->header; }

  // Makes sure that this many bytes can be allocated without asking the system.
  void Reserve(size_t bytes);
  // Starts on empty blocks. The former ones stay readable until EndMajor().
  void BeginMajor();
  // Frees them and the unmarked pinned nodes, and keeps about `spare_bytes` for reuse.
  void EndMajor(size_t spare_bytes);

  size_t MovableBytes() const {
    return blocks_.size() * kBlockBytes - static_cast<size_t>(limit_ - next_) * sizeof(Term);
  }
  size_t Bytes() const { return MovableBytes() + pinned_bytes_; }

  // A place in the order of allocation, from which the collector scans.
  struct Cursor {
    size_t block = 0;
    Term* word = nullptr;
  };
  Cursor End() const { return {blocks_.size(), next_}; }
  // Moves the cursor to the next node, if it is at the end of a block. False if there is none.
  bool Seek(Cursor& cursor) const {
    while (cursor.word == (cursor.block == blocks_.size() ? next_ : EndOf(cursor.block))) {
      if (cursor.block == blocks_.size()) return false;
      cursor.word = blocks_[cursor.block++].memory.get();
    }
    return true;
  }

 private:
  struct Pinned {
    Memory memory;
    size_t bytes;
  };

  // Cursors count blocks from 1, so that 0 is the place before the first.
  Term* EndOf(size_t block) const { return block == 0 ? nullptr : blocks_[block - 1].end; }
  void NextBlock();

  Term* next_ = nullptr;
  Term* limit_ = nullptr;
  std::vector<Block> blocks_;
  std::vector<Block> former_;
  std::vector<Memory> spare_;  // taken from the back, where the ones already touched are
  std::vector<Pinned> pinned_;
  size_t pinned_bytes_ = 0;
};

}  // namespace lnf
