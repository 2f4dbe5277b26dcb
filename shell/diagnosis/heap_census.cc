#include "shell/diagnosis/heap_census.h"

#include <vector>

#include "runtime/memory/build.h"

namespace lnf {

size_t HeapCensus::Count(Term term, SymbolId keeper, size_t most_bytes) {
  // Any expression is a few calls deep.
  constexpr uint32_t kLeastChain = 32;
  struct Visit {
    Term term;
    SymbolId keeper;
    uint32_t calls;  // that led here with no construction between them
    SymbolId maker;  // of the last of those
  };
  const Term named = heap_.symbols().FindFunctor("", "%NAMED");
  size_t total = 0;
  for (std::vector<Visit> pending = {{term, keeper, 0, 0}};
       !pending.empty() && total < most_bytes;) {
    Visit next = pending.back();
    pending.pop_back();
    next.term = Follow(next.term);
    if (!next.term || !next.term.IsNode() || !seen_.insert(next.term.node()).second) continue;
    Node& node = *next.term.node();
    const Kind kind = node.kind();
    const size_t size =
        kind == Kind::kForeign ? Foreign::Of(next.term)->Bytes() : (node.size() + 1) * sizeof(Term);
    if (kind == Kind::kConstruction) next.calls = 0;
    if (kind == Kind::kCall || kind == Kind::kThunk) ++next.calls;
    if (kind == Kind::kCall && node.id() != 0) next.maker = node.id();
    // A name that was dropped for its last use.
    if (kind == Kind::kCall && node[0] == named) next.keeper = node[1].symbol();
    total += size;
    if (next.calls >= kLeastChain) {
      bytes_[{Class::kChain, next.maker}] += size;
    } else {
      bytes_[{next.keeper != 0 ? Class::kKept : Class::kData, next.keeper}] += size;
    }
    if (kind >= Kind::kForeign || kind == Kind::kBlackhole) continue;
    for (const Term field : node.span())
      pending.push_back({field, next.keeper, next.calls, next.maker});
  }
  return total;
}

}  // namespace lnf
