// The plain engine: one rule at a time.
//
// Entering a call pushes its arguments and a frame that will overwrite it with its value; meanwhile
// it is a blackhole. A function takes its arguments from the stack. Each member below does one move
// and names the next; Run() inlines them all into one loop. inner_loop.cc has a quicker way with
// the commonest moves.

#include <algorithm>

#include "reducer/engine.h"
#include "reducer/functor.h"
#include "runtime/combinators.h"
#include "runtime/memory/build.h"
#include "runtime/memory/canonical.h"

#define LNF_MOVE [[gnu::always_inline]] Next

namespace lnf {
namespace {

template <bool kWatched>
class Plain {
 public:
  explicit Plain(Engine& engine)
      : engine_(engine),
        heap_(engine.heap),
        sp_(engine.stack.sp + 1),
        term_(*engine.stack.sp),
        fuel_(engine.fuel),
        fuses_(!kWatched && engine.Fuses()) {}

  [[gnu::always_inline]] Engine::Pause Run() {
    for (Next next = Next::kReduce;;) {
      if (next == Next::kReduce) {
        if (!kWatched) {
          Publish(term_);
          RunInnerLoop(engine_);
          Retake();
        }
        next = Reduce();
      }
      if (next == Next::kApply) next = ApplySymbol();
      if (next == Next::kReturn) next = Return();
      if (next == Next::kFunctor) next = FireFunctor();
      if (next == Next::kEquations) next = FireEquation();
      if (next == Next::kPause) return pause_;
    }
  }

 private:
  enum class Next : uint8_t {
    kReduce,     // `term_`, applied to the pending arguments
    kApply,      // `symbol_` to them
    kReturn,     // the value `term_` to the frame on top
    kFunctor,    // `symbol_`, whose slots are on top
    kEquations,  // of `symbol_`, from `equation_` on, with its arguments on top
    kPause,
  };

  LNF_MOVE Reduce() {
    while (!term_.IsReduced()) {
      Node* const node = term_.node();
      if (node->kind() == Kind::kCall) [[likely]] {
        if (fuses_ && node->Has(Node::kWritten)) {
          Publish(term_);
          engine_.fuser.Anticipate(term_, false);
          if (node->kind() != Kind::kCall) continue;
        }
        const size_t count = node->size() - 1;
        if (!HasRoom(count)) return Overflow(count);
        const Term head = (*node)[0];
        if constexpr (kWatched) {
          const SymbolId owner = node->id();
          Blackhole(node);
          if (owner != 0) engine_.owner = owner;
        } else {
          Blackhole(node);
        }
        PushAll(node->fields() + 1, count);
        term_ = head;
      } else if (node->kind() == Kind::kIndirection) {
        if constexpr (kWatched) ++engine_.statistics.followed;
        term_ = (*node)[0];
      } else {
        return ReduceRare();
      }
    }
    if (term_.IsSymbol()) {
      symbol_ = term_.symbol();
      return sp_->IsMarker() ? Next::kReturn : Next::kApply;
    }
    if (sp_->IsMarker()) return Next::kReturn;
    if (term_.Is(Kind::kPartial)) [[likely]] {
      Node* const node = term_.node();
      if (!HasRoom(node->size())) return Overflow(node->size());
      if (fuses_ && known::IsStructural(node->id()) && engine_.fuser.IsHot(node)) {
        Publish(term_);
        const size_t count = CountArguments(sp_, fuse::kMaxApplied);
        if (engine_.fuser.Convert(node, count)) return EnterFused(count);
        if (heap_.WantsCollection()) return Pause(Engine::Pause::kCheckpoint);
      }
      PushAll(node->fields(), node->size());
      symbol_ = node->id();
      return Next::kApply;
    }
    return term_.Is(Kind::kClosure) ? EnterFused(CountArguments(sp_, fuse::kMaxApplied)) : Gather();
  }

  // `term_` is a thunk, or a closure with `count` arguments.
  LNF_MOVE EnterFused(size_t count) {
    Publish(term_);
    Node* const node = term_.node();
    const fuse::Code entry = fuses_ ? engine_.fuser.EntryOf(*node, count) : nullptr;
    if (!HasRoom(0) || heap_.WantsCollection()) return Pause(Engine::Pause::kCheckpoint);
    const Term first_capture = (*node)[0];
    const Term graph = entry == nullptr ? engine_.fuser.Expand(*node) : Term();
    if (count == 0) Blackhole(node);
    if (entry == nullptr) return Become(graph);
    return RunNative(
        [&, self = term_](NativeRunner& runner) { runner.Run(entry, self, first_capture, count); });
  }

