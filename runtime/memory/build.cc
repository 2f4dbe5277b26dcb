#include "runtime/memory/build.h"

#include <cstring>

namespace lnf {
namespace {

Node* Join(Heap& heap, Kind kind, uint32_t id, Terms front, Terms back) {
  Node* node = heap.Allocate(kind, front.size() + back.size(), id);
  std::copy(back.begin(), back.end(), std::copy(front.begin(), front.end(), node->fields()));
  return node;
}

Term ApplySymbol(Heap& heap, Term head, SymbolId id, Terms held, Terms arguments) {
  const Symbol& symbol = heap.symbols()[id];
  if (!symbol.IsFunction()) {
    return Term::Construction(Join(heap, Kind::kConstruction, id, held, arguments));
  }
  if (held.size() + arguments.size() >= symbol.arity) return Call(heap, head, arguments);
  return Term::Value(Join(heap, Kind::kPartial, id, held, arguments));
}

}  // namespace

Term List(Heap& heap, Terms items, Term rest) {
  for (size_t i = items.size(); i-- > 0;) rest = Pair(heap, items[i], rest);
  return rest;
}

Term Apply(Heap& heap, Term head, Terms arguments) {
  if (arguments.empty()) return head;
  if (head.IsSymbol()) return ApplySymbol(heap, head, head.symbol(), {}, arguments);
  if (head.IsConstruction()) {
    Node& node = *head.node();
    return Term::Construction(Join(heap, Kind::kConstruction, node.id(), node.span(), arguments));
  }
  if (head.Is(Kind::kPartial)) {
    return ApplySymbol(heap, head, head.node()->id(), head.node()->span(), arguments);
  }
  if (!head.IsReduced() || head.Is(Kind::kClosure)) return Call(heap, head, arguments);
  if (head.IsHeld()) {
    if (head.IsVariable()) return HeldBy(heap, head, arguments, head);
    return Term::Value(Join(heap, head.node()->kind(), 0, head.node()->span(), arguments));
  }
  return Term::Construction(
      Join(heap, Kind::kConstruction, known::kApplied, {&head, 1}, arguments));
}

Term ApplyAsWritten(Heap& heap, Term head, Terms arguments) {
  const Term term = Apply(heap, head, arguments);
  if (!arguments.empty() && term.Is(Kind::kCall)) term.node()->header |= Node::kWritten;
  return term;
}

Term Constant(Heap& heap, SymbolId symbol) {
  return Term::Unreduced(MakeNode(heap, Kind::kConstant, symbol, {&kNil, 1}));
}

Term String(Heap& heap, std::string_view text) {
  const size_t words = (text.size() + sizeof(Term) - 1) / sizeof(Term);
  Node* node = heap.Allocate(Kind::kString, words + 1);
  // Zero padding lets equal strings compare and hash word by word.
  (*node)[words] = Term();
  (*node)[0] = Term::FromBits(text.size());
  text.copy(reinterpret_cast<char*>(node->fields() + 1), text.size());
  return Term::Value(node);
}

Term Stuck(Heap& heap, Term head, Terms arguments, std::string_view reason) {
  const Term front[] = {String(heap, reason), head};
  return Term::Value(Join(heap, Kind::kStuck, 0, front, arguments));
}

Term HeldBy(Heap& heap, Term head, Terms arguments, Term blocker) {
  const Term front[] = {Culprit(blocker), head};
  const Kind kind = blocker.Is(Kind::kStuck) ? Kind::kStuck : Kind::kSymbolic;
  return Term::Value(Join(heap, kind, 0, front, arguments));
}

Term Culprit(Term held) {
  if (held.IsVariable()) return held;
  const Term cause = (*held.node())[0];
  return cause.IsString() ? held : cause;
}

std::string_view Reason(Term stuck) { return (*Culprit(stuck).node())[0].string(); }

Term Head(Term term) {
  if (!term.IsNode()) return term;
  Node& node = *term.node();
  switch (node.kind()) {
    case Kind::kConstruction:
    case Kind::kPartial:
      return node.id() == known::kApplied ? node[0] : Term::Symbol(node.id());
    case Kind::kCall:
      return node[0];
    case Kind::kStuck:
    case Kind::kSymbolic:
      return node[1];
    default:
      return term;
  }
}

Terms Arguments(Term term) {
  if (!term.IsNode()) return {};
  Node& node = *term.node();
  switch (node.kind()) {
    case Kind::kConstruction:
    case Kind::kPartial:
      return node.span().subspan(node.id() == known::kApplied ? 1 : 0);
    case Kind::kCall:
      return node.span().subspan(1);
    case Kind::kStuck:
    case Kind::kSymbolic:
      return node.span().subspan(2);
    default:
      return {};
  }
}

Term Expose(Heap& heap, Term term) {
  term = Follow(term);
  if (term.Is(Kind::kThunk) || term.Is(Kind::kClosure) || term.Is(Kind::kBlackhole)) {
    if (const Term graph = heap.mutator()->Expand(term)) return graph;
  }
  return term;
}

}  // namespace lnf
