// One part of a search, explored depth first.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/memory/heap.h"
#include "stdlib/logic/store/store.h"

namespace lnf::logic {

struct Branch;
class Table;

// What the search knows of a branch. See turns.h.
struct Standing {
  Table* owner = nullptr;  // the table that it finds answers for; null for a search's own
  Word blocker = kNone;    // the leaf that it was waiting for when it last stopped
  // Its neighbours in depth-first order, if it has no owner.
  Branch* left = nullptr;
  Branch* right = nullptr;

  // Since its oldest alternative last had a turn.
  uint64_t calls = 0;   // clauses with goals entered, and generators' items
  uint64_t chores = 0;  // steps of unification and of functions
  uint64_t chores_before_answer = 0;

  int64_t debt = 0;       // the steps that it must take to pay for its last split
  size_t weight = 0;      // its bytes when it was split off
  uint64_t toil = 0;      // its steps since it was last seen to sink
  uint32_t sounding = 0;  // and its depth then
  bool has_split = false;
  bool is_detached = true;
};

struct Branch final : Foreign, Standing {
  explicit Branch(Heap& heap) : store(heap) {}

  void Trace(Tracer& tracer) override { store.Trace(tracer); }
  size_t Bytes() const override { return sizeof(*this) + store.Bytes(); }

  Store store;
  // For native code.
  int64_t steps_left = 0;
  Word left_structure = kNone;  // of two that it is unifying
  // The calls that Evaluator::Force had entered when it asked for the machine, outermost first.
  std::vector<Word> forcing;
};

}  // namespace lnf::logic