  // Entering costs a step, so that no loop between the engines is free.
  template <typename Enter>
  LNF_MOVE RunNative(Enter enter, int steps = 1) {
    engine_.stack.sp = sp_;
    engine_.fuel = fuel_ - steps;
    engine_.statistics.native_calls += steps;
    enter(engine_.runner);
    Retake();
    if (const auto pause = std::exchange(engine_.pause_wanted, {})) return Pause(*pause);
    return fuel_ < 0 ? Pause(Engine::Pause::kCheckpoint) : Next::kReduce;
  }

  // Thunks, constants and blackholes.
  LNF_MOVE ReduceRare() {
    if (term_.Is(Kind::kThunk)) return EnterFused(0);
    Publish(term_);
    const SymbolId name = term_.Is(Kind::kConstant) ? term_.node()->id() : 0;
    const Term target = engine_.Resolve(term_);
    if (fuses_) engine_.fuser.Anticipate(target, true);
    if (!target.Is(Kind::kBlackhole)) return Become(target);
    if (name == 0 && TopUpdate() == target && engine_.IsCallInBody(target)) {
      Go(Atom(known::kW), Atom(known::kW), Atom(known::kW));  // W W W → W W W
      return Next::kReduce;
    }
    if (engine_.scheduler.WaitsFor(target, engine_.running()))
      return Become(engine_.Circular(name));
    term_ = target;
    return Pause(Engine::Pause::kBlocked);
  }

  // No rule can fire: `term_` and all the pending arguments make a value.
  LNF_MOVE Gather() {
    if (heap_.WantsCollection()) return Pause(Engine::Pause::kCheckpoint);
    Publish(term_);
    const size_t count = CountArguments(sp_);
    term_ = Apply(heap_, term_, Terms(sp_, count));
    sp_ += count;
    engine_.statistics.combinations += Arguments(term_).size();
    return Next::kReturn;
  }

  LNF_MOVE ApplySymbol() {
    if (known::IsCombinator(symbol_)) return Combinator();
    if (symbol_ != known::kEquations) return ApplyNamed();
    // %EQUATIONS f a… → f a…, by f's own rules and nothing else
    symbol_ = (sp_++)->symbol();
    return Begin(heap_.symbols()[symbol_]);
  }

  LNF_MOVE Combinator() {
    const size_t arity = CombinatorArity(symbol_);
    term_ = Term::Symbol(symbol_);
    if (CountArguments(sp_, arity) < arity) return Gather();
    if (!TakeStep()) return Pause(Engine::Pause::kCheckpoint);
    Watch(Marker(Frame::kRefire, symbol_), arity);
    if (fuses_ && symbol_ == known::kY) {
      Publish(term_);
      if (const Term thunk = engine_.fuser.Tie(*sp_)) return ++sp_, Become(thunk);
      if (heap_.WantsCollection()) return Pause(Engine::Pause::kCheckpoint);
    }
    FireCombinator(symbol_, *this, std::exchange(sp_, sp_ + arity));
    return Next::kReduce;
  }

  LNF_MOVE ApplyNamed() {
    const Symbol& symbol = heap_.symbols()[symbol_];
    term_ = Term::Symbol(symbol_);
    if (!symbol.IsFunction() || CountArguments(sp_, symbol.arity) < symbol.arity) return Gather();
    if (known::IsWait(symbol_))
      return TakeStep() ? Become(*sp_++) : Pause(Engine::Pause::kCheckpoint);
    if (symbol.role == Role::kFunctor)
      return HasNativeRule(*symbol.functor) ? Call(symbol) : Begin(symbol);
    // A value that `:=` kept may name a function that has since become something else.
    if (symbol.arity == 0 || symbol.definition == nullptr) [[unlikely]] {
      Publish(term_);
      return Become(symbol.arity == 0 ? Constant(heap_, symbol_)
                                      : Stuck(heap_, term_, {}, "it is no longer defined"));
    }
    if (symbol.definition->memo) [[unlikely]] {
      Publish(term_);
      const Term key = Construct(heap_, known::kTuple, Terms(sp_, symbol.arity));
      sp_ += symbol.arity;
      Go(Atom(known::kMemo), term_, key);
      return Next::kReduce;
    }
    return fuses_ ? Call(symbol) : Begin(symbol);
  }

