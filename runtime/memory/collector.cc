#include "runtime/memory/collector.h"

#include <algorithm>
#include <utility>

#include "runtime/memory/canonical.h"

namespace lnf {
namespace {

size_t WordsOf(const Node& node) { return node.size() + (node.Has(Node::kCanonical) ? 2 : 1); }

bool HasOwner(Kind kind) {
  return kind == Kind::kThunk || kind == Kind::kClosure || kind == Kind::kBlackhole;
}

}  // namespace

bool Tracer::Visit(Term& slot) {
  const bool settled = collector_.Visit(slot);
  all_settled_ &= settled;
  return settled;
}

void Tracer::NoteSkimmed(size_t words) { collector_.NoteSkimmed(words); }

Collector::Collector(Heap& heap, bool major) : heap_(heap), old_(*heap.old_), major_(major) {
  const bool from_low_side = heap.survivor_side_ == 0;
  from_start_ = std::bit_cast<uintptr_t>(heap.Survivors(0) + (from_low_side ? 0 : kSurvivorWords));
  from_bytes_ = (kSurvivorWords + kMaxNurseryWords) * sizeof(Term);
  survivors_ = heap.Survivors(from_low_side ? 1 : 0);
  survivor_scan_ = survivor_next_ = survivors_;
}

// A selection that the plain engine has made is `ARG i` applied to the tuple.
[[gnu::always_inline]] inline bool Collector::MaySelect(Node& node) const {
  if (node.kind() == Kind::kThunk) {
    return node.id() < heap_.selections_.size() && heap_.selections_[node.id()] != nullptr;
  }
  return node.size() == 2 && (node[0].Is(Kind::kPartial) || node[0].Is(Kind::kForwarded));
}

// The field that the node selects; null if it is no selection, or its subject is not there yet. A
// subject that has been moved is alive anyway.
Term Collector::Selected(Node& node) const {
  Selection selection;
  if (node.kind() == Kind::kThunk) {
    selection = *heap_.selections_[node.id()];
  } else {
    Node& head = *(node[0].Is(Kind::kForwarded) ? (*node[0].node())[0] : node[0]).node();
    if (head.kind() != Kind::kPartial || head.id() != known::kArg || !head[0].IsSmall() ||
        head[0].small() < 1 || head[0].small() > Node::kMaxId || node.Has(Node::kWritten)) {
      return {};
    }
    selection.index = static_cast<uint32_t>(head[0].small() - 1);
  }
  const Term field = selection.From(Follow(node.span().back()));
  // A value that is defined as itself is for the machine to report.
  return field && Follow(field) != Term::Unreduced(&node) ? field : Term();
}

template <bool kMajor>
[[gnu::always_inline]] inline void Collector::Evacuate(Term& slot, bool may_stay_young) {
  for (Term term = slot; term.IsNode();) {
    Node* const node = term.node();
    if (kMajor ? node == nullptr || InSurvivors(node) : !InFromSpace(node)) return;
    const Kind kind = node->kind();
    if (kind == Kind::kForwarded) {
      slot = (*node)[0];
      return;
    }
    if (kind == Kind::kIndirection) {
      slot = term = (*node)[0];
      continue;
    }
    if (kind <= Kind::kThunk && MaySelect(*node)) [[unlikely]] {
      if (const Term field = Selected(*node)) {
        node->header = static_cast<uint64_t>(Kind::kIndirection);
        slot = term = (*node)[0] = field;
        continue;
      }
    }
    if constexpr (kMajor) {
      if (HasOwner(kind)) Mark(heap_.mutator_->OwnerOf(*node).node());
      if (node->Has(Node::kPinned)) return Mark(node);
    }
    const size_t words = WordsOf(*node);
    const Term* const source = reinterpret_cast<Term*>(node);
    Term* copy = nullptr;
    if (may_stay_young && source >= heap_.nursery_start_ && source < heap_.nursery_end_ &&
        survivor_next_ + words <= survivors_ + kSurvivorWords && InFromSpace(node)) {
      copy = std::exchange(survivor_next_, survivor_next_ + words);
    } else {
      copy = old_.Allocate(words);
    }
    copy[0] = source[0];
    copy[1] = source[1];
    // The fields are looked at when the scan gets here.
    __builtin_prefetch(copy[1].node());
#pragma clang loop vectorize(disable) unroll(disable)
    for (size_t i = 2; i < words; ++i) {
      copy[i] = source[i];
      __builtin_prefetch(copy[i].node());
      asm("");  // Keeps the loop, which is short, from becoming a call of memcpy.
    }
    copied_words_ += words;
    slot = Term::FromBits(std::bit_cast<uint64_t>(copy) | (term.bits() & Term::kTagMask));
    node->header = static_cast<uint64_t>(Kind::kForwarded);
    (*node)[0] = slot;
    return;
  }
}

// Returns the words that the node takes.
template <bool kMajor>
[[gnu::always_inline]] inline size_t Collector::Scan(Node* node, bool young) {
  const Kind kind = node->kind();
  if (kind >= Kind::kFloat || kind == Kind::kBlackhole) return WordsOf(*node);
  bool points_to_young = false;
  for (Term& field : node->span()) {
    Evacuate<kMajor>(field, young);
    points_to_young |= field.IsNode() && InSurvivors(field.node());
  }
  if (points_to_young && !young) heap_.remembered_.push_back(node);
  return WordsOf(*node);
}

void Collector::Mark(Node* pinned) {
  if (pinned == nullptr || OldSpace::MarkOf(pinned) != 0) return;
  OldSpace::MarkOf(pinned) = std::bit_cast<uint64_t>(std::exchange(marked_, pinned)) | 1;
}

void Collector::Trace(Foreign& foreign) {
  Tracer tracer(*this, major_);
  foreign.touched_ = false;
  foreign.Trace(tracer);
  heap_.Recount(foreign);
  if (!tracer.all_settled_) foreign.Touch();
}

template <bool kMajor>
void Collector::Drain() {
  while (true) {
    while (old_.Seek(old_scan_)) {
      old_scan_.word += Scan<kMajor>(reinterpret_cast<Node*>(old_scan_.word), false);
    }
    if (survivor_scan_ != survivor_next_) {
      while (survivor_scan_ != survivor_next_) {
        survivor_scan_ += Scan<kMajor>(reinterpret_cast<Node*>(survivor_scan_), true);
      }
    } else if (marked_ != nullptr) {
      Node* node = std::exchange(marked_, std::bit_cast<Node*>(OldSpace::MarkOf(marked_) - 1));
      if (node->kind() == Kind::kForeign) {
        Trace(*Foreign::Of(Term::Value(node)));
      } else {
        Scan<kMajor>(node, false);
      }
    } else {
      return;
    }
  }
}

bool Collector::Visit(Term& slot) {
  if (major_) {
    Evacuate<true>(slot, on_stack_);
  } else {
    Evacuate<false>(slot, on_stack_);
  }
  return !slot.IsNode() || !InSurvivors(slot.node());
}

void Collector::VisitRoots() {
  RootTable& roots = heap_.roots_;
  if (major_ || roots.all_written_) {
    for (Term& slot : roots.slots_) Visit(slot);
  } else {
    for (Term* slot : roots.written_) Visit(*slot);
  }
  roots.written_.clear();
  roots.all_written_ = false;
}

// Nothing has stayed young yet, so nothing is remembered anew meanwhile.
void Collector::VisitRemembered() {
  for (Node* node = heap_.nursery_.updated; node != nullptr;) {
    Evacuate<false>((*node)[0], false);
    node = std::bit_cast<Node*>(node->header >> 8);
  }
  for (size_t i = 0; i < heap_.remembered_.size(); ++i) {
    Node* node = heap_.remembered_[i];
    if (node->kind() != Kind::kIndirection) Scan<false>(node, false);
  }
  for (Foreign* next = std::exchange(heap_.touched_, nullptr); next != nullptr;) {
    Trace(*std::exchange(next, next->next_touched_));
  }
}

// Where a canonical term is now; null if it is dead.
Term Collector::Survivor(Term term) const {
  Node* node = term.node();
  if (node->kind() == Kind::kForwarded) return (*node)[0];
  return node->Has(Node::kPinned) && OldSpace::MarkOf(node) != 0 ? term : Term();
}

void Collector::SweepCanonical() {
  CanonicalTable& table = *heap_.canonical_;
  size_t still_young = 0;
  for (const auto [hash, term] : table.young_) {
    const Term survivor = Survivor(term);
    if (survivor && InSurvivors(survivor.node())) table.young_[still_young++] = {hash, survivor};
    if (major_) continue;
    const size_t index = table.Find(hash, term);
    table.entries_[index].term = survivor;
    if (!survivor) table.Erase(index);
  }
  table.young_.resize(still_young);
  if (!major_ || table.count_ == 0) return;
  // From a free entry on, each run is met at its start, so its entries can move back one by one.
  const size_t mask = table.entries_.size() - 1;
  const size_t start = table.Find(0, Term());
  for (size_t i = 1; i <= mask; ++i) {
    auto entry = std::exchange(table.entries_[(start + i) & mask], {});
    if (!entry.term) continue;
    entry.term = Survivor(entry.term);
    if (entry.term) {
      table.entries_[table.Find(entry.hash, Term())] = entry;
    } else {
      --table.count_;
    }
  }
}

void Collector::SweepForeigns() {
  std::erase_if(heap_.foreigns_, [this](const std::unique_ptr<Foreign>& foreign) {
    if (std::exchange(foreign->cell_.mark, 0) != 0) return false;
    heap_.foreign_bytes_ -= foreign->counted_bytes_;
    return true;
  });
}

void Collector::Run() noexcept {
  if (major_) {
    old_.BeginMajor();
    heap_.touched_ = nullptr;
  }
  old_scan_ = old_.End();
  if (!major_) VisitRemembered();
  heap_.remembered_.clear();
  heap_.nursery_.updated = nullptr;
  VisitRoots();
  major_ ? Drain<true>() : Drain<false>();

  if (heap_.mutator_ != nullptr) {
    Tracer tracer(*this, major_);
    on_stack_ = true;
    heap_.mutator_->TraceStack(tracer);
    on_stack_ = false;
    major_ ? Drain<true>() : Drain<false>();
  }

  SweepCanonical();
  if (major_) SweepForeigns();
  heap_.survivor_side_ ^= 1;
  heap_.survivor_words_ = static_cast<size_t>(survivor_next_ - survivors_);
}

}  // namespace lnf
