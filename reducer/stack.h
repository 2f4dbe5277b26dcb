// The running stack, and the parts of a process's stack that are put away.
//
// One buffer serves whichever process runs. When it fills, its lower frames go to the process, and
// come back a few at a time. So a collection scans a bounded stack however deep the recursion, and
// a process that waits takes only the words that it uses.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "reducer/frame.h"
#include "runtime/memory/foreign.h"

namespace lnf {

class SavedStack {
 public:
  bool empty() const { return segments_.empty(); }
  size_t Bytes() const { return words_ * sizeof(Term) + segments_.capacity() * sizeof(Segment); }

  // `words` starts with a marker, or with the term that a suspended process goes on with.
  void Push(std::vector<Term> words);
  Term& top();
  // All of it, from the top.
  void AppendTo(std::vector<Term>& words) const;

  template <typename Visit>
  void Trace(bool major, Visit visit) {
    const size_t first = major ? 0 : settled_;
    settled_ = segments_.size();
    for (size_t i = first; i < segments_.size(); ++i) {
      if (!visit(std::span(segments_[i].words).subspan(segments_[i].top))) Unsettle(i);
    }
  }

 private:
  friend class Stack;

  struct Segment {
    std::vector<Term> words;
    size_t top = 0;
  };

  void Unsettle(size_t index) { settled_ = index < settled_ ? index : settled_; }

  std::vector<Segment> segments_;
  size_t settled_ = 0;
  size_t words_ = 0;
};

class Stack {
 public:
  // What may be pushed below limit() without a check. The rest of the margin is for signal
  // handlers, since native code runs on this stack.
  static constexpr size_t kSlack = 1024;

  explicit Stack(const CodeRange& code);

  // For tests: from now on a few words fill the stack. It must be empty.
  void MakeTiny();

  Term* limit() const { return limit_; }
  // The words in use, without the bottom marker.
  std::span<Term> words() const { return {sp, bottom_}; }
  void Push(Term word) { *--sp = word; }
  Term Pop() { return *sp++; }

  // Makes room for `count` more words above limit(), by saving frames or by growing.
  void MakeRoom(size_t count, SavedStack& saved);
  void SaveAll(SavedStack& saved);
  // Brings some frames back to the empty stack.
  void Restore(SavedStack& saved);

  Term* sp = nullptr;

 private:
  void Reallocate(size_t capacity);
  Term* NextFrame(Term* from, const Term* end) const;

  const CodeRange& code_;
  std::unique_ptr<uint64_t[]> memory_;
  Term* limit_ = nullptr;
  Term* bottom_ = nullptr;
  size_t words_kept_;      // on the stack, when the rest is put away
  size_t words_restored_;  // at a time
};

}  // namespace lnf