  // A rule that looks at a function can be compiled only into a caller that knows the function.
  [[gnu::always_inline]] bool HasNativeRule(const Functor& functor) const {
    return fuses_ && !functor.shapes.empty() && functor.shapes.front() != 'f';
  }

  // By native code, if there is any.
  LNF_MOVE Call(const Symbol& symbol) {
    Publish(term_);
    const fuse::Code entry = engine_.fuser.EntryOf(symbol_);
    if (entry == nullptr) return Begin(symbol);
    if (heap_.WantsCollection()) return Pause(Engine::Pause::kCheckpoint);
    return RunNative(
        [entry, count = symbol.arity](NativeRunner& runner) { runner.Run(entry, {}, {}, count); });
  }

  LNF_MOVE Begin(const Symbol& symbol) {
    equation_ = 0;
    if (symbol.role == Role::kDefinition) return Next::kEquations;
    if (const size_t scratch = symbol.functor->scratch; scratch != 0) {
      sp_ -= scratch;
      std::fill_n(std::copy_n(sp_ + scratch, symbol.arity, sp_), scratch, kNil);
    }
    return Next::kFunctor;
  }

  LNF_MOVE Return() {
    while (FrameOf(*sp_) == Frame::kUpdate) {
      if constexpr (kWatched) {
        ++engine_.statistics.forwarded;
        engine_.owner = SymbolOf(*sp_);
      }
      heap_.Update(sp_[1].node(), term_);
      sp_ += 2;
      if (!sp_->IsMarker()) return Next::kReduce;
    }
    const Term marker = *sp_;
    symbol_ = SymbolOf(marker);
    switch (FrameOf(marker)) {
      case Frame::kArgument:
        (++sp_)[IndexOf(marker)] = term_;
        return Next::kFunctor;
      case Frame::kOperand:
        (++sp_)[IndexOf(marker)] = term_;
        return Begin(heap_.symbols()[symbol_]);
      case Frame::kCanonical:
      case Frame::kRefire:
        if (term_.IsHeld()) return Hold();
        ++sp_;
        if (FrameOf(marker) == Frame::kCanonical) sp_[IndexOf(marker)] = term_;
        return Next::kFunctor;
      case Frame::kMatch:
        if (term_.IsHeld()) return Hold();
        ++sp_;
        equation_ = IndexOf(marker);
        return Next::kEquations;
      case Frame::kNative:
        if (heap_.WantsCollection()) return Pause(Engine::Pause::kCheckpoint);
        return RunNative([value = term_](NativeRunner& runner) { runner.Resume(value); }, 0);
      default:
        return Pause(Engine::Pause::kBottom);
    }
  }

  // The call in the frame on top is held up by `term_`.
  LNF_MOVE Hold() {
    const Symbol& symbol = heap_.symbols()[symbol_];
    Publish(term_);
    term_ = HeldBy(heap_, Term::Symbol(symbol_), Terms(sp_ + 1, symbol.arity), term_);
    sp_ += 1 + symbol.arity + (symbol.functor != nullptr ? symbol.functor->scratch : 0);
    return Next::kReduce;
  }

