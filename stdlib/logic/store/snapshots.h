// Copies of what is left of a proof, for those that wait in great numbers. A copy takes only the
// cells that its frame reaches, and has no trail and no choice points.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "stdlib/logic/store/store.h"
#include "stdlib/logic/store/workspace.h"

namespace lnf::logic {

// Where one lies among the others.
struct Snapshot {
  size_t first_cell = 0;
  uint32_t cells = 0;
  uint32_t first_leaf = 0;
  uint32_t leaves = 0;
};

// A member of a Foreign.
class Snapshots {
 public:
  // `waiting` is a kWait, or kNone.
  Snapshot Save(Store& store, Workspace& workspace, Word frame, Word waiting);
  // Fills an empty store, sets its `waiting`, and returns the frame.
  Word Load(const Snapshot& snapshot, Store& store) const;

  void Trace(Tracer& tracer) { leaves_.Trace(tracer); }
  size_t Bytes() const { return cells_.capacity() * sizeof(Word) + leaves_.Bytes(); }

 private:
  std::vector<Word> cells_;
  TermVector leaves_;
};

}  // namespace lnf::logic
