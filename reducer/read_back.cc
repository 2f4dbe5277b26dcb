// From a suspended stack back to the expression that it stands for.

#include <vector>

#include "reducer/engine.h"
#include "reducer/functor.h"
#include "runtime/memory/build.h"

namespace lnf {
namespace {

// `term` with the part `from`, which lies within `depth` levels of constructions, replaced.
Term Replace(Heap& heap, Term term, Term from, Term to, int depth) {
  if (Follow(term) == from) return to;
  const Term value = Follow(term);
  if (depth == 0 || !value.IsConstruction()) return term;
  std::vector<Term> fields(value.node()->span().begin(), value.node()->span().end());
  bool changed = false;
  for (Term& field : fields) {
    const Term before = std::exchange(field, Replace(heap, field, from, to, depth - 1));
    changed |= before != field;
  }
  return changed ? Construct(heap, value.node()->id(), fields) : term;
}

}  // namespace

Machine::Picture ReadBack(Engine& engine, Terms words, Term until) {
  constexpr int kPatternDepth = 4;
  Heap& heap = engine.heap;
  Term whole = words.front();
  Term redex;
  Term updated;  // the blackhole that `whole` stands for
  for (size_t at = 1; at < words.size();) {
    const size_t first = at;
    while (at < words.size() && !words[at].IsMarker()) ++at;
    if (at != first) whole = Call(heap, whole, words.subspan(first, at - first));
    if (at == words.size()) break;
    const Term marker = words[at++];
    const Frame frame = FrameOf(marker);
    if (frame == Frame::kNative) return {};
    if (frame == Frame::kUpdate) {
      updated = words[at++];
      if (updated == until) break;
      continue;
    }
    const Symbol& symbol = heap.symbols()[SymbolOf(marker)];
    const Terms slots = words.subspan(at, symbol.arity);
    std::vector<Term> arguments(slots.begin(), slots.end());
    const bool has_scratch = symbol.functor != nullptr && frame != Frame::kOperand;
    at += symbol.arity + (has_scratch ? symbol.functor->scratch : 0);
    if ((frame == Frame::kArgument || frame == Frame::kOperand) &&
        IndexOf(marker) < arguments.size()) {
      arguments[IndexOf(marker)] = whole;
    } else if (updated) {
      for (Term& argument : arguments)
        argument = Replace(heap, argument, updated, whole, kPatternDepth);
    }
    whole = Call(heap, Term::Symbol(SymbolOf(marker)), arguments);
    if (!redex) redex = whole;
  }
  return {whole, redex};
}

}  // namespace lnf