  LNF_MOVE FireFunctor() {
    const Symbol& symbol = heap_.symbols()[symbol_];
    const Functor& functor = *symbol.functor;
    const size_t arity = symbol.arity;
    const Term refire = Marker(Frame::kRefire, symbol_);
    Term blocker;
    for (size_t i = 0; i < arity; ++i) {
      const Need need = functor.needs[i];
      if (need < kReduced) continue;
      const Term argument = sp_[i] = Follow(sp_[i]);
      if (!argument.IsReduced()) return Descend(Marker(Frame::kArgument, symbol_, i), argument);
      if (argument.IsHeld()) [[unlikely]] {
        if (need != kInspected && (!blocker || !blocker.Is(Kind::kStuck))) blocker = argument;
      } else if (need == kCanonical && !IsCanonical(argument)) {
        Descend(Marker(Frame::kCanonical, symbol_, i), argument);
        Go(Atom(known::kCanonical), argument);
        return Next::kReduce;
      }
    }
    if (blocker) return Descend(refire, blocker);
    if (engine_.Forbids(symbol_, functor) || !TakeStep())
      return Suspend(refire, Engine::Pause::kCheckpoint);
    Watch(refire, arity);
    Publish(kNil, refire);
    Redex redex(engine_.machine, heap_, functor, Term::Symbol(symbol_), sp_);
    const Term result = functor.fire(redex);
    fuel_ = engine_.fuel - static_cast<int64_t>(redex.charged());
    if (!result.IsMarker()) [[likely]] {
      sp_ += arity + functor.scratch;
      if constexpr (kWatched) Claim(result);
      return Become(result);
    }
    const size_t slot = Redex::SlotOf(result);
    switch (Redex::RequestOf(result)) {
      case Redex::Request::kReduce:
        return Descend(Marker(Frame::kArgument, symbol_, slot), sp_[slot]);
      case Redex::Request::kAwait:
        return Suspend(refire, Engine::Pause::kAsleep);
      case Redex::Request::kYield:
        return Suspend(refire, Engine::Pause::kYield);
      default:
        if (!HasNativeRule(functor)) return Next::kFunctor;
        // A long loop gets its chance to move to native code.
        sp_ = std::copy_backward(sp_, sp_ + arity, sp_ + arity + functor.scratch);
        return Become(Term::Symbol(symbol_));
    }
  }

  LNF_MOVE FireEquation() {
    const Symbol& symbol = heap_.symbols()[symbol_];
    const size_t arity = symbol.arity;
    const std::vector<Equation>& equations = symbol.definition->equations;
    Matcher& matcher = engine_.matcher;
    Publish(kNil, Marker(Frame::kMatch, symbol_, equation_));
    if (equation_ == 0 && equations.size() > Matcher::kMostScanned) {
      equation_ = Matcher::FirstCandidate(*symbol.definition, *sp_);
    }
    for (; equation_ < equations.size(); ++equation_) {
      matcher.MakeRoomFor(equations[equation_]);
      const Matcher::Verdict verdict =
          matcher.Match(equations[equation_], sp_, [&engine = engine_](Term term) {
            term = Follow(term);
            if (term.Is(Kind::kClosure)) return Expose(engine.heap, term);
            if (!term.Is(Kind::kConstant)) return term;
            const Term value = engine.Resolve(term);
            return value.IsReduced() ? value : term;
          });
      if (verdict == Matcher::Verdict::kDiffers) continue;
      const Term again = Marker(Frame::kMatch, symbol_, equation_);
      if (verdict == Matcher::Verdict::kUndecided) return Descend(again, matcher.subject());
      const Terms bound = matcher.bound();
      if (!HasRoom(bound.size())) engine_.room_wanted = bound.size();
      if (!HasRoom(bound.size()) || !TakeStep()) return Suspend(again, Engine::Pause::kCheckpoint);
      Watch(again, arity);
      if constexpr (kWatched) engine_.owner = symbol_;
      sp_ += arity;
      PushAll(bound.data(), bound.size());
      return Become(*equations[equation_].body);
    }
    term_ = Stuck(heap_, Term::Symbol(symbol_), Terms(sp_, arity), "no equation matches");
    sp_ += arity;
    return Next::kReduce;
  }

  LNF_MOVE Become(Term term) {
    term_ = term;
    return Next::kReduce;
  }
  LNF_MOVE Descend(Term marker, Term term) {
    *--sp_ = marker;
    return Become(term);
  }
  LNF_MOVE Pause(Engine::Pause pause) {
    Publish(term_);
    pause_ = pause;
    return Next::kPause;
  }
  LNF_MOVE Suspend(Term marker, Engine::Pause pause) {
    Descend(marker, kNil);
    return Pause(pause);
  }
  LNF_MOVE Overflow(size_t words) {
    engine_.room_wanted = words;
    return Pause(Engine::Pause::kCheckpoint);
  }

