#include "stdlib/logic/store/snapshots.h"

#include <algorithm>
#include <cassert>

#include "stdlib/logic/store/marks.h"

namespace lnf::logic {

// Cheney's algorithm. The frame comes first in the copy, and `waiting` follows its last cell.
Snapshot Snapshots::Save(Store& store, Workspace& workspace, Word frame, Word waiting) {
  const size_t first = cells_.size();
  const size_t first_leaf = leaves_.size();
  Marks marks(store, workspace);
  const auto copy = [&](Word word) {
    word = store.Dereference(word);
    if (IsSeen(word)) return ReferenceTo(word >> 8);
    if (IsImmediate(word)) return word;
    if (IsLeaf(word)) {
      leaves_.push_back(store.Leaf(word));
      return LeafNumber(leaves_.size() - first_leaf - 1);
    }
    const Cell from = IsNode(word) ? PlaceOf(word) : CellOf(word);
    auto to = static_cast<Cell>(cells_.size() - first);
    if (IsReference(word)) {
      marks.Set(from, to);
      return cells_.emplace_back(ReferenceTo(to));
    }
    if (IsSeen(store[from])) {
      to = store[from] >> 8;
    } else {
      cells_.insert(cells_.end(), &store[from], &store[from] + 1 + SizeOf(store[from]));
      marks.Set(from, to);
    }
    return IsNode(word) ? NodeAt(to) : StructureAt(to);
  };
  copy(frame);
  waiting = copy(waiting);
  for (size_t next = first; next < cells_.size();) {
    const Word head = cells_[next++];
    for (size_t left = IsReference(head) ? 0 : SizeOf(head); left > 0; --left, ++next) {
      if (!IsImmediate(cells_[next]) || IsSeen(cells_[next])) cells_[next] = copy(cells_[next]);
    }
  }
  const auto cells = static_cast<uint32_t>(cells_.size() - first);
  cells_.push_back(waiting);
  return {first, cells, static_cast<uint32_t>(first_leaf),
          static_cast<uint32_t>(leaves_.size() - first_leaf)};
}

Word Snapshots::Load(const Snapshot& snapshot, Store& store) const {
  const Cell start = store.Allocate(snapshot.cells);
  assert(start == 0);
  std::copy_n(&cells_[snapshot.first_cell], snapshot.cells, &store[start]);
  for (uint32_t i = 0; i < snapshot.leaves; ++i) store.ImportLeaf(leaves_[snapshot.first_leaf + i]);
  store.NoteFilled();
  store.waiting = cells_[snapshot.first_cell + snapshot.cells];
  return StructureAt(start);
}

}  // namespace lnf::logic
