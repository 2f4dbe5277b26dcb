// For a Foreign that grows while nothing is allocated in the heap, and so is not recounted.
#pragma once

#include <cstddef>
#include <vector>

#include "runtime/memory/heap.h"

namespace lnf {

// Call it before adding to `items`, which grows together with the rest of its owner. If that is
// about to double, it throws OutOfMemory unless that fits the limit.
template <typename T, typename Owner>
void RequireRoomToGrow(Heap& heap, const std::vector<T>& items, const Owner& owner) {
  constexpr size_t kFewItems = 4096;
  if (items.size() == items.capacity() && items.size() >= kFewItems)
    heap.Require(2 * owner.Bytes());
}

}  // namespace lnf
