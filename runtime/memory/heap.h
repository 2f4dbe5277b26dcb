// A session's memory: allocation, roots, symbols and the canonical table. See collector.h for how
// it is reclaimed, and build.h for making terms.
//
// Allocating never collects, so C++ code needs no handles. Once the nursery is full, nodes go to
// the old generation, and the machine collects before its next step.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "runtime/memory/foreign.h"
#include "runtime/memory/root.h"
#include "runtime/memory/selection.h"
#include "runtime/memory/symbols.h"
#include "runtime/out_of_memory.h"
#include "runtime/term.h"

namespace lnf {

class CanonicalTable;
class OldSpace;

// What the collector asks of the machine, which owns the things that node ids refer to.
class Mutator {
 public:
  virtual ~Mutator() = default;
  // Visits the running stack. What is reachable from here alone may stay young.
  virtual void TraceStack(Tracer& tracer) = 0;
  // The Foreign that a live blackhole, thunk or closure keeps alive.
  virtual Term OwnerOf(const Node& node) = 0;
  // The graph that a thunk or closure stands for, or that a blackhole is being reduced from. Null
  // if only reducing it can tell.
  virtual Term Expand(Term term) = 0;
  // Checks every stack, with the verifier of the heap for the terms on it.
  virtual void VerifyStacks(bool major) = 0;
};

struct HeapStatistics {
  uint64_t collections = 0;
  uint64_t major_collections = 0;
  uint64_t peak_bytes = 0;
};

class Heap {
 public:
  // The words that may be taken after WantsCollection() was false, without another check.
  static constexpr size_t kSlack = 512;
  // A larger node is never moved, so it cannot start in the nursery, however much room that has.
  static constexpr size_t kLargeWords = size_t{1} << 14;

  // The state that the machine's loop and native code use directly.
  struct Nursery {
    Term* next = nullptr;
    Term* limit = nullptr;  // collect once `next` is past it
    uintptr_t young_start = 0;
    uintptr_t young_bytes = 0;
    Node* updated = nullptr;  // old indirections, linked through their headers
  };

  Heap();
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap();

  // The caller fills every field before it allocates again, so that a throw leaves no gap.
  Node* Allocate(Kind kind, size_t size, uint32_t id = 0) {
    Node* node = AllocateWords(size + 1);
    node->header |= Node::Header(kind, size, id);
    return node;
  }
  // Room for a node, header included. Or the header into what is there.
  Node* AllocateWords(size_t words) {
    if (words > kLargeWords || words > static_cast<size_t>(nursery_end_ - nursery_.next))
      return AllocateOld(words);
    Node* node = reinterpret_cast<Node*>(std::exchange(nursery_.next, nursery_.next + words));
    node->header = 0;
    return node;
  }

  template <typename T, typename... Arguments>
  T* Make(Arguments&&... arguments) {
    return static_cast<T*>(Adopt(std::make_unique<T>(std::forward<Arguments>(arguments)...)));
  }

  Root Keep(Term term) { return {roots_, term}; }

  // Writes a field of an existing node.
  void Store(Node* node, size_t index, Term term) {
    if (!IsYoung(node) && term.IsNode() && IsYoung(term.node())) Remember(node);
    (*node)[index] = term;
  }
  // Overwrites a node that is not a value with an indirection.
  void Update(Node* node, Term result) {
    (*node)[0] = result;
    auto header = static_cast<uint64_t>(Kind::kIndirection);
    if (!IsYoung(node))
      header |= std::bit_cast<uint64_t>(std::exchange(nursery_.updated, node)) << 8;
    node->header = header;
  }

  // Throws OutOfMemory unless this much more fits the limit. Ask before a large allocation that the
  // heap does not see yet, in GMP or a container.
  void Require(size_t bytes);
  // Memory outside the heap that counts against its limit. Charge throws as Require does.
  void Charge(size_t bytes) {
    Require(bytes);
    charged_bytes_ += bytes;
  }
  void Refund(size_t bytes) { charged_bytes_ -= bytes; }
  void set_limit(size_t bytes) { limit_ = bytes; }
  size_t limit() const { return limit_; }
  size_t BytesInUse() const;
  // Words of nodes allocated so far.
  uint64_t WordsAllocated() const;

