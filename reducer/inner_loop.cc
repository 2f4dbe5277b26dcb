// The plain engine's inner loop: its commonest moves, with the whole state in registers.
//
// It fires the same rules as plain.cc, in the same order and for the same fuel. At anything else
// it stops between two moves, and plain.cc makes the next one.

#include <array>

#include "reducer/engine.h"
#include "runtime/combinators.h"
#include "runtime/primitives.h"

#define LNF_MOVE [[gnu::always_inline]] bool

namespace lnf {
namespace {

// A node's kind and size, if it is short enough for the slack of the stack and the nursery.
constexpr uint64_t kShapeMask = Node::kKindMask | uint64_t{1} << 39;
constexpr size_t kMostGathered = 64;

// The moves return whether the loop goes on.
template <bool kFusing>
class InnerLoop {
 public:
  explicit InnerLoop(Engine& engine)
      : engine_(engine),
        nursery_(engine.heap.nursery()),
        blackhole_(engine.running().blackhole()),
        sp_(engine.stack.sp + 1),
        term_(*engine.stack.sp),
        next_(nursery_.next),
        fuel_(engine.fuel) {}

  [[gnu::always_inline]] void Run() {
    while (Move()) {
    }
    Push(term_);
    engine_.stack.sp = sp_;
    engine_.fuel = fuel_;
    engine_.statistics.combinations += combinations_;
    nursery_.next = next_;
  }

  // For FireCombinator.

  template <typename... Rest>
  [[gnu::always_inline]] void Go(Term head, Rest... arguments) {
    PushArguments(sp_, arguments...);
    term_ = head;
  }

  [[gnu::always_inline]] Term Delay(Term function, Term argument) {
    Node* const node = Allocate(Node::Header(Kind::kCall, 2), 2);
    (*node)[0] = function;
    (*node)[1] = argument;
    ++combinations_;
    return Term::Unreduced(node);
  }

  [[gnu::always_inline]] Term Knot(Term function) {
    const Term knot = Delay(function, kNil);
    return (*knot.node())[1] = knot;
  }

 private:
  LNF_MOVE Move() {
    if (!term_.IsReduced()) return Enter();
    SymbolId id = 0;
    size_t held = 0;
    if (const Term top = *sp_; top.IsMarker()) {
      if (Update()) return true;
      if (Opens(top, Frame::kMatch)) {
        if (term_.IsHeld()) return false;
        return Match(SymbolOf(top), IndexOf(top), sp_ + 1);
      }
      if (!Opens(top, Frame::kOperand)) return false;
      (++sp_)[IndexOf(top)] = term_;
      term_ = Term::Symbol(id = SymbolOf(top));
    } else if (term_.IsSymbol()) {
      id = term_.symbol();
    } else if (term_.IsNode() && (term_.node()->header & kShapeMask) == Shape(Kind::kPartial)) {
      id = term_.node()->id();
      held = ShortSize(*term_.node());
      if (kFusing && known::IsStructural(id) && engine_.fuser.IsHot(term_.node())) return false;
      if (!known::IsCombinator(id)) return Unpack();
    } else {
      // An action is a construction whose head is a functor, which must not fire again.
      return term_.IsConstruction() && !engine_.heap.symbols()[term_.node()->id()].IsFunction() &&
             Unpack();
    }
    return Apply(id, held);
  }

  // False if the frame on top is of another kind.
  [[gnu::always_inline]] bool Update() {
    if (*sp_ != Marker(Frame::kUpdate)) return false;
    engine_.heap.Update(std::bit_cast<Node*>(sp_[1]), term_);
    sp_ += 2;
    return true;
  }

  LNF_MOVE Enter() {
    Node* const node = term_.node();
    const uint64_t header = node->header;
    if ((header & (kShapeMask | (kFusing ? Node::kWritten : 0))) != Shape(Kind::kCall)) {
      if (node->kind() != Kind::kIndirection) return false;
      term_ = (*node)[0];
      return true;
    }
    if (sp_ < engine_.stack.limit()) return false;
    term_ = (*node)[0];
    if (*sp_ == Marker(Frame::kUpdate)) {
      engine_.heap.Update(node, sp_[1]);
    } else {
      node->header = blackhole_;
      Push(Term::Unreduced(node));
      Push(Marker(Frame::kUpdate));
    }
    if (const size_t size = ShortSize({header}); size == 2) [[likely]] {
      Push((*node)[1]);
    } else {
      PushAll(node->fields() + 1, size - 1);
    }
    return true;
  }

  // Spreads a partial application or a construction on the stack.
  LNF_MOVE Unpack() {
    Node* const node = term_.node();
    if (node->size() > kMostGathered || node->id() == known::kApplied) return false;
    if (sp_ < engine_.stack.limit()) return false;
    PushAll(node->fields(), node->size());
    term_ = Term::Symbol(node->id());
    return true;
  }

