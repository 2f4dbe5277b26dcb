#include "stdlib/graph/names.h"

#include <algorithm>

#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"

namespace lnf::graph {

Term CanonicalString(Heap& heap, std::string_view text) {
  struct {
    Node node;
    uint64_t size;
    char bytes[112];
  } draft = {{Node::Header(Kind::kString, 1 + (text.size() + 7) / 8)}, text.size(), {}};
  if (text.size() > sizeof(draft.bytes)) return Intern(heap, String(heap, text));
  std::ranges::copy(text, draft.bytes);
  return Intern(heap, Term::Value(&draft.node));
}

Term CanonicalList(Heap& heap, std::initializer_list<Term> items) {
  Term list = kNil;
  for (auto item = std::rbegin(items); item != std::rend(items); ++item) {
    list = Intern(heap, Pair(heap, *item, list));
  }
  return list;
}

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
