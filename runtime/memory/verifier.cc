#include "runtime/memory/verifier.h"

#include "runtime/memory/canonical.h"
#include "runtime/memory/collector.h"
#include "runtime/verify.h"

namespace lnf {
namespace {

uint64_t TagOf(Kind kind) {
  if (kind < Kind::kConstruction) return 0;
  return kind == Kind::kConstruction ? Term::kConstructionTag : Term::kValueTag;
}

// The fields that hold terms.
Terms FieldsOf(Node& node) {
  if (node.kind() == Kind::kIndirection) return {node.fields(), 1};
  const bool opaque = node.kind() >= Kind::kFloat || node.kind() == Kind::kBlackhole ||
                      (node.kind() == Kind::kForeign && node.Has(Node::kPinned));
  return opaque ? Terms() : node.span();
}

}  // namespace

void HeapVerifier::CheckPlace(const Node* node) const {
  if (!heap_.IsYoung(node)) return;
  const auto* word = reinterpret_cast<const Term*>(node);
  const Term* survivors = heap_.Survivors(heap_.survivor_side_);
  Verify((word >= heap_.nursery_start_ && word < heap_.nursery_.next) ||
             (word >= survivors && word < survivors + heap_.survivor_words_),
         "a young node lies where nodes have been allocated since the last collection");
}

void HeapVerifier::CheckTerm(Term term) const {
  Verify(static_cast<bool>(term), "no term is null");
  const size_t symbols = heap_.symbols().size();
  if (!term.IsNode()) {
    Verify(!term.IsSymbol() || term.symbol() < symbols, "a symbol is in the table");
    return;
  }
  Node& node = *term.node();
  CheckPlace(&node);
  const Kind kind = node.kind();
  Verify(kind < Kind::kForwarded, "a node has a kind, and has not been moved");
  Verify((term.bits() & Term::kTagMask) == TagOf(kind), "a pointer's tag fits its node's kind");
  if (kind == Kind::kIndirection) return;
  Verify(node.size() != 0, "a node has a field");
  if (kind != Kind::kConstruction && kind != Kind::kPartial && kind != Kind::kConstant) return;
  Verify(node.id() < symbols, "a node's symbol is in the table");
  const Symbol& symbol = heap_.symbols()[node.id()];
  Verify(kind != Kind::kPartial || symbol.role != Role::kFunctor || node.size() < symbol.arity,
         "a partial application is short of arguments");
}

void HeapVerifier::CheckFields(Node& node, const HashSet<const Node*>& remembered) const {
  for (const Term field : FieldsOf(node)) {
    CheckTerm(field);
    Verify(!field.IsMarker(), "no marker is on the heap");
    Verify(!field.IsNode() || !heap_.IsYoung(field.node()) || heap_.IsYoung(&node) ||
               remembered.contains(&node),
           "an old node that points to a young one is remembered");
  }
}

void HeapVerifier::CheckReachable(Terms stack) {
  HashSet<const Node*> remembered(heap_.remembered_.begin(), heap_.remembered_.end());
  for (const Node* node = heap_.nursery_.updated; node != nullptr;) {
    Verify(node->kind() == Kind::kIndirection, "the list of updated nodes holds indirections");
    remembered.insert(node);
    node = std::bit_cast<Node*>(node->header >> 8);
  }
  std::vector<Term> pending(stack.begin(), stack.end());
  pending.insert(pending.end(), heap_.roots_.slots_.begin(), heap_.roots_.slots_.end());
  HashSet<const Node*> visited;
  while (!pending.empty()) {
    const Term term = pending.back();
    pending.pop_back();
    if (!term || !term.IsNode() || !visited.insert(term.node()).second) continue;
    CheckTerm(term);
    CheckFields(*term.node(), remembered);
    const Terms fields = FieldsOf(*term.node());
    pending.insert(pending.end(), fields.begin(), fields.end());
  }
}

}  // namespace lnf