  // One jump tells both the function and how many of its arguments are in the node `term_`.
  LNF_MOVE Apply(SymbolId id, size_t held) {
#define LNF_HELD(id, held)   \
  case known::id * 4 + held: \
    return Combinator<known::id, held>();
#define LNF_COMBINATOR(id) LNF_HELD(id, 0) LNF_HELD(id, 1) LNF_HELD(id, 2) LNF_HELD(id, 3)
#define LNF_FUNCTOR(id, move) \
  case known::id * 4:         \
    return move<known::id>();
#define LNF_PRIMITIVE(id, operation, operands) LNF_FUNCTOR(id, Compute)
    // clang-format off
    switch (size_t{id} * 4 + held) {
      LNF_COMBINATOR(kS) LNF_COMBINATOR(kK) LNF_COMBINATOR(kI) LNF_COMBINATOR(kB)
      LNF_COMBINATOR(kC) LNF_COMBINATOR(kW) LNF_COMBINATOR(kY) LNF_COMBINATOR(kR)
      LNF_COMBINATOR(kSPrime) LNF_COMBINATOR(kBPrime)
      LNF_COMBINATOR(kNbPrime) LNF_COMBINATOR(kCPrime)
      LNF_FUNCTOR(kIf, Choice) LNF_FUNCTOR(kAnd, Choice)
      LNF_FUNCTOR(kOr, Choice) LNF_FUNCTOR(kNot, Choice)
      LNF_FUNCTOR(kEqual, Equal) LNF_PRIMITIVES(LNF_PRIMITIVE)
      default:
        return Named(id);
    }
    // clang-format on
  }

  template <SymbolId kId, size_t kHeld>
  LNF_MOVE Combinator() {
    if constexpr (kHeld >= CombinatorArity(kId) || (kFusing && kId == known::kY)) {
      return false;
    } else {
      std::array<Term, 4> x;
      for (size_t i = 0; i < kHeld; ++i) x[i] = Load((*term_.node())[i]);
      return !IsFull() && fuel_ > 0 && Take<kId, kHeld>(x);
    }
  }

  // Takes the argument on top, to follow the first kCount of `x`.
  template <SymbolId kId, size_t kCount>
  LNF_MOVE Take(std::array<Term, 4>& x) {
    x[kCount] = Load(*sp_++);
    if constexpr (kCount + 1 == CombinatorArity(kId)) {
      --fuel_;
      FireCombinator(kId, *this, x);
      return true;
    } else {
      if (sp_->IsMarker()) {
        // The call under reduction is a function. Its own arguments are likely to lie below.
        Node* const partial = Allocate(Node::Header(Kind::kPartial, kCount + 1, kId), kCount + 1);
        for (size_t i = 0; i <= kCount; ++i) (*partial)[i] = x[i];
        Gathered(Term::Value(partial), kCount + 1);
        if (!Update() || sp_->IsMarker()) return true;
      }
      return Take<kId, kCount + 1>(x);
    }
  }

  template <SymbolId kId>
  LNF_MOVE Choice() {
    constexpr size_t kArity = kId == known::kIf ? 3 : kId == known::kNot ? 1 : 2;
    if (!Has(kArity)) return Gather(Kind::kPartial, kId);
    if (!Operand(0)) return Descend(kId, 0);
    if (sp_[0] != kTrue && sp_[0] != kFalse) return false;
    const Term if_true = kId == known::kOr ? kTrue : kId == known::kNot ? kFalse : sp_[1];
    const Term if_false = kId == known::kAnd   ? kFalse
                          : kId == known::kNot ? kTrue
                                               : sp_[kArity - 1];
    return Fired(sp_[0] == kTrue ? if_true : if_false, kArity);
  }

  template <SymbolId kId>
  LNF_MOVE Compute() {
    constexpr Primitive kPrimitive = *PrimitiveOf(kId);
    constexpr size_t kArity = kPrimitive.arity();
    if (!Has(kArity)) return Gather(Kind::kPartial, kId);
    for (size_t i = 0; i < kArity; ++i) {
      if (!Operand(i)) return Descend(kId, i);
    }
    return Fired(OnSmall(kPrimitive, sp_[0], sp_[kArity - 1]), kArity);
  }

  template <SymbolId kId>
  LNF_MOVE Equal() {
    if (!Has(2)) return Gather(Kind::kPartial, kId);
    if (!Operand(0)) return Descend(kId, 0);
    if (!Operand(1)) return Descend(kId, 1);
    const auto is_plain = [](Term t) { return t.IsSmall() || t.IsSymbol(); };
    return is_plain(sp_[0]) && is_plain(sp_[1]) && Fired(Boolean(sp_[0] == sp_[1]), 2);
  }

