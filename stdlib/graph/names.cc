#include "stdlib/graph/names.h"

#include <algorithm>

namespace lnf::graph {

void SortSet(Heap& heap, std::vector<Term>& names) {
  if (!std::is_sorted(names.begin(), names.end(), Before{heap})) {
    std::sort(names.begin(), names.end(), Before{heap});
  }
  names.erase(std::unique(names.begin(), names.end()), names.end());
}

bool ListItems(Term list, std::vector<Term>& items) {
  for (; list.IsPair(); list = list.tl()) items.push_back(list.hd());
  return list == kNil;
}

}  // namespace lnf::graph
