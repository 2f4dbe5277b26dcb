#include "runtime/memory/heap.h"

#include <algorithm>
#include <cstdlib>

#include "runtime/memory/canonical.h"
#include "runtime/memory/collector.h"
#include "runtime/memory/old_space.h"

namespace lnf {
namespace {

static_assert(Heap::kLargeWords == OldSpace::kLargeWords);

// Small enough to stay in the second-level cache.
constexpr size_t kMinNurseryWords = (size_t{512} << 10) / sizeof(Term);
// The most that a program with little live data gets.
constexpr size_t kUsualNurseryBytes = size_t{8} << 20;
constexpr size_t kYoungBytes =
    (Collector::kMaxNurseryWords + 2 * Collector::kSurvivorWords) * sizeof(Term);
constexpr size_t kTinyNurseryWords = 96;
constexpr size_t kTinyGrowthBytes = 4096;
constexpr size_t kMinGrowthBytes = size_t{6} << 20;

}  // namespace

void Foreign::Remember() {
  touched_ = true;
  next_touched_ = std::exchange(heap_->touched_, this);
}

Heap::Heap()
    : nursery_words_(kMinNurseryWords),
      old_(std::make_unique<OldSpace>()),
      symbols_(std::make_unique<Symbols>()),
      canonical_(std::make_unique<CanonicalTable>()) {
  young_ = AllocateHugePages(kYoungBytes).release();
  nursery_.young_start = std::bit_cast<uintptr_t>(young_);
  nursery_.young_bytes = kYoungBytes;
#ifdef LNF_COLLECT_ALWAYS
  collect_always_ = true;
#endif
#ifndef NDEBUG
  verifies_ = true;
#endif
  ResetNursery();
}

Heap::~Heap() {
  foreigns_.clear();
  HugePagesDeleter(kYoungBytes)(static_cast<Term*>(young_));
}

void Heap::ResetNursery() {
  words_allocated_ = WordsAllocated();
  if (collecting_) {
    nursery_start_ = static_cast<Term*>(young_) + Collector::kSurvivorWords;
    nursery_end_ = nursery_start_ + nursery_words_;
  } else {
    // Nothing scans this stretch of the old generation: the next collection is a major one.
    nursery_start_ = old_->Allocate(OldSpace::kLargeWords);
    nursery_end_ = nursery_start_ + OldSpace::kLargeWords;
  }
  nursery_.next = nursery_start_;
  nursery_.limit = collect_always_ ? nursery_start_
                   : tiny_         ? nursery_start_ + kTinyNurseryWords
                                   : nursery_end_ - kSlack;
}

void Heap::set_collect_always(bool on) {
  collect_always_ = on;
  nursery_.limit = nullptr;
}

void Heap::MakeTiny() {
  if (tiny_) return;
  tiny_ = verifies_ = true;
  nursery_.limit = nullptr;
}

void Heap::SetSelection(uint32_t site, const Selection* selection) {
  if (selection != nullptr && site >= selections_.size()) selections_.resize(site + 1);
  if (site < selections_.size()) selections_[site] = selection;
}

Term* Heap::Survivors(int side) const {
  return static_cast<Term*>(young_) +
         (side == 0 ? 0 : Collector::kSurvivorWords + Collector::kMaxNurseryWords);
}

uint64_t Heap::WordsAllocated() const {
  return words_allocated_ + static_cast<uint64_t>(nursery_.next - nursery_start_);
}

size_t Heap::BytesInUse() const {
  return (nursery_words_ + survivor_words_) * sizeof(Term) + old_->Bytes() + foreign_bytes_ +
         canonical_->Bytes() + charged_bytes_;
}

void Heap::CountRequest() {
  if (failure_countdown_ != 0 && --failure_countdown_ == 0) {
    throw OutOfMemory("an allocation failed");
  }
}

void Heap::Require(size_t bytes) {
  CountRequest();
  if (bytes > limit_ || BytesInUse() > limit_ - bytes) throw OutOfMemory();
}

Node* Heap::AllocateOld(size_t words) {
  if (words > Node::kMaxSize) throw OutOfMemory("a single term is larger than 32 GB");
  const bool large = words > OldSpace::kLargeWords;
  if (large || !old_->Fits(words)) Require(words * sizeof(Term));
  Node* node = large ? old_->AllocatePinned(words) : reinterpret_cast<Node*>(old_->Allocate(words));
  if (!large) node->header = 0;
  Remember(node);
  words_allocated_ += words;
  nursery_.limit = nullptr;
  return node;
}

void Heap::Remember(Node* node) {
  if (remembered_.empty() || remembered_.back() != node) remembered_.push_back(node);
}

Foreign* Heap::Adopt(std::unique_ptr<Foreign> foreign) {
  CountRequest();
  Foreign& adopted = *foreigns_.emplace_back(std::move(foreign));
  adopted.cell_.self = &adopted;
  adopted.heap_ = this;
  adopted.Remember();
  Recount(adopted);
  if (collect_always_ || MajorIsDue()) nursery_.limit = nullptr;
  return &adopted;
}

void Heap::Recount(Foreign& foreign) {
  foreign_bytes_ -= foreign.counted_bytes_;
  foreign.counted_bytes_ = foreign.Bytes() + sizeof(Foreign);
  foreign_bytes_ += foreign.counted_bytes_;
}

bool Heap::MajorIsDue() const {
  const size_t bytes = old_->Bytes() + foreign_bytes_;
  const size_t least_growth = tiny_ ? kTinyGrowthBytes : kMinGrowthBytes;
  if (bytes > live_bytes_ + std::max(live_bytes_ * 3 / 2, least_growth)) return true;
  // Near the limit, collect while a copy still fits, but not so often that nothing else gets done.
  return BytesInUse() + old_->MovableBytes() > limit_ && bytes > live_bytes_ + live_bytes_ / 8;
}

// A larger nursery gives nodes longer to die; a smaller one stays in the cache.
void Heap::Resize(size_t work) {
  const size_t in_proportion = std::min(limit_ / 16, std::max(kUsualNurseryBytes, 2 * live_bytes_));
  const size_t most = std::min(Collector::kMaxNurseryWords, in_proportion / sizeof(Term));
  if (work > nursery_words_ / 16 && nursery_words_ * 2 <= most) nursery_words_ *= 2;
  if (work < nursery_words_ / 256 && nursery_words_ > kMinNurseryWords) nursery_words_ /= 2;
}

void Heap::Collect(bool major) {
  CountRequest();
  statistics_.peak_bytes = std::max<uint64_t>(statistics_.peak_bytes, BytesInUse());
  if (!collecting_) {
    for (Foreign* each = touched_; each != nullptr; each = each->next_touched_) Recount(*each);
    Require(0);
    if (nursery_end_ - nursery_.next <= static_cast<ptrdiff_t>(2 * kSlack)) ResetNursery();
    nursery_.limit = nursery_end_ - kSlack;
    return;
  }
  major |= MajorIsDue() || !IsYoung(reinterpret_cast<Node*>(nursery_start_)) ||
           (collect_always_ && statistics_.collections % 64 == 63);
  const size_t young_bytes = (nursery_words_ + survivor_words_) * sizeof(Term);
  old_->Reserve(young_bytes + (major ? old_->MovableBytes() : 0));
  const size_t before = BytesInUse();

  if (verifies_ && mutator_ != nullptr) mutator_->VerifyStacks(major);
  Collector collector(*this, major);
  collector.Run();
  ++statistics_.collections;
  if ((collect_always_ || tiny_) && IsYoung(reinterpret_cast<Node*>(nursery_start_))) {
    // A term that was kept across the collection now reads as nonsense.
    std::fill(nursery_start_, nursery_.next, Term::FromBits(0xdeadbeefdeadbee0));
  }
  if (major) {
    ++statistics_.major_collections;
    statistics_.peak_bytes = std::max<uint64_t>(statistics_.peak_bytes, before + old_->Bytes());
    old_->EndMajor(std::min(limit_ / 4, old_->MovableBytes() * 3 / 2 + 2 * kMinGrowthBytes));
    live_bytes_ = old_->Bytes() + foreign_bytes_;
  } else {
    Resize(collector.work());
  }
  ResetNursery();
  // The limit covers the copy that the next major collection makes.
  if (major && BytesInUse() + old_->MovableBytes() > limit_) throw OutOfMemory();
  if (!major && BytesInUse() > limit_) Collect(true);
}

}  // namespace lnf