  // Leaves the engine as if suspended here, before anything that may throw or look.
  [[gnu::always_inline]] void Publish(Term term) {
    sp_[-1] = term;
    engine_.stack.sp = sp_ - 1;
    engine_.fuel = fuel_;
  }
  [[gnu::always_inline]] void Publish(Term term, Term marker) {
    *--sp_ = marker;
    Publish(term);
    ++sp_;
  }

  // Takes over from what another loop has published.
  [[gnu::always_inline]] void Retake() {
    sp_ = engine_.stack.sp + 1;
    term_ = sp_[-1];
    fuel_ = engine_.fuel;
  }

  [[gnu::always_inline]] bool HasRoom(size_t words) const {
    return sp_ - engine_.stack.limit() >= static_cast<ptrdiff_t>(words);
  }

  // If true, a rule may allocate up to Heap::kSlack words.
  [[gnu::always_inline]] bool TakeStep() {
    if (fuel_ <= 0 || heap_.WantsCollection()) [[unlikely]] {
      engine_.starved = fuel_ <= 0;
      return false;
    }
    --fuel_;
    return true;
  }

  [[gnu::always_inline]] void Watch(Term marker, size_t arity) {
    if constexpr (kWatched) {
      Publish(kNil, marker);
      engine_.watcher->OnStep(Term::Symbol(symbol_), Terms(sp_, arity), engine_.owner);
      fuel_ = engine_.fuel;
    }
  }

  // The calls that a functor has just built belong to the definition that called it.
  void Claim(Term result) const {
    if (!result.IsConstruction() && !result.Is(Kind::kCall)) return;
    for (const Term part : Arguments(result)) {
      if (part.Is(Kind::kCall) && part.node()->id() == 0) {
        part.node()->header |= Node::Header(Kind::kCall, 0, engine_.owner);
      }
    }
  }

  // The blackhole that the frame on top will overwrite, or null.
  [[gnu::always_inline]] Term TopUpdate() const {
    if (Opens(*sp_, Frame::kUpdate)) return sp_[1];
    return *sp_ == Marker(Frame::kNative) && sp_[1] == engine_.code.updates ? sp_[2] : Term();
  }

  // A call in tail position shares the frame on top, so that a loop takes no stack.
  [[gnu::always_inline]] void Blackhole(Node* node) {
    if (const Term top = TopUpdate()) return heap_.Update(node, top);
    node->header = engine_.running().blackhole();
    *--sp_ = Term::Unreduced(node);
    *--sp_ = Marker(Frame::kUpdate, kWatched ? engine_.owner : 0);
  }

  [[gnu::always_inline]] void PushAll(const Term* terms, size_t count) {
#pragma clang loop vectorize(disable) unroll(disable)
    while (count != 0) {
      *--sp_ = terms[--count];
      asm("");  // Keeps the loop, which is short, from becoming a call of memcpy.
    }
  }

 public:
  // For FireCombinator.

  template <typename... Rest>
  [[gnu::always_inline]] void Go(Term head, Rest... arguments) {
    PushArguments(sp_, arguments...);
    term_ = head;
  }

  [[gnu::always_inline]] Term Delay(Term function, Term argument) {
    ++engine_.statistics.combinations;
    // A watcher may have used up the slack.
    Node* const node = kWatched ? heap_.AllocateWords(3)
                                : reinterpret_cast<Node*>(std::exchange(heap_.nursery().next,
                                                                        heap_.nursery().next + 3));
    node->header = Node::Header(Kind::kCall, 2, kWatched ? engine_.owner : 0);
    (*node)[0] = function;
    (*node)[1] = argument;
    return Term::Unreduced(node);
  }

  [[gnu::always_inline]] Term Knot(Term function) {
    const Term knot = Delay(function, kNil);
    return (*knot.node())[1] = knot;
  }

 private:
  Engine& engine_;
  Heap& heap_;
  Term* sp_;
  Term term_;
  int64_t fuel_;
  bool fuses_;
  SymbolId symbol_ = 0;
  size_t equation_ = 0;
  Engine::Pause pause_ = Engine::Pause::kCheckpoint;
};

}  // namespace

Engine::Pause RunPlain(Engine& engine) {
  return engine.watcher != nullptr ? Plain<true>(engine).Run() : Plain<false>(engine).Run();
}

}  // namespace lnf
