// Combinator graphs over unknown inputs, with the structural combinators reduced away.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory_resource>
#include <optional>
#include <span>
#include <vector>

#include "reducer/fuse/shapes.h"
#include "runtime/memory/heap.h"
#include "runtime/memory/selection.h"

namespace lnf::fuse {

// Thrown when a graph passes one of the fuser's bounds. It then stays with the plain engine.
struct TooComplex {};

// The definitions that were inlined to give an expression, innermost first.
struct Lineage {
  SymbolId definition;
  const Lineage* outer;
};

struct Expr;
using Exprs = std::span<Expr* const>;

// Terms in it are valid because nothing is collected while a graph is fused.
struct Expr {
  enum class Tag : uint8_t {
    kInput,
    kConstant,
    kConstruction,  // `head`, a constant symbol, applied
    kPartial,       // likewise, a function that is short of arguments
    kWork,          // any other application: it has to be reduced, and at most once
    kKnot,          // stands for `head`, which may refer to it
  };

  Tag tag;
  Term term{};
  Expr* head = nullptr;
  Exprs arguments{};
  const Lineage* lineage = nullptr;
  int height = 0;
  uint32_t serial = 0;  // in order of making
  // It is part of a function's code, like a λ: copying it into each call loses less than it saves.
  // Such are a construction that is to get more arguments, and a range.
  bool is_cheap = false;
  bool selects = false;  // see SelectionOf

  // For whoever walks the graph.
  uint32_t slot = 0;
  uint32_t visit = 0;
  uint32_t number = 0;
  bool unfolds = false;   // a recursive call that the function at hand is to unfold, not to make
  bool was_root = false;  // code for it in tail position exists already

  bool Is(Tag other) const { return tag == other; }
  bool IsSymbol() const { return tag == Tag::kConstant && term.IsSymbol(); }
  bool IsCallOf(SymbolId id) const { return tag == Tag::kWork && head->term == Term::Symbol(id); }
  // A bulk combinator applied to a known body: a λ that was lifted, or a call of it.
  bool IsLifted() const {
    return head != nullptr && head->IsSymbol() && known::IsWait(head->term.symbol()) &&
           arguments[0]->Is(Tag::kConstant);
  }
  // A function whose code is known: copying it duplicates no work.
  bool IsLambda() const {
    return (tag == Tag::kKnot && head != nullptr ? head : this)->tag == Tag::kPartial;
  }
};

// The selection that the expression is, and from what: `ARG i t` from the tuple t, and
// `ARG i (A-S c n TUPLE x)`, as a local pattern compiles to, from x.
std::pair<Selection, Expr*> SelectionOf(const Expr& expr);

// Makes the knot stand for `body`, which was made after it.
void Tie(Expr* knot, Expr* body);

// Owns expressions. Sharing in them is exactly that of the graph that the plain engine would build.
class ExprGraph {
 public:
  explicit ExprGraph(Heap& heap) : heap_(heap) {}

  Expr* Input() { return Make({.tag = Expr::Tag::kInput}); }
  Expr* Constant(Term term);
  Expr* Knot() { return Make({.tag = Expr::Tag::kKnot}); }
  // The application as it stands.
  Expr* Join(Expr* head, Exprs arguments);
  // (f a) b as f a b, where `call` is f a. Its work is no longer shared.
  Expr* Extend(const Expr* call, Exprs arguments);
  // The application, with the structural combinators reduced. Throws TooComplex if that is too
  // much.
  Expr* Apply(Expr* head, Exprs arguments);
  Expr* Apply(Expr* head, std::initializer_list<Expr*> arguments) {
    return Apply(head, Exprs(arguments));
  }
  Expr* Apply(SymbolId head, std::initializer_list<Expr*> arguments) {
    return Apply(Constant(Term::Symbol(head)), arguments);
  }

  // New expressions get this lineage.
  void Continue(const Lineage* lineage) { lineage_ = lineage; }
  void Enter(SymbolId definition, const Lineage* outer) {
    lineage_ = allocator_.new_object<Lineage>(definition, outer);
  }
  uint32_t next_serial() const { return made_; }
  // A number that no Expr::visit has yet.
  uint32_t NewVisit() { return ++visits_; }
  Heap& heap() const { return heap_; }

 private:
  struct Rewriter;
  struct Application {
    Expr* head;
    Exprs arguments;
  };

  Expr* Make(Expr expr);
  Exprs Concatenate(Exprs front, Exprs back);
  Expr* Unshared(Expr* expr);
  void Classify(Expr& expr, std::span<Expr*> arguments);
  bool Step(Application& application, bool outermost);
  Application Open(Term constant, Exprs arguments);

  Heap& heap_;
  std::pmr::monotonic_buffer_resource memory_{size_t{16} << 10};
  std::pmr::polymorphic_allocator<> allocator_{&memory_};
  uint32_t made_ = 0;
  const Lineage* lineage_ = nullptr;
  std::vector<Term> open_;       // the constant functions being applied, outermost first
  std::vector<Expr*> applying_;  // and the other functions
  int rules_ = 0;
  int depth_ = 0;
  uint32_t visits_ = 0;
};

// The arguments that the combinator applies to something, as bits.
uint32_t AppliedBy(SymbolId combinator);

// Whether the term is a range in the source, with literal bounds.
bool IsWrittenRange(Heap& heap, Term term);

// Follows indirections. A call that only names a function, or gives it too few arguments, is
// reduced first.
Term Shortened(Heap& heap, Term term, int depth = 0);

// Whether the term is a small construction, to which ExprGraph::Apply can add arguments.
bool IsOpenData(Heap& heap, Term term);

// Whether the term is a function that ExprGraph::Apply can look into.
inline bool IsFunctionNode(Term term) { return term.Is(Kind::kPartial) || term.Is(Kind::kClosure); }

}  // namespace lnf::fuse
