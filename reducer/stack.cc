#include "reducer/stack.h"

#include <algorithm>
#include <utility>

namespace lnf {
namespace {

constexpr size_t kCapacity = size_t{64} << 10;
constexpr size_t kMargin = size_t{16} << 10;
constexpr size_t kWordsRestored = 512;
constexpr size_t kTinyWords = 5;

}  // namespace

void SavedStack::Push(std::vector<Term> words) {
  const size_t count = words.size();
  segments_.push_back({std::move(words)});
  words_ += count;
}

Term& SavedStack::top() {
  Unsettle(segments_.size() - 1);
  return segments_.back().words[segments_.back().top];
}

void SavedStack::AppendTo(std::vector<Term>& words) const {
  for (size_t i = segments_.size(); i-- > 0;) {
    const Terms rest = Terms(segments_[i].words).subspan(segments_[i].top);
    words.insert(words.end(), rest.begin(), rest.end());
  }
}

Stack::Stack(const CodeRange& code)
    : code_(code), words_kept_(kCapacity / 8), words_restored_(kWordsRestored) {
  Reallocate(kCapacity);
}

void Stack::MakeTiny() {
  if (words_restored_ == kTinyWords) return;
  words_kept_ = words_restored_ = kTinyWords;
  Reallocate(8 * kTinyWords);
}

void Stack::Reallocate(size_t capacity) {
  auto memory = std::make_unique_for_overwrite<uint64_t[]>(kMargin + capacity + 1);
  limit_ = reinterpret_cast<Term*>(memory.get()) + kMargin;
  Term* const bottom = limit_ + capacity;
  *bottom = Marker(Frame::kBottom);
  sp = std::copy_backward(sp, bottom_, bottom);
  bottom_ = bottom;
  memory_ = std::move(memory);
}

// The first place from `from` on at which the stack can be cut. The word before `from` is readable.
Term* Stack::NextFrame(Term* from, const Term* end) const {
  while (from < end &&
         !(code_.Holds(*from) ? from[-1] != Marker(Frame::kNative) : from->IsMarker())) {
    ++from;
  }
  return from;
}

void Stack::MakeRoom(size_t count, SavedStack& saved) {
  Term* cut = NextFrame(sp + std::min(words_kept_, words().size()), bottom_);
  if (cut + 1 < bottom_) {
    // A cut within native frames leads out to the plain engine above it, and back in below it.
    const bool native = code_.Holds(*cut);
    std::vector<Term> lower(cut - (native ? 1 : 0), bottom_);
    if (native) lower.front() = Marker(Frame::kNative);
    saved.Push(std::move(lower));
    if (native) *cut++ = code_.exit;
    sp = std::copy_backward(sp, cut, bottom_);
  }
  const size_t needed = words().size() + count;
  if (needed > static_cast<size_t>(bottom_ - limit_) / 2) Reallocate(needed * 4);
}

void Stack::SaveAll(SavedStack& saved) {
  if (sp != bottom_) saved.Push({sp, bottom_});
  sp = bottom_;
}

void Stack::Restore(SavedStack& saved) {
  SavedStack::Segment& segment = saved.segments_.back();
  Term* const first = segment.words.data() + segment.top;
  Term* const end = segment.words.data() + segment.words.size();
  // The buffer never shrinks, so what was on it once fits again.
  // A small remainder would keep the whole segment, at every switch.
  const auto left = static_cast<size_t>(end - first);
  Term* cut = NextFrame(first + (left <= 2 * words_restored_ ? left : words_restored_), end);
  const bool native = cut != end && code_.Holds(*cut);
  if (native) Push(code_.exit);
  sp = std::copy_backward(first, cut, sp);
  if (native) *--cut = Marker(Frame::kNative);
  segment.top += static_cast<size_t>(cut - first);
  if (cut != end) return;
  saved.words_ -= segment.words.size();
  saved.segments_.pop_back();
  saved.Unsettle(saved.segments_.size());
}

}  // namespace lnf
