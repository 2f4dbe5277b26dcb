// Making terms, and reading any of them as a head applied to arguments.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "runtime/known.h"
#include "runtime/memory/heap.h"
#include "runtime/term.h"

namespace lnf {

inline Node* MakeNode(Heap& heap, Kind kind, uint32_t id, Terms fields) {
  Node* node = heap.Allocate(kind, fields.size(), id);
  std::copy(fields.begin(), fields.end(), node->fields());
  return node;
}

// A constructor applied to at least one argument.
inline Term Construct(Heap& heap, SymbolId constructor, Terms arguments) {
  return Term::Construction(MakeNode(heap, Kind::kConstruction, constructor, arguments));
}
inline Term Construct(Heap& heap, SymbolId constructor, std::initializer_list<Term> arguments) {
  return Construct(heap, constructor, Terms(arguments));
}
inline Term Pair(Heap& heap, Term hd, Term tl) { return Construct(heap, known::kPair, {hd, tl}); }
Term List(Heap& heap, Terms items, Term rest = kNil);

// A suspended call, whatever the head is. The quickest way to build one that has its arguments.
inline Term Call(Heap& heap, Term head, Terms arguments) {
  Node* node = heap.Allocate(Kind::kCall, arguments.size() + 1);
  (*node)[0] = head;
  std::copy(arguments.begin(), arguments.end(), node->fields() + 1);
  return Term::Unreduced(node);
}
inline Term Call(Heap& heap, Term head, std::initializer_list<Term> arguments) {
  return Call(heap, head, Terms(arguments));
}

// `head` applied to `arguments`, as one flat node: a value where no rule could fire, else a call.
Term Apply(Heap& heap, Term head, Terms arguments);
inline Term Apply(Heap& heap, Term head, std::initializer_list<Term> arguments) {
  return Apply(heap, head, Terms(arguments));
}
// Apply() for the compiler: a call is marked as standing in the source, and so is printed as it is.
Term ApplyAsWritten(Heap& heap, Term head, Terms arguments);

// The reference to a definition without arguments.
Term Constant(Heap& heap, SymbolId symbol);

// `text` is valid UTF-8.
Term String(Heap& heap, std::string_view text);
// `value` is finite. Negative zero becomes zero.
inline Term Float(Heap& heap, double value) {
  Node* node = heap.Allocate(Kind::kFloat, 1);
  (*node)[0] = Term::FromBits(std::bit_cast<uint64_t>(value + 0.0));
  return Term::Value(node);
}

// A call for which no rule fits.
Term Stuck(Heap& heap, Term head, Terms arguments, std::string_view reason);
// A call that waits on `blocker`, which IsHeld(): stuck if that is, else symbolic.
Term HeldBy(Heap& heap, Term head, Terms arguments, Term blocker);
// Of a stuck term: the innermost stuck call. Of a symbolic one: the free variable that holds it up.
Term Culprit(Term held);
// Why the culprit of a stuck term is stuck.
std::string_view Reason(Term stuck);

// These read constructions, partial applications, calls and held calls. Anything else is its own
// head, with no arguments. Only a call's head can itself have arguments. Expose() closures first.
Term Head(Term term);
Terms Arguments(Term term);

// Follows indirections, and rewrites native code's thunks and closures as the graphs they stand
// for. The same for a blackhole, where its process can tell; else it is returned as it is.
Term Expose(Heap& heap, Term term);

}  // namespace lnf