  LNF_MOVE Named(SymbolId id) {
    const Symbol& symbol = engine_.heap.symbols()[id];
    if (!symbol.IsFunction()) return Gather(Kind::kConstruction, id);
    if (CountArguments(sp_, symbol.arity) < symbol.arity) return Gather(Kind::kPartial, id);
    if (known::IsWait(id)) return Fired(*sp_, 1);
    const Definition* definition = symbol.definition.get();
    return !kFusing && definition != nullptr && !definition->memo && symbol.arity != 0 &&
           Match(id, 0, sp_);
  }

  LNF_MOVE Match(SymbolId id, size_t first, Term* arguments) {
    if (fuel_ <= 0 || sp_ < engine_.stack.limit()) return false;
    const Symbol& symbol = engine_.heap.symbols()[id];
    const std::vector<Equation>& equations = symbol.definition->equations;
    if (equations.size() > Matcher::kMostScanned) return false;
    for (auto equation = equations.begin() + first; equation != equations.end(); ++equation) {
      Matcher& matcher = engine_.matcher;
      if (!matcher.HasRoomFor(*equation) || equation->patterns.size() > Stack::kSlack / 2) break;
      const Matcher::Verdict verdict = matcher.Match(*equation, arguments, Follow);
      if (verdict == Matcher::Verdict::kDiffers) continue;
      if (verdict == Matcher::Verdict::kMatches) {
        sp_ = arguments + symbol.arity;
        PushAll(matcher.bound().data(), matcher.bound().size());
        return Fired(*equation->body, 0);
      }
      if (!matcher.subject().Is(Kind::kCall)) break;
      sp_ = arguments;
      Push(Marker(Frame::kMatch, id, static_cast<size_t>(equation - equations.begin())));
      term_ = matcher.subject();
      return true;
    }
    return false;
  }

  // No rule can fire: the symbol and all the pending arguments make a value.
  LNF_MOVE Gather(Kind kind, SymbolId id) {
    const size_t count = CountArguments(sp_, kMostGathered);
    if (IsFull() || count == kMostGathered) return false;
    Node* const node = Allocate(Node::Header(kind, count, id), count);
    for (size_t i = 0; i < count; ++i) (*node)[i] = Load(*sp_++);
    return Gathered(kind == Kind::kPartial ? Term::Value(node) : Term::Construction(node), count);
  }

  LNF_MOVE Gathered(Term value, size_t size) {
    term_ = value;
    combinations_ += size;
    return true;
  }

  LNF_MOVE Fired(Term result, size_t arity) {
    if (!result || fuel_ <= 0) return false;
    --fuel_;
    term_ = result;
    sp_ += arity;
    return true;
  }

  LNF_MOVE Descend(SymbolId id, size_t index) {
    term_ = sp_[index];
    Push(Marker(Frame::kOperand, id, index));
    return true;
  }

  // Whether the argument is reduced, once indirections are out of the way.
  [[gnu::always_inline]] bool Operand(size_t index) {
    return sp_[index].IsReduced() || (sp_[index] = Follow(sp_[index])).IsReduced();
  }
  // The first argument is known to be there.
  [[gnu::always_inline]] bool Has(size_t count) const {
    return CountArguments(sp_ + 1, count - 1) == count - 1;
  }
  [[gnu::always_inline]] bool IsFull() const { return next_ > nursery_.limit; }
  [[gnu::always_inline]] Node* Allocate(uint64_t header, size_t size) {
    Node* const node = reinterpret_cast<Node*>(std::exchange(next_, next_ + size + 1));
    node->header = header;
    return node;
  }
  [[gnu::always_inline]] void Push(Term word) { *--sp_ = word; }
  [[gnu::always_inline]] void PushAll(const Term* terms, size_t count) {
    while (count != 0) Push(Load(terms[--count]));
  }

  // A word at a time: a wider load of words that were just stored singly would stall.
  [[gnu::always_inline]] static Term Load(Term word) {
    uint64_t bits = word.bits();
    asm("" : "+r"(bits));
    return Term::FromBits(bits);
  }
  static constexpr uint64_t Shape(Kind kind) { return static_cast<uint64_t>(kind); }
  static size_t ShortSize(Node node) { return node.header >> 8 & 0xff; }

  Engine& engine_;
  Heap::Nursery& nursery_;
  uint64_t blackhole_;
  Term* sp_;
  Term term_;
  Term* next_;
  int64_t fuel_;
  uint64_t combinations_ = 0;
};

// A browser optimises a function at a time, and runs slow code until that is done.
template <bool kFusing>
[[gnu::noinline]] void RunLoop(Engine& engine) {
  InnerLoop<kFusing>(engine).Run();
}

}  // namespace

void RunInnerLoop(Engine& engine) {
  engine.Fuses() ? RunLoop<true>(engine) : RunLoop<false>(engine);
}

}  // namespace lnf
