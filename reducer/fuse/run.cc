// Going into native code, and coming back with the stack as the plain engine expects it.

#include <algorithm>

#include "reducer/engine.h"
#include "reducer/functor.h"
#include "reducer/fuse/fuser.h"
#include "reducer/fuse/unit.h"
#include "runtime/memory/canonical.h"

namespace lnf::fuse {

void Fuser::Run(Code entry, Term self, Term first_capture, size_t arguments) {
  Context& context = space_->context();
  Stack& stack = engine_.stack;
  for (size_t i = 0; i < arguments; ++i) context.words[i] = stack.Pop();
  const bool jump = *stack.sp == Marker(Frame::kNative);
  context.sp = stack.sp + (jump ? 1 : 0);
  context.stack_limit = stack.limit();
  context.nursery = heap_.nursery();
  context.blackhole = engine_.running().blackhole();
  context.fuel = engine_.fuel;
  context.payload = self.bits();
  context.first_capture = first_capture.bits();
  space_->stubs().enter(&context, entry, jump);
  stack.sp = context.sp;
  Absorb();
  if (context.reason == Reason::kReturn) return stack.Push(Term::FromBits(context.payload));
  Leave();
}

// Brings the heap and the engine up to date with what native code has allocated and spent.
void Fuser::Absorb() {
  const Context& context = space_->context();
  heap_.nursery() = context.nursery;
  engine_.statistics.native_calls += static_cast<uint64_t>(engine_.fuel - context.fuel);
  engine_.fuel = context.fuel;
}

void Fuser::Resume(Term value) { Run(space_->stubs().resume, value, {}, 0); }

// Nothing throws before the stack is whole: what is allocated until then fits the nursery's slack.
void Fuser::Leave() {
  const Context& context = space_->context();
  Stack& stack = engine_.stack;
  if (*stack.sp == engine_.code.exit) {
    stack.Pop();
  } else {
    stack.Push(Marker(Frame::kNative));
  }
  const Term payload = Term::FromBits(context.payload);
  const auto push_call = [&](size_t count) {
    while (count != 0) stack.Push(context.words[--count]);
    stack.Push(payload);
  };
  const auto push_thunk = [&](uint32_t site) {
    const size_t size = std::max<size_t>(space_->owner(site).shape->inputs, 1);
    Node* thunk = heap_.Allocate(Kind::kThunk, size, site);
    std::fill_n(thunk->fields(), size, kNil);
    stack.Push(Term::Unreduced(thunk));
    return thunk;
  };
  switch (context.reason) {
    case Reason::kCheckpoint:
      engine_.pause_wanted = Engine::Pause::kCheckpoint;
      return stack.Push(kNil);
    case Reason::kThunk: {
      Node* copy = push_thunk(context.detail / sizeof(Site));
      std::copy_n(payload.node()->fields(), copy->size(), copy->fields());
      (*copy)[0] = Term::FromBits(context.first_capture);
      return;
    }
    case Reason::kApply:
      push_call(context.detail);
      if (engine_.Fuses() && Head(payload).IsSymbol() && !payload.IsHeld())
        WarmApplied(payload, context.detail);
      return;
    case Reason::kFire:
      push_call(heap_.symbols()[payload.symbol()].arity);
      return stack.Push(Atom(known::kEquations));
    case Reason::kRequest: {
      const Symbol& symbol = heap_.symbols()[payload.symbol()];
      for (size_t i = symbol.arity + symbol.functor->scratch; i-- > 0;)
        stack.Push(context.words[i]);
      const Term request = Term::FromBits(context.first_capture);
      const size_t slot = SlotOf(request);
      const bool reduces = RequestOf(request) == Redex::Request::kReduce;
      stack.Push(Marker(reduces ? Frame::kArgument : Frame::kRefire, payload.symbol(), slot));
      stack.Push(reduces ? context.words[slot] : kNil);
      if (RequestOf(request) == Redex::Request::kAwait)
        engine_.pause_wanted = Engine::Pause::kAsleep;
      if (RequestOf(request) == Redex::Request::kYield)
        engine_.pause_wanted = Engine::Pause::kYield;
      return;
    }
    case Reason::kExit: {
      Exit& exit = *std::bit_cast<Exit*>(context.payload);
      Term* input = push_thunk(exit.shape->site)->fields();
      for (const auto [place, bits] : exit.sources) {
        using Place = Exit::Source::Place;
        *input++ = place == Place::kWord     ? context.words[bits]
                   : place == Place::kReal   ? Float(heap_, context.reals[bits])
                   : place == Place::kPooled ? *std::bit_cast<const Term*>(bits)
                                             : Term::FromBits(bits);
      }
      return TakeExit(exit);
    }
    default:
      stack.Push(payload);
      if (engine_.Fuses() && payload.Is(Kind::kConstant)) ShareConstant(payload.node()->id());
  }
}

// Fires a functor whose needs are met, without leaving native code if it gives a value. A functor
// that throws has changed nothing, so the plain engine can start over.
uint64_t Fuser::FireDirectly(Context* context) {
  Fuser& fuser = *static_cast<Fuser*>(context->owner);
  Engine& engine = fuser.engine_;
  const Term self = Term::FromBits(context->payload);
  const Symbol& symbol = fuser.heap_.symbols()[self.symbol()];
  const Functor& functor = *symbol.functor;
  Term* const slots = context->words.data();
  context->reason = Reason::kFire;
  if (symbol.arity + functor.scratch > kLocations || functor.reduces) return 0;
  for (size_t i = 0; i < symbol.arity; ++i) {
    const Need need = functor.needs[i];
    if (need < kReduced) continue;
    const Term argument = slots[i] = Follow(slots[i]);
    if (!argument.IsReduced() || argument.IsHeld()) return 0;
    if (need == kCanonical && !IsCanonical(argument)) return 0;
  }
  std::fill_n(slots + symbol.arity, functor.scratch, kNil);

  fuser.Absorb();
  Redex redex(engine.machine, fuser.heap_, functor, self, slots);
  Term result;
  try {
    result = functor.fire(redex);
    engine.fuel -= static_cast<int64_t>(redex.charged() + 1);
  } catch (const std::bad_alloc&) {
    result = {};
  }
  context->nursery = fuser.heap_.nursery();
  context->fuel = engine.fuel;
  if (!result) return 0;
  if (result.IsMarker()) {
    context->reason = Reason::kRequest;
    context->first_capture = result.bits();
    return 0;
  }
  if (result.IsReduced() && !fuser.heap_.WantsCollection()) return result.bits();
  context->reason = Reason::kReduce;
  context->payload = result.bits();
  return 0;
}

}  // namespace lnf::fuse