  bool WantsCollection() const { return nursery_.next > nursery_.limit; }
  bool MajorIsDue() const;
  // Invalidates every Term that is not in a Root, a Foreign or the running stack. Throws
  // OutOfMemory, with the heap intact, if what is left passes the limit.
  void Collect(bool major = false);
  // While off, the heap only grows, up to its limit.
  void set_collecting(bool on) { collecting_ = on; }
  // Changes whenever nodes may have moved.
  uint64_t epoch() const { return statistics_.collections; }
  const HeapStatistics& statistics() const { return statistics_; }
  void ResetPeak() { statistics_.peak_bytes = BytesInUse(); }

  // For tests. Collect at every chance; the default where LNF_COLLECT_ALWAYS is defined.
  void set_collect_always(bool on);
  // For tests. Makes the nursery and the stack's segments tiny, so that small programs cross their
  // bounds, and turns the verifiers on. There is no way back.
  void MakeTiny();
  bool tiny() const { return tiny_; }
  // Whether the heap, the stacks and the fused engine's procedures are checked as they change.
  bool verifies() const { return verifies_; }
  // For tests. The `count`th request for memory from now throws, once; 0 turns that off. Requests
  // are Require(), Make(), collections, blocks of the old generation, stacks and native code.
  void FailAfter(uint64_t count) { failure_countdown_ = count; }
  bool failure_pending() const { return failure_countdown_ != 0; }

  Symbols& symbols() { return *symbols_; }
  CanonicalTable& canonical() { return *canonical_; }
  Nursery& nursery() { return nursery_; }
  Mutator* mutator() const { return mutator_; }
  void set_mutator(Mutator* mutator) { mutator_ = mutator; }

  // The thunks of this site are selections from their one capture. `selection` lives until the next
  // call for the site; null says that they are not.
  void SetSelection(uint32_t site, const Selection* selection);

  bool IsYoung(const Node* node) const {
    return std::bit_cast<uintptr_t>(node) - nursery_.young_start < nursery_.young_bytes;
  }

 private:
  friend class Collector;
  friend class Foreign;
  friend class HeapVerifier;

  Node* AllocateOld(size_t words);
  Foreign* Adopt(std::unique_ptr<Foreign> foreign);
  void Remember(Node* node);
  void Recount(Foreign& foreign);
  Term* Survivors(int side) const;
  void ResetNursery();
  void CountRequest();
  void Resize(size_t work);

  Nursery nursery_;
  Term* nursery_start_ = nullptr;
  Term* nursery_end_ = nullptr;
  size_t nursery_words_;
  // The young generation is [survivors 0][nursery][survivors 1]; one side is in use at a time.
  void* young_ = nullptr;
  int survivor_side_ = 0;
  size_t survivor_words_ = 0;

  std::unique_ptr<OldSpace> old_;
  std::vector<Node*> remembered_;
  RootTable roots_;
  std::vector<std::unique_ptr<Foreign>> foreigns_;
  Foreign* touched_ = nullptr;
  size_t foreign_bytes_ = 0;
  size_t charged_bytes_ = 0;
  std::vector<const Selection*> selections_;  // by site
  std::unique_ptr<Symbols> symbols_;
  std::unique_ptr<CanonicalTable> canonical_;
  Mutator* mutator_ = nullptr;

  size_t limit_ = SIZE_MAX;
  size_t live_bytes_ = 0;  // after the last major collection
  uint64_t words_allocated_ = 0;
  uint64_t failure_countdown_ = 0;
  bool collecting_ = true;
  bool collect_always_ = false;
  bool tiny_ = false;
  bool verifies_ = false;
  HeapStatistics statistics_;
};

}  // namespace lnf
