// How a walk over a term remembers where it has been.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "stdlib/logic/store/store.h"
#include "stdlib/logic/store/workspace.h"

namespace lnf::logic {

// Overwrites cells for the length of a walk.
class Marks {
 public:
  Marks(Store& store, Workspace& workspace) : store_(store), overwritten_(workspace.overwritten) {
    overwritten_.clear();
  }
  Marks(const Marks&) = delete;
  Marks& operator=(const Marks&) = delete;
  ~Marks() {
    for (const auto& [cell, word] : overwritten_) store_[cell] = word;
  }

  void Set(Cell cell, uint64_t number = 0) {
    overwritten_.emplace_back(cell, store_[cell]);
    store_[cell] = Seen(number);
  }

 private:
  Store& store_;
  std::vector<std::pair<Cell, Word>>& overwritten_;
};

}  // namespace lnf::logic
