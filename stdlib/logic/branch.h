// One part of a search, explored depth first.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/heap.h"
#include "stdlib/logic/store.h"

namespace lnf::logic {

class Table;

struct Branch : Foreign {
  explicit Branch(Heap& heap) : store(heap) {}

  void Trace(Tracer& tracer) override { store.Trace(tracer); }
  size_t Bytes() const override { return sizeof(*this) + store.Bytes(); }

  Store store;
  // The calls that Prover::Force had entered when it asked for the machine, outermost first.
  std::vector<Word> forcing;
  Table* owner = nullptr;     // the table that it finds answers for; null for the set itself
  Table* slept_on = nullptr;  // most recently

  // Since its oldest alternative last had a turn: see Search::EndTurn.
  uint64_t calls = 0;   // rules entered and generators' items
  uint64_t chores = 0;  // steps of unification and of functions

  int64_t debt = 0;  // the steps that it must take to pay for its last split
  uint64_t last_turn = 0;
};

}  // namespace lnf::logic
